import { unescape as percentDecode } from 'node:querystring';
import { decodeHTMLAttribute } from 'entities/decode';
import { type Element, rawText, type Span } from '../html/document.js';
import { isPlaceholder } from '../template/tags.js';
import { scanHtml } from './scan-html.js';

export interface MissingPart {
  readonly cid: string;
  readonly offset: number;
}

export interface CidUses {
  readonly used: Set<string>;
  /** The first reference to each cid that is not among those given. */
  readonly missing: readonly MissingPart[];
}

interface CidReference extends Span {
  readonly url: string;
}

const HASH_LENGTH = 32;
const OWN_LENGTH = HASH_LENGTH + '@inline'.length;
const SCHEME = /cid[:&]/gi;
/** Asking for more attributes, even none, makes the parser read every conditional comment. */
const WHOLE_DOCUMENT = { limit: Number.POSITIVE_INFINITY, attributes: new Set<string>() };

/** Whether `embed` made this cid from a part's bytes. */
export function isOwnCid(cid: string): boolean {
  return /^[\da-f]{32}@inline$/.test(cid);
}

/** Says which of these cids the HTML uses. In doubt, one counts as used. */
export function findCids(html: string, cids: ReadonlySet<string>): CidUses {
  const used = new Set<string>();
  let needsScan = false;
  // Our own cids need no escaping, so HTML that has no others is not parsed.
  for (const { index } of html.matchAll(SCHEME)) {
    const cid = html.slice(index + 4, index + 4 + OWN_LENGTH);
    if (cids.has(cid) && isOwnCid(cid)) used.add(cid);
    else needsScan = true;
  }
  for (const cid of cids) {
    if (used.has(cid)) continue;
    if (!isOwnCid(cid)) needsScan = true;
    // A sanitiser may have escaped its "@".
    else if (html.includes(cid.slice(0, HASH_LENGTH))) used.add(cid);
  }
  return { used, missing: needsScan ? scanForCids(html, cids, used) : [] };
}

/** Those of the cids that a text mentions in any spelling. It is for text that the scanner cannot read. */
export function mentionedIn(text: string, cids: Iterable<string>): string[] {
  const decoded = decodeHTMLAttribute(text);
  const spellings = [text, decoded, percentDecode(decoded)].map((each) => each.toLowerCase());
  return [...cids].filter((cid) => {
    const url = `cid:${cid.toLowerCase()}`;
    const endsThere = (rest: string, index: number) => index > 0 && !/^[\w.@-]/.test(rest);
    return spellings.some((spelling) => spelling.split(url).some(endsThere));
  });
}

/** Adds to `used`, and gives what is missing. */
function scanForCids(html: string, cids: ReadonlySet<string>, used: Set<string>): MissingPart[] {
  const { elements, references } = scanHtml(html, WHOLE_DOCUMENT);
  const found = [...references, ...elements.flatMap(linksOf)]
    .filter(({ url }) => /^cid:/i.test(url))
    .sort((a, b) => a.start - b.start);
  const answered: Span[] = [];
  const missing = new Map<string, number>();
  for (const reference of found) {
    const written = reference.url.slice(4);
    const cid = spellingsOf(written).find((each) => cids.has(each));
    if (cid !== undefined) {
      used.add(cid);
      answered.push(reference);
    } else if (isPlaceholder(written)) {
      // A template fills it in later, with any cid that starts as it does.
      const start = /^[\w.@-]*/.exec(written)?.[0] ?? '';
      for (const each of cids) if (!isOwnCid(each) && each.startsWith(start)) used.add(each);
    } else if (written && !missing.has(written)) missing.set(written, reference.start);
  }
  const others = [...cids].filter((cid) => !used.has(cid));
  if (others.length > 0)
    for (const cid of mentionedIn(markupBesides(answered, html, elements), others)) used.add(cid);
  return [...missing].map(([cid, offset]) => ({ cid, offset }));
}

/** The scanner knows what can be embedded, but a hyperlink, frame or sound may name a part too. */
function linksOf({ attributes }: Element): CidReference[] {
  return attributes
    .filter(({ name }) => name === 'href' || name === 'src')
    .map(({ value, valueStart, raw }) => ({
      url: value.trim(),
      start: valueStart,
      end: valueStart + raw.length,
    }));
}

/** RFC 2392 §2: the URL is the percent-encoded Content-ID. People also write it as it is, or with its brackets. */
function spellingsOf(written: string): string[] {
  const decoded = percentDecode(written);
  return [written, decoded, decoded.replace(/^<|>$/g, ''), percentDecode(written.replace(/#.*/s, ''))];
}

/** The tags and styles that hold a `cid:`, without the given spans. Prose and comments use no part. */
function markupBesides(spans: readonly Span[], html: string, elements: readonly Element[]): string {
  let rest = '';
  for (const { start, end } of spans) {
    if (start >= rest.length) rest += html.slice(rest.length, start).padEnd(end - rest.length);
  }
  rest += html.slice(rest.length);
  return elements
    .map((element) =>
      rest.slice(element.start, element.name === 'style' ? rawText(element).end : element.end),
    )
    .filter((markup) => markup.search(SCHEME) >= 0)
    .join('\n');
}
