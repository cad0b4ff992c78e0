import { MailinlayError } from '@mailinlay/core';

const EXAMPLE = 'such as smtps://user:password@host:465';
/** The options of Nodemailer whose values may hold an "@". */
const OPTION_WITH_AT = /[?&](?:proxy|name)=[^&#]*/g;
/** One of these ends the login early, and then a part of the password is taken for the host or port. */
const CUT_LOGIN = /^[^/?#]*[/?#].*@/s;

/** Reads `--smtp` or `SMTP_URL`. No error quotes it, since any part of a malformed one may be the password. */
export function serverUrl(given = ''): URL {
  const text = given.trim();
  if (!text) throw invalid(`Name the server with --smtp or SMTP_URL, ${EXAMPLE}.`);
  const afterScheme = /^smtps?:\/\/(.*)/is.exec(text)?.[1];
  if (afterScheme === undefined)
    throw invalid(`The address in --smtp or SMTP_URL must start with smtp:// or smtps://, ${EXAMPLE}.`);
  if (CUT_LOGIN.test(afterScheme.replace(OPTION_WITH_AT, ''))) {
    throw invalid(
      'The user name or password in --smtp or SMTP_URL has a "#", "/" or "?", which ends that part of a URL. Percent-encode it: write # as %23, / as %2F and ? as %3F.',
    );
  }
  const url = URL.parse(text);
  if (url?.hostname) return url;
  throw invalid(`The address in --smtp or SMTP_URL has no valid host and port. Write them last, ${EXAMPLE}.`);
}

/** For text that quotes an argument, as the error for a mistyped `--smpt=…` does. */
export function withoutLogin(text: string): string {
  return text.replace(/(:\/\/|=)(?!\S*:\/\/).*@/s, '$1…@');
}

function invalid(message: string): MailinlayError {
  return new MailinlayError('INVALID_OPTION', message);
}
