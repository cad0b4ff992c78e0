import { Parser } from '@mailinlay/core/internal-parser';
import type { Review } from './review.js';
import { excerpt, linked, tooComplex, Unsupported } from './unsupported.js';

export interface Element {
  name: string;
  attribs: Record<string, string>;
  readonly parent: Element | undefined;
  readonly children: (Element | string)[];
}

const MAX_DEPTH = 200;
const MAX_ELEMENTS = 200_000;
const MAX_ENTITY_TEXT = 10_000_000;
const STEPS_FOR_NAMESPACE = 20;

const NAMESPACES = new Map([
  ['http://www.w3.org/2000/svg', ''],
  ['http://www.w3.org/1999/xlink', 'xlink:'],
  ['http://www.w3.org/1999/xhtml', 'html:'],
]);

/** The root element. Names of SVG have no prefix, and those of XLink and HTML have `xlink:` and `html:`. */
export function readSvg(content: Buffer, review: Review): Element {
  const root = parse(withoutDoctype(decode(content).replace(/\r\n?/g, '\n')), review);
  // A browser wants both declared, but there is no doubt what is meant.
  const implied = new Map(Object.entries({ xmlns: '', 'xmlns:xlink': 'xlink:', 'xmlns:xml': 'xml:' }));
  if (root?.name !== 'svg') implied.set('xmlns', 'other:');
  if (root) resolveNames(root, implied, review);
  if (root?.name !== 'svg')
    throw new Unsupported('the wrong namespace', 'Give it xmlns="http://www.w3.org/2000/svg".');
  return root;
}

/** XML 1.0 §F.1: by the byte-order mark, or else by the declaration. */
function decode(content: Buffer): string {
  const head = content.toString('latin1', 0, 200);
  if (/^(?:\xff\xfe|<\0)/.test(head)) return new TextDecoder('utf-16le').decode(content);
  if (/^(?:\xfe\xff|\0<)/.test(head)) return new TextDecoder('utf-16be').decode(content);
  // A declaration that can be read as single bytes is not in UTF-16, whatever it says.
  const label = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf-16)([^"']+)/i.exec(head)?.[1] ?? 'utf-8';
  try {
    // Unless it streams, Node 20 takes windows-1252 for Latin-1.
    return new TextDecoder(label).decode(content, { stream: true });
  } catch {
    throw new Unsupported(`the encoding ${excerpt(label)}`, 'Save it as UTF-8.');
  }
}

const DOCTYPE = /^((?:\s|<\?(?:(?!\?>).)*\?>|<!--(?:(?!-->).)*-->)*)<!DOCTYPE[^>[]*(?:\[(.*?)\]\s*)?>/s;
const DECLARATION =
  /\s+|<!--.*?-->|<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)'|(?:SYSTEM|PUBLIC)\s[^>]*)\s*>|(.{1,60})/gs;
const ENTITY = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|&(?!(?:amp|lt|gt|quot|apos);)([\w.:-]+);/gs;
/** How far into the text a DOCTYPE is looked for. */
const PROLOG_LENGTH = 200_000;

/** Illustrator declares namespaces and styles as entities. One that names a file is empty, as in a browser. */
function withoutDoctype(text: string): string {
  const [prolog = '', beforeDoctype = '', subset = ''] = DOCTYPE.exec(text.slice(0, PROLOG_LENGTH)) ?? [];
  const entities = new Map<string, string>();
  for (const [, name, double, single, other] of subset.matchAll(DECLARATION)) {
    if (other) throw new Unsupported(`${excerpt(other)} in its DOCTYPE`);
    if (name && !entities.has(name)) entities.set(name, double ?? single ?? '');
  }
  let added = 0;
  const expand = (source: string, depth: number): string =>
    source.replace(ENTITY, (match, name: string | undefined) => {
      if (!name) return match;
      const value = entities.get(name);
      if (value === undefined)
        throw new Unsupported(`the undeclared entity ${excerpt(match)}`, 'Write the character itself.');
      added += value.length + match.length;
      if (added > MAX_ENTITY_TEXT || depth > MAX_DEPTH) throw tooComplex('entities that multiply');
      return expand(value, depth + 1);
    });
  return beforeDoctype + expand(text.slice(prolog.length), 0);
}

function parse(text: string, review: Review): Element | undefined {
  const open: Element[] = [];
  let root: Element | undefined;
  let [count, isAtEnd] = [0, false];
  const parser = new Parser(
    {
      onopentag(name, attribs) {
        if (open.length >= MAX_DEPTH) throw tooComplex(`elements nested over ${MAX_DEPTH} deep`);
        if (++count > MAX_ELEMENTS) throw tooComplex(`over ${MAX_ELEMENTS} elements`);
        const element = { name, attribs, parent: open.at(-1), children: [] };
        element.parent?.children.push(element);
        root ??= element;
        open.push(element);
      },
      ontext(piece) {
        // An entity comes as a piece of its own.
        const { children = [] } = open.at(-1) ?? {};
        children.push(typeof children.at(-1) === 'string' ? `${children.pop()}${piece}` : piece);
      },
      onclosetag(name, isImplied) {
        const isEmptyTag = text.startsWith('/>', parser.endIndex - 1);
        if (isImplied && (!isEmptyTag || isAtEnd)) throw new Error(`<${name}> is never closed`);
        open.pop();
      },
      onprocessinginstruction(name) {
        if (name === '?xml-stylesheet') review.doubt(linked('an <?xml-stylesheet?>'));
      },
    },
    { xmlMode: true },
  );
  parser.write(text);
  isAtEnd = true;
  parser.end();
  return root;
}

function resolveNames(element: Element, outer: ReadonlyMap<string, string>, review: Review): void {
  const attributes = Object.entries(element.attribs);
  const declared = attributes
    .filter(([name]) => name === 'xmlns' || name.startsWith('xmlns:'))
    .map(([name, uri]) => [name, NAMESPACES.get(uri) ?? 'other:'] as const);
  if (declared.length > 0) review.spend(STEPS_FOR_NAMESPACE * outer.size, 'a great many namespaces');
  const scope = declared.length > 0 ? new Map([...outer, ...declared]) : outer;
  const resolve = (name: string, unprefixed = '') => {
    const [prefix, local] = name.split(':');
    return local ? `${scope.get(`xmlns:${prefix}`) ?? 'other:'}${local}` : unprefixed + name;
  };
  element.name = resolve(element.name, scope.get('xmlns'));
  element.attribs = Object.fromEntries(attributes.map(([name, value]) => [resolve(name), value]));
  for (const child of childrenOf(element)) resolveNames(child, scope, review);
}

export function childrenOf(element: Element): Element[] {
  return element.children.filter(isElement);
}

export function isElement(node: Element | string): node is Element {
  return typeof node !== 'string';
}

/** The element and all that it holds, in document order. */
export function allElements(element: Element, found: Element[] = []): Element[] {
  found.push(element);
  for (const child of childrenOf(element)) allElements(child, found);
  return found;
}
