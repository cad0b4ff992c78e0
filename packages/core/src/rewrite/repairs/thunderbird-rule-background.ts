import { Holds } from '../../css/sheet.js';
import type { Styles } from '../../css/styles.js';
import type { Declaration } from '../../css/syntax.js';
import { setsImage } from '../../css/values.js';
import { attributeOf, type Element } from '../../html/document.js';
import { elementsOfRule } from '../../references/left-alone.js';
import type { Reference } from '../../references/reference.js';
import { mayGainNames } from '../../references/unused-css.js';
import { isPlaceholder } from '../../template/tags.js';
import type { Extraction } from '../resolution.js';
import { backgroundRules, takesBackground, withoutImage } from './thunderbird-background.js';
import { inlineBackground } from './thunderbird-css-image.js';

/**
 * Plans to move the image of a stylesheet rule to the `background=` of each cell and table that the rule
 * selects. Its function gives undefined unless the cascade is sure to come out the same.
 */
export function ruleExtractor(
  styles: Styles,
  isFree: (cell: Element) => boolean,
): (reference: Reference) => Extraction | undefined {
  let mayChange: boolean | undefined;
  return (reference) => {
    const { rule, declaration, element, sheet } = reference;
    if (!rule || !declaration || !setsImage(declaration) || rule.atRules.length > 0) return undefined;
    if (styles.whenApplied(element) !== Holds.Always) return undefined;
    if (rule.selectors.some(({ hasState, isPseudoElement }) => isPseudoElement || hasState)) return undefined;
    const cells = elementsOfRule(reference, styles);
    if (cells.length === 0 || !cells.every((cell) => takesBackground(cell) && isFree(cell))) return undefined;
    mayChange ??= mayGainNames(styles.document);
    if (mayChange || isPlaceholder(rule.sheet.css)) return undefined;

    const others = cells.map((cell) => competitors(cell, declaration, styles));
    if (!others.every((each) => each !== undefined)) return undefined;
    const hasColour = cells.some((cell) => attributeOf(cell, 'bgcolor'));
    const text = withoutImage(declaration, [...new Set(others.flat())], hasColour)?.join(';');
    if (text === undefined) return undefined;
    const end = declaration.end + (!text && declaration.terminator === ';' ? 1 : 0);
    const offset = sheet ? 0 : element.end;
    return { edits: [{ start: offset + declaration.start, end: offset + end, text }], cells };
  };
}

/** The cell's other background declarations. Undefined if one of them would beat an attribute, and does not beat the rule. */
function competitors(cell: Element, declaration: Declaration, styles: Styles): Declaration[] | undefined {
  const style = attributeOf(cell, 'style');
  const inline = style ? inlineBackground(style, styles) : { declarations: [], setters: [] };
  const rules = backgroundRules(cell, styles).map((each) => each.declaration);
  const own = rules.lastIndexOf(declaration);
  if (own < 0 || !inline || inline.setters.length > 0) return undefined;
  // The image of `body` goes into its `style` too, which only an important rule beats.
  const stillWins = (other: Declaration, index: number) =>
    index > own && (cell.name !== 'body' || other.important);
  if (!rules.every((other, index) => other === declaration || !setsImage(other) || stillWins(other, index)))
    return undefined;
  return [...rules.filter((other) => other !== declaration), ...inline.declarations];
}
