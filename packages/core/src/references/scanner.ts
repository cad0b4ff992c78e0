import { tooManyElements } from '../common/limits.js';
import { isRemote } from '../common/url.js';
import { statements } from '../css/statements.js';
import { attributeText, type MappedText, plainText } from '../html/attribute-text.js';
import {
  type Attribute,
  attributeOf,
  type Document,
  type Element,
  keywords,
  rawText,
  type Span,
} from '../html/document.js';
import { candidates } from '../html/srcset.js';
import { isForced } from './left-alone.js';
import { isPlaceholder, isSurePlaceholder } from './placeholder.js';
import { type Reference, type Role, type Target, targetOf } from './reference.js';

const IMAGE_ATTRIBUTES = new Map<string, readonly string[]>([
  ['img', ['src']],
  ['image', ['href', 'xlink:href', 'src']],
  ['video', ['poster']],
  ['v:fill', ['src']],
  ['v:image', ['src']],
  ['v:imagedata', ['src']],
]);
const MAY_HOLD_URL = /url\(|image-set\(|@import|&(?:#0*40|#x0*28|lpar)/i;
/** Their `url()` names something, or loads a script or a part of a Word document. */
const NOT_AN_IMAGE =
  /^(?:@|mso-|[*_]?(?:-ms-)?behavior\s*:|-moz-binding\s*:|(?:-webkit-)?(?:filter|clip-path)\s*:)/i;
const COLOUR = /^(?:none|transparent|white|black|[\da-f]{6}|rgba?\(.*\))$/i;

/** Finds references, in source order. */
export class Scanner {
  #found = 0;
  /** The text of each stylesheet that has been scanned, by its link. */
  readonly sheets = new Map<Reference, string>();

  constructor(
    private readonly limit: number,
    private readonly isFile: (url: string, sheet: Reference | undefined) => boolean = () => false,
  ) {}

  inDocument({ html, elements }: Document): Reference[] {
    const found: Reference[] = [];
    for (const element of elements) {
      for (const attribute of element.attributes) {
        const role = roleOf(element, attribute);
        if (role === 'css') this.#inCss(found, html, attributeText(attribute), { element, attribute });
        else if (role && attribute.name.endsWith('srcset')) this.#inSrcset(found, role, element, attribute);
        else if (role) {
          this.#count();
          const { valueStart: start, raw } = attribute;
          const url = attribute.value.trim();
          found.push({
            role,
            url,
            target: this.#targetOf(url, element),
            start,
            end: start + raw.length,
            element,
            attribute,
          });
        }
      }
      if (element.name !== 'style') continue;
      const { start, end } = rawText(element);
      const css = html.slice(start, end);
      if (MAY_HOLD_URL.test(css)) this.#inCss(found, html, plainText(css, start), { element });
    }
    return found;
  }

  inSheet(css: string, sheet: Reference): Reference[] {
    this.sheets.set(sheet, css);
    const found: Reference[] = [];
    this.#inCss(found, css, plainText(css, 0), { element: sheet.element, sheet });
    return found;
  }

  readonly #count = (): void => {
    if (++this.#found > this.limit) throw tooManyElements('references', this.limit);
  };

  /** What only looks like a template's tag is a resource if there is such a file, or if its author says so. */
  #targetOf(url: string, element: Element, sheet?: Reference): Target {
    const target = targetOf(url);
    if (target !== 'placeholder' || /^(?:cid:|#)/i.test(url)) return target;
    const isMeant = isForced(element) && (isRemote(url) || !isSurePlaceholder(url));
    return isMeant || this.isFile(url, sheet) ? 'resource' : target;
  }

  #inSrcset(found: Reference[], role: Role, element: Element, attribute: Attribute): void {
    const { text, toSource } = attributeText(attribute);
    // A template tag may hold spaces and commas, so the list cannot be cut up.
    const isTag = ({ start, end }: Span) => this.#targetOf(text.slice(start, end), element) === 'placeholder';
    if (isPlaceholder(text) && (isSurePlaceholder(text) || [...candidates(text.slice(0, 4096))].some(isTag)))
      return;
    for (const { start, end, density, next } of candidates(text)) {
      this.#count();
      const extent = toSource({ start, end: next });
      const url = text.slice(start, end);
      found.push({
        role,
        url,
        target: this.#targetOf(url, element),
        ...toSource({ start, end }),
        element,
        attribute,
        density,
        extent,
      });
    }
  }

  #inCss(
    found: Reference[],
    source: string,
    { text, toSource }: MappedText,
    { element, attribute, sheet }: Pick<Reference, 'element' | 'attribute' | 'sheet'>,
  ): void {
    let fontFace: { start: number; end: number } | undefined;
    for (const statement of statements(text, this.#count)) {
      const { terminator, urls } = statement;
      const whole = toSource({ start: statement.start, end: statement.end + terminator.length });
      const isImport = !attribute && terminator !== '{' && /^@import/i.test(statement.text);
      if (urls.length > 0 && (isImport || !NOT_AN_IMAGE.test(statement.text))) {
        for (const written of isImport ? urls.slice(0, 1) : urls) {
          const { quoteAt, token } = written;
          const url = written.url.trim();
          const { start, end } = toSource(written);
          const mark = toSource({ start: quoteAt ?? 0, end: quoteAt === undefined ? 0 : quoteAt + 1 });
          const importRule = terminator === '}' ? toSource(statement) : whole;
          found.push({
            role: isImport ? 'stylesheet' : fontFace ? 'font' : 'css',
            url,
            target: this.#targetOf(url, element, sheet),
            start,
            end,
            element,
            attribute,
            sheet,
            quote: source.slice(mark.start, mark.end),
            extent: isImport ? importRule : (fontFace ?? toSource(token)),
            conditions: isImport ? text.slice(token.end, statement.end).trim() : undefined,
          });
        }
      }
      // The rule's end is known only after its URLs, which share this span.
      if (fontFace) fontFace.end = whole.end;
      if (terminator === '}') fontFace = undefined;
      else if (terminator === '{' && !fontFace && /^@font-face/i.test(statement.text))
        fontFace = { ...whole };
    }
  }
}

function roleOf(element: Element, { name, raw }: Attribute): Role | undefined {
  if (name === 'style') return MAY_HOLD_URL.test(raw) ? 'css' : undefined;
  // A colour in background= is a common slip for bgcolor=.
  if (name === 'background') return COLOUR.test(raw) ? undefined : 'image';
  if (IMAGE_ATTRIBUTES.get(element.name)?.includes(name)) return 'image';
  if (element.name === 'input')
    return name === 'src' && keywords(element, 'type')[0] === 'image' ? 'image' : undefined;
  if (name === 'srcset')
    return element.name === 'img' ? 'srcset' : element.name === 'source' ? 'source' : undefined;
  if (element.name !== 'link' || (name !== 'href' && name !== 'imagesrcset')) return undefined;
  const rel = keywords(element, 'rel');
  if (rel.includes('preload') && keywords(element, 'as')[0] === 'image') return 'preload';
  const isActive =
    rel.includes('stylesheet') && !rel.includes('alternate') && !attributeOf(element, 'disabled');
  return name === 'href' && isActive ? 'stylesheet' : undefined;
}
