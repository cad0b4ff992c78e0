import { MailinlayError, type Warning } from '@mailinlay/core';

const NO_FILE = new Set(['FILE_NOT_FOUND', 'OUTSIDE_BASE_DIR']);
const ON_A_DRIVE = /^(?:[a-z]:[\\/]|file:)/i;

export function isMissingFile({ code, url }: Warning): boolean {
  return url !== undefined && (NO_FILE.has(code) || (code === 'UNSUPPORTED_URL' && ON_A_DRIVE.test(url)));
}

/** The library's cure is to correct `baseDir`, which the page does not have. */
export class MissingFiles extends MailinlayError {
  readonly missing: readonly Pick<Warning, 'url' | 'line'>[];

  constructor({ code, url, line }: Warning, all: readonly Warning[]) {
    const [what, them] = all.length === 1 ? ['A file is', 'it'] : [`${all.length} files are`, 'them'];
    const cure = `Use "Add images", or drop ${them} or the whole folder on this page, and send again.`;
    const hasDrive = all.some((each) => /^[a-z]:/i.test(each.url ?? ''));
    const more = hasDrive ? ' In place of a path with a drive letter, write only the name.' : '';
    super(code, `${what} missing. ${cure}${more}`, { url, line });
    this.missing = all.map((each) => ({ url: each.url, line: each.line }));
  }
}
