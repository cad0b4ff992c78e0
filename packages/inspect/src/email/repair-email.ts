import type { Email, EmbedOptions, Warning } from '@mailinlay/core';
import libmime from 'libmime';
import { htmlSentAsText } from '../checks/markup-as-text.js';
import { printable } from '../printable.js';
import type { EmlInput } from '../read/input.js';
import type { Field, Mail } from '../read/part.js';
import { readMail } from '../read/split.js';
import { addressesIn, canCompose } from './addresses.js';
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
  /^(?:(?:snapshot-)?content-(?!language$).*|mime-version|lines|arc-.*|(?:x-google-)?(?:dkim|domainkey)-signature)$/i;
const ADDRESS_FIELD = /^(?:from|sender|to|cc|bcc|reply-to)$/i;

/** A message as the makings of a sound one. `options` apply to its own parts, and to what it lacks. */
export async function repairEmail(eml: EmlInput, options: EmbedOptions): Promise<RepairedEmail> {
  const mail = await readMail(eml);
  for (const part of htmlSentAsText(mail)) part.contentType = 'text/html';
  const { email, files, isTextOnly } = await contentOf(mail, options);
  const warnings = [...email.warnings, ...losses(mail)];
  return { ...email, warnings, files, isTextOnly, headers: headersOf(mail, warnings) };
}

function headersOf({ fields }: Mail, warnings: Warning[]): Header[] {
  return fields
    .flatMap((field) => {
      const { name: key, value } = field;
      if (value === '' || ABOUT_THE_OLD_BODY.test(key)) return [];
      const header = ADDRESS_FIELD.test(key) ? { key, value: addressList(field, warnings) } : toHeader(field);
      if (canCompose({ headers: [header] })) return header;
      const message = `The header "${printable(key)}" is malformed, and was left out. Give it again with --header.`;
      warnings.push({ code: 'INVALID_HEADER', message });
      return [];
    })
    .filter(({ value }) => value !== '');
}

/** As written, which keeps its groups, unless it must be decoded or has a bad address. */
function addressList(field: Field, warnings: Warning[]): string {
  const isReady = !field.value.includes('=?') && canCompose({ to: field.value });
  return isReady ? field.value : addressesIn(field, warnings).join(', ');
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
