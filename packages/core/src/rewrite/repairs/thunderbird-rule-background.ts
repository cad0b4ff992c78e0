import { setsImage, withoutImage } from '../../css/background-shorthand.js';
import type { Cascade, Rule, Stylesheet } from '../../css/cascade.js';
import { inlineBackground } from '../../css/inline-background.js';
import type { Declaration } from '../../css/statements.js';
import { attributeOf, type Document, type Element } from '../../html/document.js';
import { isPlaceholder, mayGainNames } from '../../references/placeholder.js';
import type { Reference } from '../../references/reference.js';
import type { Extraction } from '../resolution.js';
import { branchFinder } from '../template.js';
import { takesBackground } from './thunderbird-background.js';

/**
 * Plans to move the image of a stylesheet rule to the `background=` of each cell and table that the rule
 * selects. Its function gives undefined unless the cascade is sure to come out the same.
 */
export function ruleExtractor(
  cascade: Cascade,
  isFree: (cell: Element) => boolean,
): (reference: Reference) => Extraction | undefined {
  let mayChange: ReturnType<typeof templateDetector> | undefined;
  return (reference) => {
    const found = cascade.backgroundRuleWith(reference);
    if (!found || found.styleRule.isConditional || !setsImage(found.declaration)) return undefined;
    const { styleRule, declaration } = found;
    const { selectors, sheet } = styleRule;
    if (selectors.some(({ text, atRest, isPseudoElement }) => isPseudoElement || text !== atRest))
      return undefined;
    const cells = cascade.selectOnly(selectors, takesBackground);
    if (!cells?.length || !cells.every(isFree)) return undefined;

    mayChange ??= templateDetector(cascade.document);
    if (mayChange(sheet, reference.element)) return undefined;

    const others = cells.map((cell) => competitors(cell, declaration, cascade));
    if (!others.every((each) => each !== undefined)) return undefined;
    const hasColour = cells.some((cell) => attributeOf(cell, 'bgcolor'));
    const text = withoutImage(declaration, [...new Set(others.flat())], hasColour)?.join(';');
    if (text === undefined) return undefined;
    const end = declaration.end + (!text && declaration.terminator === ';' ? 1 : 0);
    const offset = sheet.start ?? 0;
    return { edits: [{ start: offset + declaration.start, end: offset + end, text }], cells };
  };
}

/** Tells whether a template may drop or alter a sheet, or fill in a class or markup that its rules would select. */
function templateDetector(document: Document): (sheet: Stylesheet, holder: Element) => boolean {
  if (mayGainNames(document)) return () => true;
  const isInBranch = branchFinder(document.html);
  const hasTags = new Map<Stylesheet, boolean>();
  return (sheet, holder) => {
    if (!hasTags.has(sheet)) hasTags.set(sheet, isPlaceholder(sheet.css));
    return hasTags.get(sheet) === true || isInBranch(holder.start);
  };
}

/** The cell's other background declarations. Undefined if one of them would beat an attribute, and does not beat the rule. */
function competitors(cell: Element, declaration: Declaration, cascade: Cascade): Declaration[] | undefined {
  const style = attributeOf(cell, 'style');
  const inline = style ? inlineBackground(style) : { declarations: [], setters: [] };
  const rules = cascade.rulesFor(cell, 'background');
  const own = rules?.findLast((rule) => rule.declaration === declaration);
  if (!rules || !own || !inline || inline.setters.length > 0) return undefined;
  const others = rules.filter((rule) => rule.declaration !== declaration);
  // The image of `body` goes into its `style` too, which only an important rule beats.
  const stillWins = (rule: Rule) => beats(rule, own) && (cell.name !== 'body' || rule.declaration.important);
  if (!others.every((rule) => !setsImage(rule.declaration) || stillWins(rule))) return undefined;
  return [...others.map((rule) => rule.declaration), ...inline.declarations];
}

function beats(rule: Rule, other: Rule): boolean {
  if (rule.declaration.important !== other.declaration.important) return rule.declaration.important;
  // A layer counts for more than specificity.
  if (rule.styleRule.atRules.some((head) => !/^@(?:media|supports)/i.test(head))) return false;
  const lead = rule.selector.specificity - other.selector.specificity;
  // The cascade does not know where a loaded sheet stands among the others.
  const isOrdered = rule.styleRule.sheet === other.styleRule.sheet;
  return lead > 0 || (lead === 0 && isOrdered && rule.order > other.order);
}
