import { attributeText, type MappedText } from '../html/attribute-text.js';
import type { Attribute } from '../html/document.js';
import { setsImage } from './background-shorthand.js';
import { asDeclaration, type Declaration, statements } from './statements.js';

const MAX_DECLARATIONS = 50;
/** `{{colour}}` or `${colour}`, but not `{{#if}}`, `{{else}}` and the like. */
const VALUE_TAG = /\{\{(?!\s*(?:if|else|end|range|with)\b)[\w\s.|'"]{1,200}\}\}|\$\{[\w.]{1,200}\}/g;
/** What stands for each character of such a tag. It is in no valid value. */
const UNKNOWN = '$';

export interface InlineBackground extends Pick<MappedText, 'toSource'> {
  /** Those of `background` and its longhands. */
  readonly declarations: readonly Declaration[];
  /** Those of them that set the image. */
  readonly setters: readonly Declaration[];
  /** The setter that takes effect. */
  readonly winner: Declaration | undefined;
}

/** What a `style` attribute says of the background. Undefined when a template may switch declarations on and off. */
export function inlineBackground(style: Attribute): InlineBackground | undefined {
  const { text, toSource } = attributeText(style);
  const css = text.includes('{') ? text.replace(VALUE_TAG, ({ length }) => UNKNOWN.repeat(length)) : text;
  const declarations: Declaration[] = [];
  for (const statement of statements(css)) {
    const isTemplated = /[{}]/.test(statement.terminator) || statement.text.startsWith(UNKNOWN);
    if (isTemplated || declarations.length > MAX_DECLARATIONS) return undefined;
    const declaration = /^background/i.test(statement.text) && asDeclaration(statement);
    if (declaration) declarations.push(declaration);
  }
  const setters = declarations.filter(setsImage);
  const winner = setters.findLast(({ important }) => important) ?? setters.at(-1);
  return { declarations, setters, winner, toSource };
}
