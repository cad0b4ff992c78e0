import { buffer } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { MimeNode as Entity, Splitter, type SplitterChunk } from '@zone-eu/mailsplit';
import libmime from 'libmime';
import { parseField } from './fields.js';
import { type EmlInput, readInput } from './input.js';
import { idOf, isMultipart, isUndivided, type Mail, type Part, type RawPart } from './part.js';
import { textOf } from './text.js';
import { whereCut } from './truncation.js';
import { UUENCODE, uudecode } from './uuencode.js';
import { fromFirstField } from './wrapping.js';

type MimeNode = Extract<SplitterChunk, { type: 'node' }>;

export const MAX_PARTS = 1000;
export const MAX_ATTACHED_DEPTH = 10;
/** RFC 2046 §5.1.1. */
const CLOSING_BOUNDARY = /^--(.{1,998})--[ \t]*$/gm;
/** A line that is no field, no fold, and no parameter or file name that was folded without a space. */
const NO_FIELD = /^(?![!-9;=?-~]+[ \t]*:|.*(?:"|\?=)$)(?=\S)(?<!;\r?\n)/m;

/** Reads the message in a file, and those attached to it. */
export async function readMail(eml: EmlInput): Promise<Mail> {
  const { bytes, others } = await readInput(eml);
  return { ...(await readMessage(bytes)), others };
}

/** `budget` is shared with the messages that are attached to it. */
async function readMessage(
  bytes: Buffer,
  { path = '1', depth = 0, budget = { parts: MAX_PARTS } } = {},
): Promise<Mail> {
  const { entities, isOverLimit } = await split(bytes, path, budget.parts);
  budget.parts -= entities.size;
  let isPartlyRead = isOverLimit;
  for (const [node, { part, body }] of entities) {
    if (isMultipart(part) && !isUndivided(part)) continue;
    part.content = await decoded(node, Buffer.concat(body));
    if (part.contentType.startsWith('text/')) Object.assign(part, await textOf(part));
    if (!/^message\/(?:rfc822|global)$/.test(part.contentType) || part.content.length === 0) continue;
    if (depth >= MAX_ATTACHED_DEPTH || budget.parts <= 0) isPartlyRead = true;
    else {
      const inner = { path: `${part.path}.1`, depth: depth + 1, budget };
      part.attached = await readMessage(fromFirstField(part.content), inner);
    }
  }
  const parts = [...entities.values()].map(({ part }) => part);
  const root = parts[0] ?? partOf(undefined, path, undefined, { file: bytes, start: 0 });
  const where = isPartlyRead ? undefined : whereCut(bytes, parts, root.source.encoding);
  const isPartial = [...entities].some(([node, { part }]) => isStoredApart(node, part));
  return {
    root,
    parts,
    fields: root.source.lines.flatMap((line) => parseField(line) ?? []),
    size: bytes.length,
    ending: where
      ? { type: 'cut', where }
      : { type: isPartlyRead ? 'limit' : isPartial ? 'partial' : 'whole' },
  };
}

async function decoded(node: MimeNode, body: Buffer): Promise<Buffer> {
  return UUENCODE.test(node.encoding || '') ? uudecode(body) : buffer(node.getDecoder().end(body));
}

/** Apple Mail's .partial.emlx keeps only the header and the length of an attachment. */
function isStoredApart(node: MimeNode, part: Part): boolean {
  return !isMultipart(part) && part.content.length === 0 && Number(field(node, 'X-Apple-Content-Length')) > 0;
}

async function split(bytes: Buffer, rootPath: string, maxChildNodes: number) {
  const entities = new Map<MimeNode, { part: Part; body: Buffer[] }>();
  const closed = new Set<string | undefined>();
  const splitter = new Splitter({ ignoreEmbedded: true, maxChildNodes });
  let start = 0;
  /** The part that the last delimiter opened, until its header ends. */
  let opened: MimeNode | undefined;
  // The splitter honours a boundary parameter on any type, but only a multipart has children.
  const parentOf = ({ parentNode }: MimeNode) => {
    const parent = parentNode ? entities.get(parentNode)?.part : undefined;
    return parent && isMultipart(parent) ? parent : undefined;
  };
  const add = (node: MimeNode) => {
    // The splitter gives no offsets.
    const raw = node.getHeaders();
    start = Math.max(start, bytes.indexOf(raw, start)) + raw.length;
    const parent = parentOf(node);
    if (node.parentNode && !parent) return;
    const path = parent ? `${parent.path}.${parent.children.length + 1}` : rootPath;
    const { head, body } = withoutBody(node, raw);
    const part = partOf(head, path, parent, { file: bytes, start: start - body.length });
    parent?.children.push(part);
    entities.set(node, { part, body: [body] });
  };
  splitter.on('data', (chunk) => {
    // It drops a part that the next delimiter ends before any blank line.
    if (opened && opened !== chunk && /\S/.test(opened.getHeaders().toString('latin1'))) add(opened);
    opened = undefined;
    if (chunk.type === 'node') return add(chunk);
    start += chunk.value.length;
    const entity = entities.get(chunk.node);
    // What a multipart holds besides its parts is kept in case it turns out to have none.
    if (chunk.type === 'body' || (entity && isMultipart(entity.part))) entity?.body.push(chunk.value);
    if (chunk.type === 'body') return;
    if (!entity && parentOf(chunk.node)) opened = chunk.node;
    for (const [, boundary] of chunk.value.toString().matchAll(CLOSING_BOUNDARY)) closed.add(boundary);
  });
  try {
    await finished(splitter.end(bytes));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EMAXLEN') throw error;
    return { entities, isOverLimit: true };
  }
  for (const { part } of entities.values()) part.isClosed = closed.has(part.parameters.boundary?.trimEnd());
  return { entities, isOverLimit: false };
}

/** With no blank line after the header of a part, the splitter takes the start of its body for more header. */
function withoutBody(node: MimeNode, raw: Buffer): { head: MimeNode; body: Buffer } {
  const text = raw.toString('latin1');
  const at = node.parentNode && !node.multipart ? text.search(NO_FIELD) : -1;
  if (at < 0 || /^content-[\w-]+:/im.test(text.slice(at))) return { head: node, body: Buffer.alloc(0) };
  const head = new Entity(node.parentNode);
  head.addHeaderChunk(raw.subarray(0, at));
  head.parseHeaders();
  return { head, body: raw.subarray(at) };
}

function partOf(
  node: MimeNode | undefined,
  path: string,
  parent: Part | undefined,
  place: Pick<RawPart, 'file' | 'start'>,
): Part {
  const declared = field(node, 'Content-Type');
  const contentId = field(node, 'Content-ID');
  const location = field(node, 'Content-Location');
  // RFC 2046 §5.1.5: in a digest, a part with no type is a message.
  const isDigested = declared === undefined && parent?.contentType === 'multipart/digest';
  return {
    path,
    parent,
    children: [],
    contentType: isDigested ? 'message/rfc822' : mediaTypeOf(node),
    parameters: libmime.parseHeaderValue(declared ?? '', { stripComments: true }).params,
    disposition: node?.disposition || undefined,
    filename: node?.filename || undefined,
    contentId,
    cid: (contentId && idOf(contentId)) || undefined,
    // RFC 2557 §4.4: a long URL is folded, and an unusual one is encoded.
    location: location && libmime.decodeWords(location.replace(/\s+/g, '')),
    source: {
      ...place,
      lines: (node?.headers ? node.headers.getList() : []).map(({ line }) => line),
      encoding: node?.encoding || '',
    },
    content: Buffer.alloc(0),
  };
}

/** RFC 2045 §5.2: a type that cannot be read means plain text, though not for what is called a file. */
function mediaTypeOf(node: MimeNode | undefined): string {
  const declared = node?.contentType || 'text/plain';
  const isFile = Boolean(node?.filename) || node?.disposition === 'attachment';
  return /^[^\s,/]+\/[^\s,]+/.exec(declared)?.[0] ?? (isFile ? declared : 'text/plain');
}

function field(node: MimeNode | undefined, name: string): string | undefined {
  const headers = node?.headers || undefined;
  return headers?.hasHeader(name) ? headers.getFirst(name) : undefined;
}
