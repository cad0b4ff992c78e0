import { LOGO, RED } from './samples.test.helper.js';

// Messages are written out here, so that they can be wrong in ways that no composer allows.
let boundaries = 0;
export const leaf = (type, body, ...fields) =>
  [
    `Content-Type: ${type}`,
    'Content-Transfer-Encoding: base64',
    ...fields,
    '',
    Buffer.from(body).toString('base64'),
  ].join('\r\n');
export function multipart(subtype, ...children) {
  const boundary = `b${boundaries++}`;
  const body = children.map((child) => `--${boundary}\r\n${child}\r\n`).join('');
  return `Content-Type: multipart/${subtype}; boundary=${boundary}\r\n\r\n${body}--${boundary}--`;
}
export const mail = (root, subject = 'Hello') =>
  `From: a@example.com\r\nSubject: ${subject}\r\nMIME-Version: 1.0\r\n${root}\r\n`;
export const text = leaf('text/plain', 'Hello');
export const html = (markup = LOGO, ...fields) => leaf('text/html', markup, ...fields);
export const both = (markup) => multipart('alternative', text, html(markup));
export const image = (id = '<logo@x>', content = RED, type = 'image/png') =>
  leaf(type, content, `Content-ID: ${id}`);
export const pdf = leaf('application/pdf', '%PDF', 'Content-Disposition: attachment; filename=a.pdf');
export const related = (...children) => multipart('related; type="multipart/alternative"', ...children);
export const attached = (root) => `Content-Type: message/rfc822\r\n\r\n${mail(root, 'Inner')}`;
