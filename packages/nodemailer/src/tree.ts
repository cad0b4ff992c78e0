import { encodeCustom, withoutRepeats } from '@mailinlay/core/internal';
import type { TreeNode } from './mail.js';

export function typeOf(node: TreeNode): string {
  return String(node.getHeader('Content-Type')).toLowerCase();
}

/**
 * Turns Nodemailer's alternative(text, related(html, images)) into related(alternative(text, html), images).
 * The two containers swap roles, because the outer one may be the root, which holds the message's headers.
 */
export function putRelatedOutside(root: TreeNode): void {
  const outer = [root, ...root.childNodes].find((node) => typeOf(node).startsWith('multipart/alternative'));
  const inner = outer?.childNodes.find((node) => typeOf(node).startsWith('multipart/related'));
  const [html, ...images] = inner?.childNodes ?? [];
  if (!outer || !inner || !html) return;
  // Clients look for an invitation or AMP directly under the top alternative.
  if (outer.childNodes.some((node) => /^text\/(?:calendar|x-amp-html)/.test(typeOf(node)))) return;
  adopt(
    inner,
    'multipart/alternative',
    outer.childNodes.map((node) => (node === inner ? html : node)),
  );
  adopt(outer, 'multipart/related; type="multipart/alternative"', [inner, ...images]);
}

/** In a message that no later plugin gave any HTML, Nodemailer still makes a part with a cid inline, which clients hide. */
export function listUnusedParts(root: TreeNode): void {
  const [body, ...files] = root.childNodes;
  if (!body || !typeOf(root).startsWith('multipart/mixed') || !typeOf(body).startsWith('text/plain')) return;
  for (const node of files)
    if (node.getHeader('Content-ID')) node.setHeader('Content-Disposition', 'attachment');
}

/** Nodemailer writes a header for each item of a list, also where only one may stand, as with List-Unsubscribe. */
export function joinRepeatedHeaders(root: TreeNode): void {
  const given = root._headers.map(({ key, value }) => {
    const { value: text = value } = Object(value) as { value?: unknown };
    return { key, text: String(text ?? ''), prepared: false };
  });
  const joined = withoutRepeats(given);
  if (joined.length === given.length) return;
  const named = (key: string, headers: typeof given) => headers.filter((each) => each.key === key);
  for (const header of joined) {
    const { key, text } = header;
    if (named(key, joined).length === named(key, given).length) continue;
    // Nodemailer may put a list's URLs into encoded words, which no program reads there.
    const isList = /^list-/i.test(key);
    root.setHeader(key, isList ? { prepared: true, foldLines: true, value: encodeCustom(header)[1] } : text);
  }
}

function adopt(parent: TreeNode, contentType: string, children: TreeNode[]): void {
  parent.setHeader('Content-Type', contentType);
  parent.childNodes = children;
  for (const child of children) child.parentNode = parent;
}
