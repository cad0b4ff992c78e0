import { Holds, type Rule } from '../../css/sheet.js';
import { type Declaration, hasTag, replaceUrls } from '../../css/syntax.js';
import { imageValue } from '../../css/values.js';
import type { Reference } from '../../references/reference.js';
import { type AddedMarkup, nameFor } from '../added-markup.js';
import type { Embedded, SheetText, UrlWriter } from '../url-writer.js';
import { overrideVariable, paintable, THUNDERBIRD } from './thunderbird-css-image.js';

// Roundcube drops a whole <style> that holds a cid, but loads one from a `style` attribute. So the cid
// becomes a CSS variable that is declared on `body`, and the rule reads that.

/** They say nothing but an image, so a client that knows no variables loses nothing else with them. */
const ONLY_AN_IMAGE = /^(?:list-style-image|border-image-source|(?:-webkit-)?mask-image|content)$/;
/** A background goes with its placing, and with the colour of the text on it. */
const PART_OF_THE_LOOK = /^(?:background|color\s*:|--)/i;
/** It could end the `<style>` or Outlook's condition, load something, or be a template's. */
const UNSAFE_TO_COPY = /[<{}]|url\(|image-set\(/i;

/** Takes the cids out of the rules of a sheet. Gives the references that this settles. */
export function liftCids(text: SheetText, references: readonly Reference[], urls: UrlWriter): Reference[] {
  const { markup } = urls;
  if (!markup || text.element.outlookOnly) return [];
  // The variable would stay, and keep the part in the message, when a template drops the rule.
  if (markup.styles.document.template.isInBranch(text.element.start)) return [];
  return urls.embeddedByDeclaration(references).flatMap(({ declaration, embedded }) => {
    const rule = embedded[0]?.reference.rule;
    const isPlain =
      rule?.styleRule && declaration.property && !declaration.isInBranch && !hasTag(declaration.text);
    const isLifted = isPlain && lift({ declaration, rule, embedded }, text, urls, markup);
    return isLifted ? embedded.map(({ reference }) => reference) : [];
  });
}

interface RuleImage {
  readonly declaration: Declaration;
  readonly rule: Rule;
  readonly embedded: readonly Embedded[];
}

function lift(
  { declaration, rule, embedded }: RuleImage,
  sheet: SheetText,
  urls: UrlWriter,
  markup: AddedMarkup,
): boolean {
  // Those that Thunderbird cannot paint have names of their own, which tells `inspect` as much.
  const variable = (index: number, isPainted: boolean) =>
    `--${nameFor(`cid:${embedded[index]?.part.cid}`)}${isPainted ? '' : '-plain'}`;
  const written = (isPainted: boolean) =>
    withVariables(declaration, (index) => `var(${variable(index, isPainted)},none)`);
  const text = written(true);
  const hosts = markup.places.hostsFor(rule.selectors);
  if (text === undefined || !hosts) return false;

  const isPainted =
    isPaintable(declaration) &&
    markup.hasPlace &&
    keepForThunderbird(rule, () => lookOf(rule, declaration, text), sheet, markup);
  const { start, end } = declaration;
  sheet.edits.replace({ start: sheet.start + start, end: sheet.start + end }, `${written(isPainted)}`);
  for (const [index, { reference, part }] of embedded.entries()) {
    const cidUrl = urls.use(part, reference);
    const name = variable(index, isPainted);
    for (const host of hosts) markup.declare(host, `${name}:url(${cidUrl})`);
    if (isPainted) overrideVariable(name, paintable(cidUrl, markup), markup);
    else urls.inCss.push(reference);
  }
  return true;
}

/**
 * Thunderbird strips every at-rule block from a message, but obeys `<style media>`. So a rule under one
 * `@media` is repeated there, with `look` for its declarations. Says whether the rule applies in Thunderbird.
 */
function keepForThunderbird(
  { atRules, selectors }: Rule,
  look: () => string[],
  { element }: SheetText,
  markup: AddedMarkup,
): boolean {
  const [only, second] = atRules;
  if (only === undefined) return true;
  const query = /^@media\b(.*)/is.exec(only)?.[1]?.trim();
  // This adds no specificity, and keeps the rule from Roundcube, which ignores `media=`.
  const selector = selectors.map(({ text }) => `:where(:has(${THUNDERBIRD})) ${text}`).join(',');
  markup.styles.budget.spend(selector.length);
  const isSafe = (css: string) => !UNSAFE_TO_COPY.test(css) && !hasTag(css);
  if (!query || second || !selector || !isSafe(query + selector)) return false;
  if (markup.styles.whenApplied(element) !== Holds.Always) return false;
  markup.rule(`${selector}{${look().filter(isSafe).join(';')}}`, query);
  return true;
}

/** A browser accepts any declaration with a variable in it, so one that it might have dropped gives undefined. */
function withVariables(declaration: Declaration, variable: (index: number) => string): string | undefined {
  const { property, value, important, text } = declaration;
  const bang = important ? ' !important' : '';
  const head = text.slice(0, property.length);
  const inPlace = `${head}:${replaceUrls(declaration, variable)}${bang}`;
  if (property.startsWith('--') || ONLY_AN_IMAGE.test(property) || isImageSet(declaration)) return inPlace;
  const images = /^background(?:-image)?$/.test(property) ? imageValue(declaration, variable) : undefined;
  if (images === undefined) return undefined;
  if (property === 'background-image' || /\bvar\(/i.test(value)) return inPlace;
  // Gmail is reported to strip variables, and must keep the colour.
  return `${head}:${replaceUrls(declaration, () => 'none ').trimEnd()}${bang};background-image:${images}${bang}`;
}

function isImageSet({ property, value }: Declaration): boolean {
  return property === 'background-image' && /^(?:-webkit-)?image-set\(/i.test(value);
}

function isPaintable(declaration: Declaration): boolean {
  return !ONLY_AN_IMAGE.test(declaration.property) && !isImageSet(declaration);
}

function lookOf({ declarations, sheet }: Rule, { start }: Declaration, rewritten: string): string[] {
  sheet.budget.spend(10 * declarations.length);
  return declarations
    .filter(({ text }) => PART_OF_THE_LOOK.test(text))
    .map((each) => (each.start === start ? rewritten : each.text.trim()));
}
