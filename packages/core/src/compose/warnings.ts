import { invalidOption, type Warning } from '../common/errors.js';

export type Warn = (warning: Warning) => void;

const REMEMBERED_WARNINGS = 1000;

/** Prints process warnings. A bulk send repeats its warnings, so each is printed once. */
export function processWarner(): Warn {
  const seen = new Set<string>();
  return ({ code, url, message }) => {
    const key = `${code} ${url}`;
    if (seen.has(key)) return;
    if (seen.size >= REMEMBERED_WARNINGS) seen.clear();
    seen.add(key);
    process.emitWarning(message, { type: 'MailinlayWarning', code });
  };
}

const printOnce = processWarner();

/** The caller's `onWarning`, or else the default. */
export function warnerOf({ onWarning }: { readonly onWarning?: Warn | undefined }): Warn {
  if (onWarning !== undefined && typeof onWarning !== 'function')
    throw invalidOption('onWarning', 'a function');
  return onWarning ?? printOnce;
}
