import { MailinlayError, type Warning } from '@mailinlay/core';
import { inWords, messageOf, type SourcePlace } from '@mailinlay/core/internal';

export interface ValidationError {
  readonly line?: number;
  readonly message: string;
  readonly tagName?: string;
  readonly formattedMessage?: string;
}

/** What `mjml2html` gives. */
export interface MjmlResult {
  readonly html: string;
  readonly json?: unknown;
  readonly errors?: readonly ValidationError[];
}

/** `mjml2html` of MJML 4 or 5, or a function around it. */
export type Compiler = (
  source: string,
  options: { ignoreIncludes: boolean },
) => MjmlResult | PromiseLike<MjmlResult>;

/** Late, since MJML is slow to import and a caller may bring another. */
export async function installedCompiler(): Promise<Compiler> {
  try {
    return (await import('mjml')).default;
  } catch (cause) {
    throw new MailinlayError(
      'MISSING_DEPENDENCY',
      'Compiling MJML needs the package "mjml", version 4 or 5, which cannot be loaded. Install it: npm install mjml',
      { cause },
    );
  }
}

export function notCompiled(cause: unknown): MailinlayError {
  return new MailinlayError('INVALID_MJML', `MJML cannot compile this: ${messageOf(cause)}`, { cause });
}

/** MJML's `formattedMessage` holds an absolute path, so it is not used. */
export function validationWarning(
  { message, tagName }: ValidationError,
  place: SourcePlace | undefined,
): Warning {
  const where = place ? ` (${inWords(place)})` : '';
  return {
    code: 'MJML_VALIDATION',
    message: `MJML objects to <${tagName}>${where}: ${message.trim().replace(/\.$/, '')}. Correct it, or it may not show as you meant.`,
    ...(place && { line: place.line }),
  };
}
