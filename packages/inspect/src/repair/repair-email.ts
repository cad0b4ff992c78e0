import type { Email, EmbedOptions, MessageFields, MimeNode, Warning } from '@mailinlay/core';
import libmime from 'libmime';
import { addressesIn, canCompose } from '../email/addresses.js';
import { type AttachedFile, filesOf, toFile } from '../email/files.js';
import { printable } from '../printable.js';
import { nameOf } from '../problem.js';
import type { EmlInput } from '../read/input.js';
import type { Field, Mail, Part } from '../read/part.js';
import { readMail } from '../read/split.js';
import { ENTITY_FIELD } from './carry.js';
import { type Page, planRepair } from './plan.js';
import { Rebuild } from './rebuild.js';

interface Header {
  key: string;
  value: string | { prepared: true; value: string };
}

export interface SavedMessage {
  /** False when its parts need nothing, or nothing can be done for them. */
  readonly isChanged: boolean;
  /** Its parts, repaired, with the `attachments` added. With no `layout` it keeps its own. */
  tree(fields?: MessageFields): MimeNode;
}

/** The `Email` and the files describe the result. `saved` writes it. */
interface RepairedEmail extends Email {
  files: AttachedFile[];
  /** All that still hold, addresses and subject too, as `compose` takes them. */
  headers: Header[];
  isTextOnly: boolean;
  saved: SavedMessage;
}

const ABOUT_THE_OLD_BODY =
  /^(?:(?:snapshot-)?content-(?:location|base|length|md5)|mime-version|lines|arc-.*|(?:x-google-)?(?:dkim|domainkey)-signature)$/i;
const ADDRESS_FIELD = /^(?:from|sender|to|cc|bcc|reply-to)$/i;

/** Replaces what is broken in the body of a message. `options` apply to its own images, and to those that it lacks. */
export async function repairEmail(eml: EmlInput, options: EmbedOptions): Promise<RepairedEmail> {
  const mail = await readMail(eml);
  const plan = await planRepair(mail, options);
  const { pages, texts, newText } = plan;
  const rebuild = new Rebuild(plan);
  const warnings = [...plan.warnings, ...brokenSignatures(mail, rebuild)];
  const emails = pages.map(resultOf);
  const inBody = [
    ...texts,
    ...pages.flatMap(({ part, images }) => [part, ...images]),
    ...plan.body.pieces.filter(({ filename }) => !filename),
    ...mail.parts.filter(isAlternative),
  ];
  return {
    html: emails.map(({ html }) => html).join('\n'),
    text: (newText ?? texts[0]?.text) || undefined,
    attachments: emails.flatMap(({ attachments }) => attachments),
    files: filesOf(mail, new Set(inBody)),
    headers: headersOf(mail, warnings),
    warnings,
    isTextOnly: pages.length === 0,
    saved: { isChanged: rebuild.isChanged, tree: (fields) => new Rebuild(plan, fields).write() },
  };
}

/** Such as an invitation, which stays a form of the body. */
function isAlternative({ parent, disposition }: Part): boolean {
  return parent?.contentType === 'multipart/alternative' && disposition !== 'attachment';
}

function resultOf({ part, email, images, isBroken }: Page): Pick<Email, 'html' | 'attachments'> {
  if (isBroken) return email;
  return {
    html: part.text ?? '',
    attachments: [...images].map((image) => ({
      ...toFile(image),
      cid: image.cid ?? '',
      contentDisposition: 'inline',
    })),
  };
}

function* brokenSignatures({ parts }: Mail, rebuild: Rebuild): Generator<Warning> {
  for (const part of parts) {
    if (part.contentType !== 'multipart/signed' || rebuild.isUntouched(part)) continue;
    const message = `The signature in ${nameOf(part.children[1] ?? part)} does not hold for the repaired body, so the multipart/signed became a multipart/mixed. Sign it again.`;
    yield { code: 'NOT_KEPT', message };
  }
}

function headersOf({ fields }: Mail, warnings: Warning[]): Header[] {
  return fields
    .flatMap((field) => {
      const { name: key, value } = field;
      if (value === '' || ENTITY_FIELD.test(key) || ABOUT_THE_OLD_BODY.test(key)) return [];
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
