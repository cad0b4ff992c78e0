import type { Message, Resource, Warning } from '@mailinlay/core';
import { clientWarnings } from '@mailinlay/core/internal';
import type { ExportOptions } from '../export/embed-export.js';
import type { MessageFlags } from '../flags.js';
import { type Content, embedInput, type InputOptions } from '../input/embed-input.js';
import { type Input, readInput } from '../input/read-input.js';
import { say, showProgress } from '../terminal.js';
import { composeContent } from './compose-content.js';
import { optionsOf } from './options.js';
import { textPart } from './text-part.js';

export interface PrepareOptions extends InputOptions, ExportOptions {
  /** Which headers of a saved message stay. Default: all. */
  readonly keepsHeader?: (name: string) => boolean;
}

export interface Prepared {
  readonly content: Content;
  readonly message: Message;
  readonly warnings: readonly Warning[];
  readonly resources: readonly Resource[];
}

export interface Outgoing extends Prepared {
  /** Every file that the message is made from, which `-o` must not replace. */
  readonly inputs: readonly string[];
}

/** The message that `build` writes and `send` sends. Its warnings are printed here. */
export async function prepareAloud(
  typed: string,
  flags: MessageFlags,
  more: PrepareOptions = {},
): Promise<Outgoing> {
  const inputs = [typed];
  const onFile = (path: string) => void inputs.push(path);
  const options = { ...(await optionsOf(flags)), ...more, onFile, onProgress: showProgress };
  const prepared = await prepare(await readInput(typed, options), flags, options);
  if (!flags.json) for (const { code, message } of prepared.warnings) say(`warning: ${message} [${code}]`);
  return { ...prepared, inputs };
}

/** Makes the message for an input. `warnings` is filled as it goes, so that the caller has them after an error too. */
export async function prepare(
  input: Input,
  flags: MessageFlags,
  options: PrepareOptions,
  warnings: Warning[] = [],
): Promise<Prepared> {
  const { from, to, cc, bcc, subject, layout, contentLocation, header: headers, attach = [] } = flags;
  const { keepsHeader = () => true, ...embedding } = options;
  for (const path of attach) options.onFile?.(path);
  const text = flags.text ? await textPart(flags.text, options.onFile) : { text: flags.text, warnings: [] };
  const resources: Resource[] = [];
  const onResource = (resource: Resource) => void resources.push(resource);
  const embedded = await embedInput(input, { ...embedding, text: text.text, onResource });
  const content = { ...embedded, headers: embedded.headers?.filter(({ key }) => keepsHeader(key)) };

  for (const warning of [...text.warnings, ...content.email.warnings]) warnings.push(warning);
  const attachments = attach.map((path) => ({ path }));
  const fields = { from, to, cc, bcc, subject, headers, layout, contentLocation, attachments };
  // With `keepGoing`, each missing part has been told of already, with its line.
  const allowMissingParts = options.keepGoing && warnings.some(({ code }) => code === 'MISSING_PART');
  const onWarning = (warning: Warning) => void warnings.push(warning);
  const message = composeContent(content, { ...fields, allowMissingParts, onWarning });
  // Taking the size also finds a missing attachment before anything is written.
  const tooLarge = clientWarnings.messageSizeWarning(message.size ?? 0);
  if (tooLarge && !warnings.some(({ code }) => code === tooLarge.code)) warnings.push(tooLarge);
  return { content, message, warnings, resources };
}
