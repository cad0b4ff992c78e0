import { MailinlayError, redact, type Warning } from '../common/errors.js';
import { positionsIn } from '../html/position.js';
import type { Reference } from '../references/reference.js';

/** Places problems in the HTML, and says each of them once. */
export class Report {
  readonly #problems = new Map<string, { reference: Reference; lead: string; warning: Warning }>();

  constructor(private readonly html: string) {}

  warn(reference: Reference, warning: Warning | undefined, lead = ''): void {
    const key = warning && `${warning.code} ${reference.url.length > 2048 ? reference.start : reference.url}`;
    if (key && !this.#problems.has(key)) this.#problems.set(key, { reference, lead, warning });
  }

  error(reference: Reference, { code, message, cause }: MailinlayError): MailinlayError {
    const [placed] = this.#place([{ reference, lead: 'Cannot embed ', warning: { code, message } }]);
    const { url, line, column } = placed as Warning;
    return new MailinlayError(code, placed?.message ?? message, { url, line, column, cause });
  }

  warnings(): Warning[] {
    return this.#place(
      [...this.#problems.values()].sort((a, b) => offsetOf(a.reference) - offsetOf(b.reference)),
    );
  }

  #place(problems: readonly { reference: Reference; lead: string; warning: Warning }[]): Warning[] {
    const positionOf = positionsIn(this.html);
    return problems.map(({ reference, lead, warning: { code, message } }) => {
      const url = redact(reference.url);
      const position = positionOf(offsetOf(reference));
      const sheet = reference.sheet ? `in "${redact(reference.sheet.url)}", from ` : '';
      const place = `${sheet}line ${position.line}, column ${position.column}`;
      return { code, message: `${lead}"${url}" (${place}): ${message}`, url, ...position };
    });
  }
}

/** A reference in a loaded stylesheet is reported at the link or `@import` in the HTML. */
function offsetOf(reference: Reference): number {
  return reference.sheet ? offsetOf(reference.sheet) : reference.start;
}
