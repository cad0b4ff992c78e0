import { invalidOption } from '../common/errors.js';
import { comment as asComment, oneLine, phrase } from '../mime/header-syntax.js';

type ListLink = string | { readonly url: string; readonly comment?: string | undefined };

/** `{ unsubscribe: 'https://…' }` gives `List-Unsubscribe`. A list of links gives one header. */
export type ListFields = Readonly<
  Record<string, ListLink | readonly (ListLink | readonly ListLink[])[] | undefined>
>;

/** The headers of RFC 2369, 2919 and 8058, from Nodemailer's `list`. */
export function listHeaders(list: ListFields): [string, string[]][] {
  // Nodemailer passes over what is no object.
  if (typeof list !== 'object') return [];
  if (Array.isArray(list))
    throw invalidOption('list', "an object, such as { unsubscribe: 'https://example.com/leave' }");
  return Object.entries(list).map(([field, given]) => {
    const name = field.trim().toLowerCase();
    const key = `List-${name === 'id' ? 'ID' : name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())}`;
    const links = [given]
      .flat(2)
      .map((link) => writeLink(name, typeof link === 'string' ? { url: link } : link));
    return [key, links.filter(Boolean)];
  });
}

function writeLink(name: string, link: Exclude<ListLink, string> | undefined): string {
  const url = oneLine(String(link?.url ?? '')).replace(/[\s<>]/g, '');
  if (!url) return '';
  const note = String(link?.comment ?? '');
  if (name === 'id')
    return `${note ? `${phrase(note)} ` : ''}<${url.replace(/^(?:https?|mailto|ftp):\/{0,2}/i, '')}>`;
  // RFC 8058 §3.1: this one is no URL.
  if (name === 'unsubscribe-post') return url;
  const scheme = /^(?:https?|mailto|ftp):/i.test(url)
    ? ''
    : /^[^@]+@[^@]+$/.test(url)
      ? 'mailto:'
      : 'http://';
  return `<${scheme}${url}>${note ? ` ${asComment(note)}` : ''}`;
}
