import { isUtf8 } from 'node:buffer';
import libmime from 'libmime';
import type { Field, Mail } from './part.js';

/** `line` has one character for each byte. RFC 6532 §3.2 allows UTF-8; anything else is taken as Latin-1. */
export function parseField(line: string): Field | undefined {
  const colon = line.indexOf(':');
  if (colon < 1) return undefined;
  const bytes = Buffer.from(line.slice(colon + 1), 'latin1');
  const value = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  return { name: line.slice(0, colon).trim(), value: value.replace(/\r?\n[ \t]*/g, ' ').trim() };
}

export function fieldsNamed({ fields }: Mail, name: string): Field[] {
  return fields.filter((field) => field.name.toLowerCase() === name.toLowerCase());
}

/** As a reader sees it. */
export function fieldText(mail: Mail, name: string): string {
  return libmime.decodeWords(fieldsNamed(mail, name)[0]?.value ?? '');
}
