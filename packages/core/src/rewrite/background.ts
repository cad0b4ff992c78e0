import { attributeText } from '../scan/attribute-text.js';
import type { Cascade } from '../scan/cascade.js';
import { asDeclaration, type Declaration, statements } from '../scan/css.js';
import { type Attribute, attributeOf, type Element, isElement, type Span } from '../scan/document.js';
import { LONGHANDS, longhandsOf } from './background-shorthand.js';
import { escapeValue } from './edits.js';

/** The edits that take an element's one background image out of its `style`, and keep the rest of its look. */
export type Extraction = readonly (Span & { readonly text: string })[];

export function takesBackground({ name }: Element): boolean {
  return name === 'td' || name === 'th' || name === 'table' || name === 'body';
}

/** The table that fills a `div`, perhaps through other `div`s, as in an MJML section. */
export function wrappedTable(div: Element, html: string): Element | undefined {
  let inner: Element | undefined = div;
  for (let level = 0; inner?.name === 'div' && level < 4; level++) {
    const content: Span[] = inner.children.filter(
      (child) => isElement(child) || html.slice(child.start, child.end).trim(),
    );
    inner = content.length === 1 ? content.find(isElement) : undefined;
  }
  return inner?.name === 'table' ? inner : undefined;
}

/** Undefined when `background=` would not look the same. */
export function extractBackground(
  element: Element,
  style: Attribute,
  cascade: Cascade,
): Extraction | undefined {
  const { text, toSource } = attributeText(style);
  const declarations: Declaration[] = [];
  for (const statement of statements(text)) {
    // Braces are a template's, which may switch declarations on and off.
    if (/[{}]/.test(statement.terminator) || declarations.length > 50) return undefined;
    const declaration = /^background/i.test(statement.text) && asDeclaration(statement);
    if (declaration) declarations.push(declaration);
  }
  const setters = declarations.filter(setsImage);
  const winner = setters.findLast(({ important }) => important) ?? setters.at(-1);
  const url = winner?.urls[0]?.url;
  if (!winner || !url || setters.some(({ urls }) => urls.some((other) => other.url !== url)))
    return undefined;
  // An attribute loses to every stylesheet rule, where the inline style won.
  const rules = cascade.backgrounds(element).filter(({ important }) => winner.important || !important);
  if (rules.some(setsImage)) return undefined;

  const edits: Extraction[number][] = [];
  for (const declaration of setters) {
    const longhands = longhandsOf(declaration);
    if (!longhands || (declaration.property === 'background-image' && longhands.size > 0)) return undefined;
    if (declaration.property === 'background') {
      const overruled = [
        ...rules,
        ...declarations.filter((other) => declaration.important || other.start < declaration.start),
      ];
      // "initial", not "transparent": Outlook does not know it, and so keeps bgcolor as its fallback.
      for (const name of LONGHANDS) {
        const isSetElsewhere =
          overruled.some(
            (other) =>
              other !== declaration && (other.property === name || longhandsOfShorthand(other)?.has(name)),
          ) ||
          (name === 'background-color' && attributeOf(element, 'bgcolor'));
        if (isSetElsewhere && !longhands.has(name)) longhands.set(name, 'initial');
      }
    }
    const written = [...longhands]
      // MJML repeats each longhand after the shorthand.
      .filter(
        ([name]) =>
          declaration.important ||
          !declarations.some((other) => other.property === name && other.start > declaration.start),
      )
      .map(([name, value]) => `${name}:${value}${declaration.important ? ' !important' : ''}`)
      .join(';');
    const end = declaration.end + (written ? 0 : declaration.terminator.length);
    edits.push({ ...toSource({ start: declaration.start, end }), text: escapeValue(written, style.quote) });
  }
  return edits;
}

function setsImage({ property }: Declaration): boolean {
  return property === 'background' || property === 'background-image';
}

function longhandsOfShorthand(declaration: Declaration): Map<string, string> | undefined {
  return declaration.property === 'background' ? longhandsOf(declaration) : undefined;
}
