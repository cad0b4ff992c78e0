import { messageOf } from '@mailinlay/core/internal';

/** One line with no control characters, so that text from a message cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}

/** Core's cures name options. Here they are flags, and the limits are fixed. */
export function inFlags(message: string): string {
  return message
    .replace(/(?<=[ "])(?:baseDir|baseUrl)\b/g, (option) =>
      option === 'baseDir' ? '--base-dir' : '--base-url',
    )
    .replace('privateHosts (--private-host)', '--private-host')
    .replace('Give an inliner such as juice to "inlineCss" (--inline-css)', 'Use --inline-css')
    .replace('"inlineCss"', '--inline-css')
    .replace('" or an alias', '"')
    .replace('"privateHosts"', '"--private-host"')
    .replace(/mode: '[\w-]+' \((--mode [\w-]+)\)/, '$1')
    .replace(/, or raise limits\.\w+/, '');
}

/** A line on standard error, over any progress. */
export function say(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(inFlags(message))}\n`);
}

export function showProgress({ done, total }: { readonly done: number; readonly total: number }): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[KLoading ${done} of ${total}`);
}

export function fail(error: unknown): void {
  const { code } = error as { code?: unknown };
  say(`mailinlay: ${messageOf(error)}${typeof code === 'string' ? ` [${code}]` : ''}`);
  process.exitCode = 1;
}

export function isClosedPipe(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'EPIPE';
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}
