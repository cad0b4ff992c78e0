import { compose, type Message, type MessageFields } from '@mailinlay/core';
import { composeAround, scanHtml } from '@mailinlay/core/internal';
import type { Content, Header } from '../input/embed-input.js';

interface Fields extends MessageFields {
  readonly headers?: readonly Header[];
}

const HEADER_FIELDS = ['from', 'to', 'cc', 'bcc', 'subject'] as const;
/** These speak of the author, so they go when there is another. */
const OF_THE_AUTHOR = ['sender', 'return-path', 'x-unsent'];

/** The message for an input. A field or header that is given replaces the input's own of that name. */
export function composeContent(content: Content, fields: Fields = {}): Message {
  const { email, saved } = content;
  const { headers: given = [], attachments = [] } = fields;
  const names = [...HEADER_FIELDS.filter((name) => fields[name] !== undefined), ...given.map(nameOf)];
  const replaced = new Set(names.includes('from') ? [...names, ...OF_THE_AUTHOR] : names);
  const headers = [...(content.headers ?? []).filter((header) => !replaced.has(nameOf(header))), ...given];
  const hasSubject = headers.some((header) => nameOf(header) === 'subject');
  const subject =
    fields.subject ?? (hasSubject ? undefined : scanHtml(email.html, { limit: Infinity }).title());
  if (saved) return composeAround({ ...fields, subject, headers }, saved.tree(fields));
  return compose({
    ...email,
    ...fields,
    subject,
    headers,
    attachments: [...email.attachments, ...attachments],
  });
}

export function nameOf({ key }: Header): string {
  return key.toLowerCase();
}
