import type { Email, Warning } from '@mailinlay/core';
import { linksIn } from '../links.js';
import { printable } from '../printable.js';
import type { EmlInput } from '../read/input.js';
import { readMail } from '../read/split.js';
import { Body } from './body.js';
import { type AttachedFile, filesOf } from './files.js';
import { type Original, originalOf } from './original.js';
import { plainTextOf } from './pieces.js';

export interface ReceivedEmail extends Email {
  /** Everything attached that the HTML does not use. */
  files: AttachedFile[];
  /** Apart, so that a spread of the email sends to nobody. */
  original: Original;
}

/** Turns a message into an `Email`, so that a reply or a forward carries its images. It reads no file and fetches nothing. */
export async function readEmail(eml: EmlInput): Promise<ReceivedEmail> {
  const mail = await readMail(eml);
  const body = new Body(mail);
  const { email, used } = await body.embed(body.pieces, { remote: false, text: plainTextOf(mail) });
  const warnings = [...body.warnings(body.pieces), ...email.warnings.map(aboutTheSender)];
  const files = filesOf(mail, new Set([...body.pieces, ...used]));
  const original = originalOf(mail, warnings);
  return { ...email, ...optedOut(email.html), warnings, files, original };
}

/** Whatever embeds the reply must not fetch a stranger's URLs, or look for their paths on our disk. */
function optedOut(html: string): Pick<Email, 'html' | 'leftAlone'> {
  const urls = linksIn(html)
    .filter(
      ({ kind, reference }) => (kind === 'remote' || kind === 'local') && reference.target !== 'nothing',
    )
    .map(({ reference }) => reference.url);
  return {
    // The attribute would overrule leftAlone. Written so, it reads the same as text, and is another name in a tag.
    html: html.replace(/(?<=[\s"'/])(data)-(embed)(?=\s*=)/gi, '$1&#45;$2'),
    ...(urls.length > 0 && { leftAlone: [...new Set(urls)] }),
  };
}

/** `embed` advises a baseDir, but the file is on someone else's machine. */
function aboutTheSender(warning: Warning): Warning {
  if (!/^(?:NO_BASE_DIR|OUTSIDE_BASE_DIR|UNSUPPORTED_URL)$/.test(warning.code)) return warning;
  const url = printable(warning.url ?? '');
  const message = `"${url}" is a path on the sender's machine, and the message does not hold it. Ask its sender for the file.`;
  return { code: 'LOCAL_PATH', message, url };
}
