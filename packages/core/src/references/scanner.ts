import { tooManyElements } from '../common/limits.js';
import { isRemote } from '../common/url.js';
import { Rule, type Sheet } from '../css/sheet.js';
import type { Styles } from '../css/styles.js';
import type { CssUrl, Declaration } from '../css/syntax.js';
import { attributeText, type MappedText, plainText } from '../html/attribute-text.js';
import { type Attribute, attributeOf, type Element, keywords, rawText, type Span } from '../html/document.js';
import { candidates } from '../html/srcset.js';
import { isPlaceholder, isSurePlaceholder } from '../template/tags.js';
import { isForced, type Reference, type Role, type Target, targetOf } from './reference.js';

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

/** Where some CSS stands. `source` is the HTML or the loaded file, as written. */
interface CssPlace extends Pick<Reference, 'element' | 'attribute' | 'sheet'>, Pick<MappedText, 'toSource'> {
  readonly source: string;
}

/** Finds references, in source order. */
export class Scanner {
  #count = 0;

  constructor(
    private readonly styles: Styles,
    private readonly limit: number,
    private readonly isFile: (url: string, sheet: Reference | undefined) => boolean = () => false,
  ) {}

  inDocument(elements = this.styles.document.elements): Reference[] {
    const { html } = this.styles.document;
    const found: Reference[] = [];
    for (const element of elements) {
      for (const attribute of element.attributes) {
        const role = roleOf(element, attribute);
        if (role === 'css') {
          const place = { element, attribute, source: html, toSource: attributeText(attribute).toSource };
          for (const declaration of this.styles.inline(attribute))
            this.#inDeclaration(found, declaration, place);
        } else if (role && attribute.name.endsWith('srcset')) this.#inSrcset(found, role, element, attribute);
        else if (role) {
          const { valueStart: start, raw } = attribute;
          const url = attribute.value.trim();
          const target = this.#targetOf(url, element);
          this.#add(found, { role, url, target, start, end: start + raw.length, element, attribute });
        }
      }
      if (element.name !== 'style') continue;
      const { start, end } = rawText(element);
      if (!MAY_HOLD_URL.test(html.slice(start, end))) continue;
      const { toSource } = plainText('', start);
      this.#inSheet(found, this.styles.sheetOf(element), { element, source: html, toSource });
    }
    return found;
  }

  /** Adds the stylesheet that a link or an `@import` loaded to the styles, and gives it with its references. */
  inLoadedSheet(css: string, link: Reference): { sheet: Sheet; references: Reference[] } {
    const sheet = this.styles.addSheet(link.rule ?? link.element, css);
    const references: Reference[] = [];
    this.#inSheet(references, sheet, {
      element: link.element,
      sheet: link,
      source: css,
      toSource: (span) => span,
    });
    return { sheet, references };
  }

  #add(found: Reference[], reference: Reference): void {
    if (++this.#count > this.limit) throw tooManyElements('references', this.limit);
    found.push(reference);
  }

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
    for (const { start, end, density, width, next } of candidates(text)) {
      const extent = toSource({ start, end: next });
      const url = text.slice(start, end);
      const target = this.#targetOf(url, element);
      this.#add(found, {
        role,
        url,
        target,
        ...toSource({ start, end }),
        element,
        attribute,
        density,
        width,
        extent,
      });
    }
  }

  #inSheet(found: Reference[], { css, statements }: Sheet, place: CssPlace): void {
    for (const statement of statements) {
      const [first] = statement.urls;
      if (!first) continue;
      if (!(statement instanceof Rule)) this.#inDeclaration(found, statement, place, statement.rule);
      else {
        const conditions = css.slice(first.token.end, statement.end).replace(/;$/, '').trim();
        const extent = place.toSource(statement);
        this.#add(found, {
          ...this.#inCss(first, place),
          role: 'stylesheet',
          rule: statement,
          extent,
          conditions,
        });
      }
    }
  }

  #inDeclaration(found: Reference[], declaration: Declaration, place: CssPlace, rule?: Rule): void {
    if (declaration.urls.length === 0 || NOT_AN_IMAGE.test(declaration.text)) return;
    const fontFace = rule?.definition?.atName === 'font-face' ? rule.definition : undefined;
    for (const url of declaration.urls) {
      const extent = place.toSource(fontFace ?? url.token);
      this.#add(found, {
        ...this.#inCss(url, place),
        role: fontFace ? 'font' : 'css',
        declaration,
        rule,
        extent,
      });
    }
  }

  #inCss(written: CssUrl, { element, attribute, sheet, source, toSource }: CssPlace) {
    const { quoteAt } = written;
    const url = written.url.trim();
    const { start, end } = toSource(written);
    const mark = toSource({ start: quoteAt ?? 0, end: quoteAt === undefined ? 0 : quoteAt + 1 });
    const quote = source.slice(mark.start, mark.end);
    return { url, target: this.#targetOf(url, element, sheet), start, end, element, attribute, sheet, quote };
  }
}

function roleOf(element: Element, { name, raw }: Attribute): Role | undefined {
  if (name === 'style')
    return (raw.includes('(') || raw.includes('&')) && MAY_HOLD_URL.test(raw) ? 'css' : undefined;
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
