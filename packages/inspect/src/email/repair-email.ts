import type { Email, EmbedOptions, Warning } from '@mailinlay/core';
import libmime from 'libmime';
import { printable } from '../printable.js';
import { type EmlInput, readInput } from '../read/input.js';
import type { Field, Mail } from '../read/part.js';
import { readMail } from '../read/split.js';
import { addressesOf, canCompose } from './addresses.js';
import { contentOf } from './content.js';
import type { AttachedFile } from './files.js';
import { isOtherRendering } from './pieces.js';

interface Header {
  key: string;
  value: string | { prepared: true; value: string };
}

interface RepairedEmail extends Email {
  files: AttachedFile[];
  /** All that still hold, addresses and subject too, as `compose` takes them. */
  headers: Header[];
  isTextOnly: boolean;
}

const ABOUT_THE_OLD_BODY =
  /^(?:content-(?!language$).*|mime-version|lines|arc-.*|(?:x-google-)?(?:dkim|domainkey)-signature)$/i;
const ADDRESS_FIELDS = ['From', 'Sender', 'To', 'Cc', 'Bcc', 'Reply-To'];
const IS_ADDRESS_FIELD = new RegExp(`^(?:${ADDRESS_FIELDS.join('|')})$`, 'i');

/** A message as the makings of a sound one. `options` apply to its own parts, and to what it lacks. */
export async function repairEmail(eml: EmlInput, options: EmbedOptions): Promise<RepairedEmail> {
  const mail = await readMail(await readInput(eml));
  const { email, files, isTextOnly } = await contentOf(mail, options);
  const warnings = [...email.warnings, ...losses(mail)];
  return { ...email, warnings, files, isTextOnly, headers: headersOf(mail, warnings) };
}

function headersOf(mail: Mail, warnings: Warning[]): Header[] {
  const addresses = ADDRESS_FIELDS.map((key) => ({
    key,
    value: addressesOf(mail, key, warnings).join(', '),
  }));
  const others = mail.fields
    .filter(({ name }) => !ABOUT_THE_OLD_BODY.test(name) && !IS_ADDRESS_FIELD.test(name))
    .map(toHeader);
  return [...addresses, ...others].filter((header) => {
    if (header.value === '') return false;
    if (canCompose({ headers: [header] })) return true;
    const message = `The header "${printable(header.key)}" is malformed, and was left out. Give it again with --header.`;
    warnings.push({ code: 'INVALID_HEADER', message });
    return false;
  });
}

/** What is ASCII goes out as it came. `compose` encodes the subject itself. */
function toHeader({ name: key, value }: Field): Header {
  const isReady = /^[\t -~]+$/.test(value) && !/^subject$/i.test(key);
  return { key, value: isReady ? { prepared: true, value } : libmime.decodeWords(value) };
}

function* losses({ parts }: Mail): Generator<Warning> {
  if (parts.some(({ contentType }) => contentType === 'multipart/signed')) {
    const message = 'The signature does not hold for the rebuilt message. Sign it again.';
    yield { code: 'NOT_KEPT', message };
  }
  for (const { contentType } of parts.filter(isOtherRendering)) {
    if (/^text\/(?:plain|html)$/.test(contentType)) continue;
    const message = `The ${printable(contentType)} alternative was left out, since only text and HTML are written. To keep it, send with the Nodemailer plugin.`;
    yield { code: 'NOT_KEPT', message };
  }
}
