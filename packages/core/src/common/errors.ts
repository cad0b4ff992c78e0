/** The reference that a problem is about, and where it stands in the HTML. Both count from 1. */
export interface Place {
  readonly url?: string;
  readonly line?: number;
  readonly column?: number;
}

/** Something that did not stop the message, but that its sender should hear of. */
export interface Warning extends Place {
  readonly code: string;
  readonly message: string;
}

/** Every failure. `code` is stable; the message names the cause and the cure. */
export class MailinlayError extends Error {
  override readonly name = 'MailinlayError';
  readonly code: string;
  declare readonly url?: string;
  declare readonly line?: number;
  declare readonly column?: number;

  constructor(code: string, message: string, { cause, ...place }: Place & { readonly cause?: unknown } = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, place);
  }
}

export function invalidOption(name: string, expected: string): MailinlayError {
  return new MailinlayError('INVALID_OPTION', `The option "${name}" must be ${expected}.`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  if (bytes < 1024 ** 2) return `${Number((bytes / 1024).toFixed(1))} KB`;
  return `${Number((bytes / 1024 ** 2).toFixed(1))} MB`;
}

/** A reference as it may be shown: short, on one line, and without credentials or a query. */
export function redact(url: string): string {
  if (/^data:/i.test(url)) return `${/^data:[\w/+.;=-]{0,40}/i.exec(url)?.[0]},…`;
  const text = url.replace(/\p{Cc}/gu, '');
  // In a URL that does not parse, a password may hold any character.
  const credentials = URL.canParse(text, 'https://base.invalid')
    ? /^([a-z][\w+.-]*:[\\/]+|https?:|[\\/]{2})[^/\\?#]*@/i
    : /^([^/]*\/+(?!\/)).*@/s;
  const shown = text.replace(credentials, '$1').replace(/[?#].*/s, '');
  return shown.length > 200 ? `${shown.slice(0, 200)}…` : shown;
}
