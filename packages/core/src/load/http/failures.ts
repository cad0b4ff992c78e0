import { MailinlayError, messageOf } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import { withoutSecrets } from '../../common/url.js';

const DROPPED = /ECONNRESET|EPIPE|UND_ERR_SOCKET|Network connection lost/;

/** The server will not give this URL, as opposed to being busy. */
export class Refusal extends MailinlayError {}

/** A timeout in which the host sent nothing at all. */
export class NoAnswer extends MailinlayError {}

export function timedOut({ timeoutMs }: Pick<Limits, 'timeoutMs'>, Type = MailinlayError): MailinlayError {
  return new Type(
    'TIMEOUT',
    `it timed out: there was no full answer within ${timeoutMs} ms. Check the server, or raise limits.timeoutMs.`,
  );
}

export function isBusy(status: number): boolean {
  return status === 429 || (status >= 502 && status <= 504);
}

export function badStatus(status: number, waitMs = 0): MailinlayError {
  const wait =
    waitMs > 0 ? `, and asked not to be tried again for ${Math.ceil(waitMs / 1000)} s (Retry-After)` : '';
  const [meaning, cure] = explain(status);
  const message = `the server answered with status ${status}${meaning}${wait}. ${cure}.`;
  return new (isBusy(status) ? MailinlayError : Refusal)('HTTP_STATUS', message);
}

function explain(status: number): [meaning: string, cure: string] {
  const later = 'Try later, or keep a copy on disk and name it in aliases';
  if (status === 429) return [' (too many requests: a rate limit)', later];
  if (status === 503) return [' (unavailable)', later];
  if (status >= 500) return [' (a fault of the server)', later];
  if (status === 407) return [' (the proxy wants a login)', 'Give it one in the "fetch" option'];
  if (status === 401 || status === 403)
    return ['', 'Check that the URL has not expired. If it needs a login, add one with the "fetch" option'];
  return ['', 'Check the URL'];
}

/** `fetch` says only "fetch failed", and keeps the reason in `cause`. */
function causesOf(error: unknown): NodeJS.ErrnoException[] {
  const causes = [];
  for (let each = error; each && causes.length < 4; each = (each as Error).cause) causes.push(each as Error);
  return causes;
}

export function isDropped(error: unknown): boolean {
  return causesOf(error).some(({ code, message }) => DROPPED.test(code ?? message));
}

export function downloadFailed(what: string, error: unknown, url: URL, fetch: unknown): MailinlayError {
  const reasons = causesOf(error).map((each) => (each.message ?? messageOf(each)) || each.code);
  const reason = reasons.join(': ');
  const cure = /certificate/i.test(reason)
    ? 'Give the server a valid certificate, or trust its authority with NODE_EXTRA_CA_CERTS'
    : `Check that ${fetch ? 'the "fetch" function' : 'this machine'} can reach the server`;
  return new MailinlayError('DOWNLOAD_FAILED', `${what} (${withoutSecrets(reason, url)}). ${cure}.`);
}
