import { LONGHANDS, longhandsOf } from '../../css/background-shorthand.js';
import type { Cascade } from '../../css/cascade.js';
import { pixels, styleValue } from '../../css/inline-style.js';
import { asDeclaration, type Declaration, statements } from '../../css/statements.js';
import { attributeText } from '../../html/attribute-text.js';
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
import type { Extraction } from '../resolution.js';
import type { UrlWriter } from '../url-writer.js';

/** A height or a padding that is not zero. */
const ROOM_AROUND = /(?:^|;)\s*(?:(?:min-)?height|padding[a-z-]*)\s*:[^;]*[1-9]/i;
const MAX_DECLARATIONS = 50;

export function takesBackground({ name }: Element): boolean {
  return name === 'td' || name === 'th' || name === 'table' || name === 'body';
}

/** The table in a `div`, perhaps through other `div`s, as in an MJML section. Undefined when it leaves room around it. */
export function wrappedTable(div: Element, html: string): Element | undefined {
  let inner: Element | undefined = div;
  for (let level = 0; inner?.name === 'div' && level < 4; level++) {
    if (ROOM_AROUND.test(attributeValue(inner, 'style') ?? '')) return undefined;
    const content: Span[] = inner.children.filter(
      (child) => isElement(child) || html.slice(child.start, child.end).trim(),
    );
    inner = content.length === 1 ? content.find(isElement) : undefined;
  }
  if (inner?.name !== 'table') return undefined;
  const width = styleValue(inner, 'width') ?? attributeValue(inner, 'width') ?? '100%';
  const room =
    pixels(styleValue(div, 'max-width')) ?? pixels(styleValue(div, 'width')) ?? Number.POSITIVE_INFINITY;
  return width === '100%' || (pixels(width) ?? 0) >= room ? inner : undefined;
}

/** Undefined when `background=` would not look the same. */
export function extractBackground(
  element: Element,
  style: Attribute,
  cascade: Cascade,
): Extraction | undefined {
  const { text, toSource } = attributeText(style);
  const declarations = backgroundDeclarations(text) ?? [];
  const setters = declarations.filter(setsImage);
  const winner = setters.findLast(({ important }) => important) ?? setters.at(-1);
  const url = winner?.urls[0]?.url;
  if (!winner || !url || setters.some(({ urls }) => urls.some((other) => other.url !== url)))
    return undefined;
  // An attribute loses to every stylesheet rule, where the inline style won.
  const rules = cascade
    .rulesFor(element, 'background')
    ?.map(({ declaration }) => declaration)
    .filter(({ important }) => winner.important || !important);
  if (!rules || rules.some(setsImage)) return undefined;

  const edits: Extraction[number][] = [];
  for (const declaration of setters) {
    const text = withoutImage(declaration, declarations, rules, element);
    if (text === undefined) return undefined;
    const end = declaration.end + (text ? 0 : declaration.terminator.length);
    // An empty value with no quotes would swallow the next attribute.
    const written = escapeValue(text, style.quote) || (style.quote ? '' : ';');
    edits.push({ ...toSource({ start: declaration.start, end }), text: written });
  }
  return edits;
}

function backgroundDeclarations(css: string): Declaration[] | undefined {
  const declarations: Declaration[] = [];
  for (const statement of statements(css)) {
    // Braces are a template's, which may switch declarations on and off.
    if (/[{}]/.test(statement.terminator) || declarations.length > MAX_DECLARATIONS) return undefined;
    const declaration = /^background/i.test(statement.text) && asDeclaration(statement);
    if (declaration) declarations.push(declaration);
  }
  return declarations;
}

/** The longhands that do all that a declaration did, apart from setting the image. */
function withoutImage(
  declaration: Declaration,
  inline: readonly Declaration[],
  rules: readonly Declaration[],
  element: Element,
) {
  const { property, important, start } = declaration;
  const longhands = longhandsOf(declaration);
  if (property === 'background-image') return longhands?.size === 0 ? '' : undefined;
  if (!longhands) return undefined;

  const overruled = [
    ...rules,
    ...inline.filter((other) => other !== declaration && (important || other.start < start)),
  ];
  const reset = new Set(overruled.flatMap(longhandsSetBy));
  if (attributeOf(element, 'bgcolor')) reset.add('background-color');
  // Not "transparent", which would take Outlook's fallback colour away.
  for (const name of LONGHANDS) if (reset.has(name) && !longhands.has(name)) longhands.set(name, 'initial');

  // MJML repeats each longhand after the shorthand.
  const isRepeated = (name: string, value: string) =>
    !important &&
    inline.some((other) => other.start > start && other.property === name && other.value === value);
  return [...longhands]
    .filter(([name, value]) => !isRepeated(name, value))
    .map(([name, value]) => `${name}:${value}${important ? ' !important' : ''}`)
    .join(';');
}

function setsImage({ property }: Declaration): boolean {
  return property === 'background' || property === 'background-image';
}

function longhandsSetBy(declaration: Declaration): string[] {
  if (declaration.property !== 'background') return [declaration.property.replace(/-[xy]$/, '')];
  return [...(longhandsOf(declaration)?.keys() ?? [])];
}

/**
 * Thunderbird shows a cid in `background=`, but not in CSS, and the CSS would win.
 * Gives the references that this settles.
 */
export function moveBackground(
  element: Element,
  references: readonly Reference[],
  edits: Edits,
  urls: UrlWriter,
): Reference[] {
  const inStyle = references.filter(({ role }) => role === 'css');
  const [reference] = inStyle;
  const resolution = reference && urls.resolutions.get(reference);
  if (!reference || resolution?.type !== 'part' || !resolution.extraction) return [];
  for (const edit of resolution.extraction) edits.replace(edit, edit.text);
  if (!takesBackground(element)) return inStyle;
  edits.setAttribute(element, 'background', urls.use(resolution.part, reference));
  return [...inStyle, ...references.filter(({ attribute }) => attribute?.name === 'background')];
}
