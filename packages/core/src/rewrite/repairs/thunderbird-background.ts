import { inStyle, type Styles, topicOf } from '../../css/styles.js';
import type { Declaration } from '../../css/syntax.js';
import { backgroundLonghands, pixels, setsImage } from '../../css/values.js';
import {
  type Attribute,
  attributeOf,
  attributeValue,
  type Element,
  isElement,
  type Span,
} from '../../html/document.js';
import { type Edits, escapeValue } from '../../html/edits.js';
import type { Reference } from '../../references/reference.js';
import type { Extraction, Replacement } from '../resolution.js';
import type { UrlWriter } from '../url-writer.js';
import { repeatBodyBackground } from './roundcube-body.js';
import { inlineBackground } from './thunderbird-css-image.js';

// Thunderbird shows a cid in `background=`, but not in CSS, and the CSS would win. So the image moves there.

/** A height or a padding that is not zero. */
const ROOM_AROUND = /(?:^|;)\s*(?:(?:min-)?height|padding[a-z-]*)\s*:[^;]*[1-9]/i;

export function takesBackground({ name }: Element): boolean {
  return name === 'td' || name === 'th' || name === 'table' || name === 'body';
}

/** The table in a `div`, perhaps through other `div`s, as in an MJML section. Undefined when it leaves room around it. */
export function wrappedTable(div: Element, styles: Styles): Element | undefined {
  const { html } = styles.document;
  let inner: Element | undefined = div;
  for (let level = 0; inner?.name === 'div' && level < 4; level++) {
    if (ROOM_AROUND.test(attributeValue(inner, 'style') ?? '')) return undefined;
    const content: Span[] = inner.children.filter(
      (child) => isElement(child) || html.slice(child.start, child.end).trim(),
    );
    inner = content.length === 1 ? content.find(isElement) : undefined;
  }
  if (inner?.name !== 'table') return undefined;
  const width = styles.value(inner, 'width', inStyle) ?? attributeValue(inner, 'width') ?? '100%';
  const room =
    pixels(styles.value(div, 'max-width', inStyle)) ??
    pixels(styles.value(div, 'width', inStyle)) ??
    Number.POSITIVE_INFINITY;
  return width === '100%' || (pixels(width) ?? 0) >= room ? inner : undefined;
}

/** For the image in an element's `style`. Undefined when `background=` would not look the same. */
export function extractBackground(
  element: Element,
  style: Attribute,
  styles: Styles,
): Extraction | undefined {
  const background = inlineBackground(style, styles);
  const url = background?.winner?.urls[0]?.url;
  if (!background?.winner || !url) return undefined;
  const { declarations, setters, winner, toSource } = background;
  if (setters.some(({ urls }) => urls.some((other) => other.url !== url))) return undefined;
  // An attribute loses to every stylesheet rule, where the inline style won.
  const rules = backgroundRules(element, styles)
    .map(({ declaration }) => declaration)
    .filter(({ important }) => winner.important || !important);
  if (rules.some(setsImage)) return undefined;

  const edits: Replacement[] = [];
  for (const setter of setters) {
    const { start, end, important, terminator } = setter;
    const overruled = declarations.filter((other) => other !== setter && (important || other.start < start));
    const longhands = withoutImage(
      setter,
      [...rules, ...overruled],
      attributeOf(element, 'bgcolor') !== undefined,
    );
    if (!longhands) return undefined;
    // MJML repeats each longhand after the shorthand.
    const isRepeated = (longhand: string) =>
      declarations.some((other) => other.start > start && `${other.property}:${other.value}` === longhand);
    const text = longhands.filter((each) => !isRepeated(each)).join(';');
    // An empty value with no quotes would swallow the next attribute.
    const written = escapeValue(text, style.quote) || (style.quote ? '' : ';');
    edits.push({ ...toSource({ start, end: end + (text ? 0 : terminator.length) }), text: written });
  }
  return { edits, cells: takesBackground(element) ? [element] : [] };
}

/** Carries out the moves that were planned, for a `style` or a sheet. Gives the references that this settles. */
export function moveBackgrounds(
  references: readonly Reference[],
  edits: Edits,
  urls: UrlWriter,
): Reference[] {
  const { markup } = urls;
  const done = new Set<Extraction>();
  return references.filter((reference) => {
    const resolution = urls.resolutions.get(reference);
    if (!markup || resolution?.type !== 'part' || !resolution.extraction) return false;
    const { extraction, part } = resolution;
    if (done.has(extraction)) return true;
    done.add(extraction);
    for (const edit of extraction.edits) edits.replace(edit, edit.text);
    for (const cell of extraction.cells) {
      const cidUrl = urls.use(part, reference);
      markup.edits.setAttribute(cell, 'background', cidUrl);
      if (cell.name === 'body') repeatBodyBackground(cell, cidUrl, markup);
    }
    return true;
  });
}

/** Tells a reference in a `background=` that a move will write over. */
export function overwriteDetector({ resolutions }: UrlWriter): (reference: Reference) => boolean {
  const cells = new Set<Element>();
  for (const [{ role }, each] of resolutions)
    if (role === 'css' && each.type === 'part')
      for (const cell of each.extraction?.cells ?? []) cells.add(cell);
  return ({ element, attribute }) => attribute?.name === 'background' && cells.has(element);
}

/** What the `background` shorthand resets when it does not say them. */
const LONGHANDS = ['color', 'position', 'size', 'repeat', 'attachment', 'origin', 'clip'].map(
  (name) => `background-${name}`,
);

/**
 * The longhands that do all that a declaration did, apart from setting the image. A shorthand also
 * resets what it does not say: that matters where `others`, or a `bgcolor`, say it.
 */
export function withoutImage(
  declaration: Declaration,
  others: readonly Declaration[],
  hasColour: boolean,
): string[] | undefined {
  const longhands = backgroundLonghands(declaration);
  if (declaration.property === 'background-image') return longhands?.size === 0 ? [] : undefined;
  if (!longhands) return undefined;
  const reset = new Set(others.flatMap(longhandsSetBy));
  if (hasColour) reset.add('background-color');
  // Not "transparent", which would take Outlook's fallback colour away.
  for (const name of LONGHANDS) if (reset.has(name) && !longhands.has(name)) longhands.set(name, 'initial');
  return [...longhands].map(
    ([name, value]) => `${name}:${value}${declaration.important ? ' !important' : ''}`,
  );
}

function longhandsSetBy(declaration: Declaration): string[] {
  if (declaration.property !== 'background') return [declaration.property.replace(/-[xy]$/, '')];
  return [...(backgroundLonghands(declaration)?.keys() ?? LONGHANDS)];
}

const BACKGROUND = topicOf(
  'background',
  'background-image',
  'background-position-x',
  'background-position-y',
  ...LONGHANDS,
);

export function backgroundRules(element: Element, styles: Styles) {
  return styles.cascade(element, BACKGROUND).filter(({ rule }) => rule);
}
