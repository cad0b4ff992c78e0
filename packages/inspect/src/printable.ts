/** Control codes steer a terminal, and direction marks can make "fdp.exe" read as "exe.pdf". */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Text from a message, as one short line that is safe to show. */
export function printable(text: string, limit = 200): string {
  const short = text.length > limit ? `${text.slice(0, limit)}…` : text;
  return short.replace(/\t/g, ' ').replace(UNPRINTABLE, '\ufffd').toWellFormed();
}
