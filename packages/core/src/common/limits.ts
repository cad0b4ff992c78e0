import { MailinlayError } from './errors.js';

export interface Limits {
  /** The HTML itself. Default 50 MB. */
  readonly htmlBytes: number;
  /** Elements in the HTML, and also references in it. Default 200,000. */
  readonly elements: number;
  /** One image, font or stylesheet. Default 25 MB. */
  readonly resourceBytes: number;
  /** All resources of a message. Default 50 MB. */
  readonly totalBytes: number;
  /** Different files and URLs in a message. Default 500. */
  readonly resources: number;
  /** One download with its redirects and retry, or one call of `load`. Default 10 s. */
  readonly timeoutMs: number;
  /** Default 5. */
  readonly redirects: number;
}

const MB = 1024 ** 2;

export const DEFAULT_LIMITS: Limits = {
  htmlBytes: 50 * MB,
  elements: 200_000,
  resourceBytes: 25 * MB,
  totalBytes: 50 * MB,
  resources: 500,
  timeoutMs: 10_000,
  redirects: 5,
};

export function tooManyElements(what: 'elements' | 'references', limit: number): MailinlayError {
  return new MailinlayError(
    'TOO_MANY_ELEMENTS',
    `The HTML has more than ${limit} ${what}. Simplify it, or raise limits.elements.`,
  );
}

export function tooManyResources({ resources }: Pick<Limits, 'resources'>): MailinlayError {
  const message = `the message has more than ${resources} resources. Use fewer, or raise limits.resources.`;
  return new MailinlayError('TOO_MANY_RESOURCES', message);
}
