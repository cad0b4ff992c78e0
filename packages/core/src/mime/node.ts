export type Header = readonly [name: string, value: string];

export type Content = Uint8Array | AsyncIterable<string | Uint8Array> | { readonly path: string };

/** What a leaf holds, before its transfer encoding. `chunks` are the text in its encoding. */
export type Body =
  | { readonly encoding: 'quoted-printable'; readonly content: string; readonly chunks: readonly Buffer[] }
  | { readonly encoding: 'base64'; readonly content: Content }
  | { readonly encoding: '7bit' | '8bit'; readonly content: Buffer };

interface Entity {
  /** Without parameters, such as `multipart/related`. */
  readonly contentType: string;
  /** As they go on the wire, before folding. The root's include the message's own. */
  readonly headers: readonly Header[];
}

export interface Multipart extends Entity {
  readonly boundary: string;
  readonly children: readonly MimeNode[];
}

export interface Leaf extends Entity {
  readonly body: Body;
}

export type MimeNode = Multipart | Leaf;

export function textNode(contentType: string, body: Body): Leaf {
  const headers: Header[] = [
    ['Content-Type', `${contentType}; charset=utf-8`],
    ['Content-Transfer-Encoding', body.encoding],
  ];
  return { contentType, headers, body };
}

/** A container, or its child where it would have only one. */
export function multipart(
  subtype: 'mixed' | 'related' | 'alternative',
  boundaryBase: string,
  children: readonly [MimeNode, ...MimeNode[]],
): MimeNode {
  if (children.length === 1) return children[0];
  // "=_" occurs in neither base64 nor quoted-printable, so no part can hold it (RFC 2045 §6.7).
  const boundary = `${boundaryBase}=_${subtype.slice(0, 3)}`;
  const contentType = `multipart/${subtype}`;
  // RFC 2387 §3.1: related names the type of its first part.
  const type = subtype === 'related' ? `; type="${children[0].contentType}"` : '';
  const headers: Header[] = [['Content-Type', `${contentType}${type}; boundary="${boundary}"`]];
  // RFC 2045 §6.4: a container says so too.
  if (children.some(isEightBit)) headers.push(['Content-Transfer-Encoding', '8bit']);
  return { contentType, headers, boundary, children };
}

export function isEightBit(node: MimeNode): boolean {
  return 'body' in node ? node.body.encoding === '8bit' : node.children.some(isEightBit);
}
