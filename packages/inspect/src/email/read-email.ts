import type { Email, Warning } from '@mailinlay/core';
import { printable } from '../printable.js';
import type { EmlInput } from '../read/input.js';
import { readMail } from '../read/split.js';
import { contentOf } from './content.js';
import type { AttachedFile } from './files.js';
import { type Original, originalOf } from './original.js';

export interface ReceivedEmail extends Email {
  /** Everything attached that the HTML does not use. */
  files: AttachedFile[];
  /** Apart, so that a spread of the email sends to nobody. */
  original: Original;
}

/** Turns a message into an `Email`, so that a reply or a forward carries its images. It reads no file and fetches nothing. */
export async function readEmail(eml: EmlInput): Promise<ReceivedEmail> {
  const mail = await readMail(eml);
  const { email, files, outside } = await contentOf(mail, { remote: false });
  const warnings = email.warnings.map(aboutTheSender);
  const original = originalOf(mail, warnings);
  // Whatever embeds the reply must not fetch a stranger's URLs, or look for their paths on our disk.
  const leftAlone = [...new Set(outside.map(({ reference }) => reference.url))];
  return { ...email, warnings, ...(leftAlone.length > 0 && { leftAlone }), files, original };
}

/** `embed` advises a baseDir, but the file is on someone else's machine. */
function aboutTheSender(warning: Warning): Warning {
  if (!/^(?:NO_BASE_DIR|OUTSIDE_BASE_DIR|UNSUPPORTED_URL)$/.test(warning.code)) return warning;
  const url = printable(warning.url ?? '');
  const message = `"${url}" is a path on the sender's machine, and the message does not hold it. Ask its sender for the file.`;
  return { code: 'LOCAL_PATH', message, url };
}
