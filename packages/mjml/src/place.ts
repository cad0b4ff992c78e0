import { MailinlayError, type Warning } from '@mailinlay/core';
import type { ValidationError } from './compiler.js';

/** A place in the MJML as its author wrote it. */
export interface Place {
  /** Relative, and only for an included file. */
  readonly file?: string | undefined;
  readonly line: number;
  readonly column?: number;
}

/** A reference in the MJML. Finding its line takes a walk through the file, so that waits until it is needed. */
export interface Written {
  readonly url: string;
  place(): Place | undefined;
}

export function describe({ file, line }: Place): string {
  return file ? `line ${line} of ${file}` : `line ${line}`;
}

/** Core places a problem in the compiled HTML, which nobody who writes MJML has seen. */
export function relocate({ code, message, url }: Warning, place: Place | undefined): Warning {
  const where = place ? describe(place) : "in MJML's output";
  const { file: _, ...position } = place ?? {};
  return { code, message: message.replace(/line \d+, column \d+(?=\): )/, () => where), url, ...position };
}

export function toError({ code, message, ...place }: Warning, cause?: unknown): MailinlayError {
  return new MailinlayError(code, message, { ...place, cause });
}

/** MJML's `formattedMessage` holds an absolute path, so it is not used. */
export function validationWarning({ message, tagName }: ValidationError, place: Place | undefined): Warning {
  const where = place ? ` (${describe(place)})` : '';
  return {
    code: 'MJML_VALIDATION',
    message: `MJML objects to <${tagName}>${where}: ${message.trim().replace(/\.$/, '')}. Correct it, or it may not show as you meant.`,
    ...(place && { line: place.line }),
  };
}
