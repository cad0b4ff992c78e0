import { readFile, stat } from 'node:fs/promises';
import { MailinlayError, type Warning } from '@mailinlay/core';
import { cannotRead, decodeText } from '@mailinlay/core/internal';

const WEB_OR_MAIL_ADDRESS = /:\/\/|@|(?:^|\s)www\.|\.(?:com|org|net|io)$/i;
const FILE_NAMES = [
  /^(?:\.{0,2}|~|[a-z]:)[\\/]\S/i,
  /^\S*\.[a-z][a-z\d]{1,7}$/i,
  /^\S+[\\/]$/,
  /\.(?:txt|text|md)$/i,
  // A name may hold a space or two, but a sentence that ends in one is longer.
  /^(?:\S+ ){1,2}\S*\.(?:html?|markdown|rtf|docx?)$/i,
];

/** The value of `--text`: a file's content, or else the words themselves. */
export async function textPart(
  value: string,
  onFile?: (path: string) => void,
): Promise<{ text: string; warnings: readonly Warning[] }> {
  const stats = await stat(value).catch(() => undefined);
  const isFile = stats !== undefined && !stats.isDirectory();
  if (!isFile && !looksLikeFileName(value, stats !== undefined)) return { text: value, warnings: [] };
  onFile?.(value);
  const content = await readFile(value).catch((cause) => {
    const { code, message } = cannotRead(value, cause);
    throw new MailinlayError(code, message.replace('": ', '" for --text: '), { cause });
  });
  const { text, warnings } = await decodeText(content).catch((cause) => {
    const message = `Cannot read "${value}" for --text: it is not plain text. Save it as text in UTF-8.`;
    throw new MailinlayError('INVALID_OPTION', message, { cause });
  });
  return { text, warnings: warnings.map((each) => ({ ...each, message: `${value}: ${each.message}` })) };
}

/** A mistyped file name must not go out as the text. */
function looksLikeFileName(value: string, isFolder: boolean): boolean {
  if (value.includes('\n') || WEB_OR_MAIL_ADDRESS.test(value)) return false;
  return FILE_NAMES.some((name) => name.test(value)) || (isFolder && /[\\/]/.test(value));
}
