import type { Message, Warning } from '@mailinlay/core';
import { clientWarnings } from '@mailinlay/core/internal';
import type { MessageFlags } from '../flags.js';
import { type Content, embedInput, type InputOptions } from '../input/embed-input.js';
import { readInput } from '../input/read-input.js';
import { optional } from '../optional.js';
import { say, showProgress } from '../terminal.js';
import { composeContent } from './compose-content.js';
import { textPart } from './text-part.js';

export interface Prepared {
  readonly content: Content;
  readonly message: Message;
  readonly warnings: readonly Warning[];
  /** Every file that the message is made from, which `-o` must not replace. */
  readonly inputs: readonly string[];
}

/** The message that `build` writes and `send` sends. Its warnings are printed here. */
export async function prepare(
  typed: string,
  flags: MessageFlags,
  keepsHeader: (name: string) => boolean = () => true,
): Promise<Prepared> {
  const { from, to, cc, bcc, subject, layout, contentLocation, header: headers, attach = [] } = flags;
  const inputs = [...attach];
  const onFile = (path: string) => void inputs.push(path);
  const text = flags.text ? await textPart(flags.text, onFile) : { text: flags.text, warnings: [] };
  const options = { ...(await optionsOf(flags)), text: text.text, onFile };

  const input = await readInput(typed, options);
  inputs.push(('path' in input && input.path) || typed);
  const embedded = await embedInput(input, options);
  const content = { ...embedded, headers: embedded.headers?.filter(({ key }) => keepsHeader(key)) };

  const attachments = attach.map((path) => ({ path }));
  const fields = { from, to, cc, bcc, subject, headers, layout, contentLocation, attachments };
  const message = composeContent(content, fields);
  const warnings = [...text.warnings, ...content.email.warnings];
  // Taking the size also finds a missing attachment before anything is written.
  const tooLarge = clientWarnings.messageSizeWarning(message.size ?? 0);
  if (tooLarge && !warnings.some(({ code }) => code === tooLarge.code)) warnings.push(tooLarge);
  if (!flags.json) for (const { code, message } of warnings) say(`warning: ${message} [${code}]`);
  return { content, message, warnings, inputs };
}

async function optionsOf(flags: MessageFlags): Promise<InputOptions> {
  const { entry, baseDir, baseUrl, mode, onError, remote, privateHost: privateHosts } = flags;
  const images =
    flags.optimize &&
    (await optional('--optimize', ['@mailinlay/images', 'sharp'], () => import('@mailinlay/images')));
  const transform = images ? images.optimizeImages() : undefined;
  return {
    entry,
    baseDir,
    baseUrl,
    mode,
    onError,
    remote,
    privateHosts,
    transform,
    onProgress: showProgress,
  };
}
