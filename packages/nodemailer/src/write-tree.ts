import type { Writable } from 'node:stream';
import { promisify } from 'node:util';
import { encodeBody, joinSmall } from '@mailinlay/core/internal';
import type { MailData, TreeNode } from './mail.js';
import { typeOf } from './tree.js';

const UTF8_TEXT = /^text\/(?:html|plain); charset=utf-8$/;
const NEEDS_ENCODING = /[^\t\n\r -~]|\r(?!\n)|^.{77}/m;

/** Headers and delimiters, an encoded body, or a part that Nodemailer writes itself. */
type Piece = Buffer | TreeNode;

/**
 * Writes the tree with core's encoders: images as core has encoded them once, and text in its smallest form.
 * Nodemailer's `setRaw()` would copy each image, and fix its headers before later plugins have seen them.
 */
export function useOwnWriter(root: TreeNode, data: MailData): void {
  const slowly = root.stream;
  const write = async (output: Writable, options: unknown): Promise<void> => {
    // Nodemailer connects the output to its reader after this call.
    await nextTurn();
    for (const piece of joinSmall(piecesOf(root, data))) {
      if (!Buffer.isBuffer(piece))
        await promisify(piece === root ? slowly : piece.stream).call(piece, output, options);
      // A reader that finds two chunks waiting joins them, which would copy the image.
      else {
        output.write(piece);
        await nextTurn();
      }
    }
  };
  root.stream = (output, options, done) => void write(output, options).then(() => done(), done);
}

function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** The same bytes between the parts as Nodemailer writes. */
function* piecesOf(node: TreeNode, data: MailData): Generator<Piece> {
  const isContainer = node.childNodes.length > 0 && !node.content;
  const body = node._raw ? undefined : isContainer ? [] : bodyOf(node, data);
  if (!body) return yield node;
  yield Buffer.from(`${node.buildHeaders()}\r\n\r\n`);
  yield* body;
  for (const [index, child] of node.childNodes.entries()) {
    yield Buffer.from(`${index > 0 ? '\r\n' : ''}--${node.boundary}\r\n`);
    yield* piecesOf(child, data);
  }
  if (node.boundary) yield Buffer.from(`\r\n--${node.boundary}--\r\n`);
}

/** Encodes a body that is ours to encode, and says so in its header. */
function bodyOf(node: TreeNode, { encoding, textEncoding }: MailData): readonly Piece[] | undefined {
  const { content } = node;
  const chosen = node.getHeader('Content-Transfer-Encoding');
  if (Buffer.isBuffer(content)) return chosen === 'base64' ? encodeBody(content)?.chunks : undefined;
  const isOursToChoose = !chosen && !encoding && !textEncoding;
  if (typeof content !== 'string' || !content || !isOursToChoose || !UTF8_TEXT.test(typeOf(node)))
    return undefined;
  // No encoding at all is smallest. Nodemailer has the last word on that, but is slow to say no.
  if (!NEEDS_ENCODING.test(content) && node.getTransferEncoding() === '7bit')
    return [Buffer.from(content.replace(/\r?\n/g, '\r\n'))];
  const body = encodeBody(content);
  if (body) node.setHeader('Content-Transfer-Encoding', body.encoding);
  return body?.chunks;
}
