import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { MailinlayError } from '@mailinlay/core';
import { type AdapterOptions, cannotRead, redact } from '@mailinlay/core/internal';
import { refusal } from '../input/foreign.js';
import { formatOf, mayBeMessage } from '../input/format.js';
import { collect, type Input, isUrl, readInput } from '../input/read-input.js';

/** What `check` and `preview` work on. `file` is what they call it: the path as typed, or a redacted URL. */
export type Opened = Template | SavedMessage;

export interface Template {
  readonly file: string;
  readonly input: Input;
}

export interface SavedMessage {
  readonly file: string;
  readonly eml: Buffer;
}

/** A template is built first. A saved message is judged as it is, and not as `build` would repair it. */
export async function open(typed: string, options: AdapterOptions): Promise<Opened> {
  const file = shownName(typed);
  if (await isMeantAsMessage(typed)) {
    options.onFile?.(typed);
    const eml = await collect(createReadStream(typed)).catch((cause) => {
      throw cannotRead(typed, cause);
    });
    return { file, eml };
  }
  const input = await readInput(typed, options);
  if ('folder' in input) return { file, input };
  const format = await formatOf(input.content);
  if (format === 'mail' || (await mayBeMessage(input.content))) return { file, eml: input.content };
  if (format === 'document' && isBareText(typed, input.content)) return { file, eml: input.content };
  if (format === 'document' || format === 'zip') return { file, input };
  throw new MailinlayError('NOT_MAIL', refusal(file, format).message);
}

export function shownName(typed: string): string {
  return isUrl(typed) || /^smtps?:/i.test(typed) ? redact(typed) : typed;
}

/** Any text will do as HTML, so a ruined .eml would pass for a good template. A pipe is as in `check <(…)`. */
async function isMeantAsMessage(typed: string): Promise<boolean> {
  if (typed === '-' || isUrl(typed)) return false;
  const stats = await stat(typed).catch(() => undefined);
  return stats && !stats.isFile() ? !stats.isDirectory() : /\.(?:emlx?|mbox)$/i.test(typed);
}

/** Such as "Service unavailable", piped in where a message was expected. It must not pass for a good template. */
function isBareText(typed: string, content: Buffer): boolean {
  return !/\.(?:html?|mjml)$/i.test(typed) && !content.includes('<') && !content.includes('{');
}

export async function inspectMessage({ file, eml }: SavedMessage) {
  const { inspect } = await import('@mailinlay/inspect');
  return inspect(eml).catch((cause) => {
    if (!(cause instanceof MailinlayError)) throw cause;
    throw new MailinlayError(cause.code, `${file}: ${cause.message}`, { cause });
  });
}
