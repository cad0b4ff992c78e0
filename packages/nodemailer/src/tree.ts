import { encodeBody } from '@mailinlay/core/internal';
import type { MailData, TreeNode } from './mail.js';

const UTF8_TEXT = /^text\/(?:html|plain); charset=utf-8$/;
const NEEDS_ENCODING = /[^\t\n\r -~]|\r(?!\n)|^.{77}/m;

function typeOf(node: TreeNode): string {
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

function adopt(parent: TreeNode, contentType: string, children: TreeNode[]): void {
  parent.setHeader('Content-Type', contentType);
  parent.childNodes = children;
  for (const child of children) child.parentNode = parent;
}

/**
 * Lets parts write themselves: images as core has encoded them once, and text through core's faster encoder.
 * Nodemailer's `setRaw()` would copy each image, and fix its headers before later plugins have seen them.
 */
export function useOwnEncoders(node: TreeNode, data: MailData): void {
  for (const child of node.childNodes) useOwnEncoders(child, data);
  if (node.childNodes.length > 0) return;
  const slowly = node.stream;
  node.stream = (output, options, done) => {
    const body = encodedBody(node, data);
    if (!body) return slowly.call(node, output, options, done);
    try {
      node.setHeader('Content-Transfer-Encoding', body.encoding);
      output.write(`${node.buildHeaders()}\r\n\r\n`);
    } catch (error) {
      return done(error as Error);
    }
    // A reader that finds both waiting joins them, which copies the image.
    setImmediate(() => {
      for (const chunk of body.chunks) output.write(chunk);
      setImmediate(done);
    });
  };
}

function encodedBody(node: TreeNode, { encoding, textEncoding }: MailData) {
  const { content } = node;
  const chosen = node.getHeader('Content-Transfer-Encoding');
  if (Buffer.isBuffer(content)) return chosen === 'base64' ? encodeBody(content) : undefined;
  const isOursToChoose = !chosen && !encoding && !textEncoding;
  if (typeof content !== 'string' || !content || !isOursToChoose || !UTF8_TEXT.test(typeOf(node)))
    return undefined;
  // As Nodemailer does, since no encoding is smaller than either.
  if (!NEEDS_ENCODING.test(content)) return { encoding: '7bit', chunks: [content.replace(/\r?\n/g, '\r\n')] };
  return encodeBody(content);
}
