import { STEPS } from '../../common/work-budget.js';
import { Holds, MAX_AT_RULES, type Rule } from '../../css/sheet.js';
import { type Declaration, hasTag, replaceUrls } from '../../css/syntax.js';
import { imageValue, setsImage } from '../../css/values.js';
import { attributeValue } from '../../html/document.js';
import { type AddedMarkup, nameFor, PREFIX } from '../added-markup.js';
import { NEW_BLOCK, type RuleImage, type SheetText, type UrlWriter } from '../url-writer.js';
import { overrideVariable, THUNDERBIRD } from './inline-background.js';

// For an image that cannot stand in a `style`, such as one under a media query or for `::before`.
// Roundcube drops a whole <style> that holds a cid, but loads one from a `style` attribute. So the cid
// becomes a CSS variable that is declared on `body`, and the rule reads that. Gmail and Outlook are reported
// to drop variables, so a copy of the rule with the plain cid goes just before it, in a block of its own.

/** It starts such a block. Roundcube drops one with this word in silence, where a cid would bring up its banner. */
export const PLAIN_COPY = `#${PREFIX}-behavior{top:0}`;

/** They say nothing but an image, so a client that knows no variables loses nothing else with them. */
const ONLY_AN_IMAGE = /^(?:list-style-image|border-image-source|(?:-webkit-)?mask-image|content)$/;
/** A background goes with its placing, and with the colour of the text on it. */
const PART_OF_THE_LOOK = /^(?:background|color$|--)/;
/** It could end the `<style>` or Outlook's condition, or load something. */
const UNSAFE_TO_COPY = /[<{}]|url\(|image-set\(/i;

/** Takes the cids out of one declaration of a sheet. False if that cannot be done. */
export function moveToVariables(
  image: RuleImage,
  text: SheetText,
  urls: UrlWriter,
  markup: AddedMarkup,
): boolean {
  const { declaration, rule, embedded } = image;
  const parts = takenApart(declaration);
  const hosts = parts && markup.places.hostsFor(rule.selectors);
  if (!parts || !hosts) return false;

  const cidUrl = (index: number) => `cid:${embedded[index]?.part.cid}`;
  // Those that Thunderbird cannot paint have names of their own, which tells `inspect` as much.
  const variable = (index: number, isPainted: boolean) =>
    `--${nameFor(cidUrl(index))}${isPainted ? '' : '-plain'}`;
  const withVariables = (isPainted: boolean) =>
    parts.image((index) => `var(${variable(index, isPainted)},none)`);
  const isPainted =
    !ONLY_AN_IMAGE.test(declaration.property) &&
    !isImageSet(declaration) &&
    markup.hasPlace &&
    keepForThunderbird(image, parts.rest + withVariables(true), text, markup);
  const isCopied = !/\bvar\(|^--/i.test(declaration.text) && markup.places.canSplit(text.element);
  const copy = isCopied
    ? copyOf(
        rule,
        parts.image((index) => `url(${cidUrl(index)})`),
        markup,
      )
    : '';
  // Both new blocks repeat this attribute.
  const media = (copy && attributeValue(text.element, 'media')) || '';
  markup.styles.budget.spend(2 * STEPS.character * media.length);
  const span = { start: text.start + declaration.start, end: text.start + declaration.end };
  text.edits.replace(span, text.escape(parts.rest + copy + withVariables(isPainted)));

  for (const [index, { reference, part }] of embedded.entries()) {
    const name = variable(index, isPainted);
    for (const host of hosts) markup.declare(host, `${name}:url(${urls.use(part, reference)})`);
    if (isPainted) overrideVariable(name, `-moz-element(#${markup.hiddenImage(cidUrl(index))})`, markup);
    else urls.inCss.push(reference);
  }
  return true;
}

/**
 * A declaration as one that sets only the image, and the rest of a shorthand. A browser accepts any
 * declaration with a variable in it, so one that it might have dropped gives undefined.
 */
function takenApart(declaration: Declaration) {
  const { property, value, important } = declaration;
  const written = (name: string, text: string | undefined) =>
    `${name}:${text}${important ? ' !important' : ''}`;
  type Write = (index: number) => string;
  const inPlace = { rest: '', image: (write: Write) => written(property, replaceUrls(declaration, write)) };
  if (property.startsWith('--') || ONLY_AN_IMAGE.test(property) || isImageSet(declaration)) return inPlace;
  if (!setsImage(declaration) || imageValue(declaration, () => '') === undefined) return undefined;
  if (property === 'background-image' || /\bvar\(/i.test(value)) return inPlace;
  const rest = `${written(
    property,
    replaceUrls(declaration, () => 'none '),
  )};`;
  return { rest, image: (write: Write) => written('background-image', imageValue(declaration, write)) };
}

function isImageSet({ property, value }: Declaration): boolean {
  return property === 'background-image' && /^(?:-webkit-)?image-set\(/i.test(value);
}

/** Closes the rule and its block, writes the copy, and opens them again, so that the order of all CSS stays. */
function copyOf(rule: Rule, declaration: string, markup: AddedMarkup): string {
  const heads = [...rule.atRules, rule.head];
  // Gmail knows no nesting, and a layer with no name cannot be opened again.
  const isPlain = !rule.parent?.styleRule && heads.length <= MAX_AT_RULES;
  if (!isPlain || heads.some((head) => hasTag(head) || /^@layer\s*$/i.test(head))) return '';
  const [open, close] = [`${heads.join('{')}{`, '}'.repeat(heads.length)];
  return markup.paidFor(`${close}${NEW_BLOCK}${PLAIN_COPY}${open}${declaration}${close}${NEW_BLOCK}${open}`);
}

/**
 * Thunderbird strips every at-rule block from a message, but obeys `<style media>`. So a rule under one
 * `@media` is repeated there, with `rewritten` for the image. Says whether the rule applies in Thunderbird.
 */
function keepForThunderbird(
  { rule, declaration }: RuleImage,
  rewritten: string,
  { element }: SheetText,
  markup: AddedMarkup,
): boolean {
  const [only, second] = rule.atRules;
  if (only === undefined) return true;
  const query = /^@media\b(.*)/is.exec(only)?.[1]?.trim();
  // This adds no specificity, and keeps the rule from Roundcube, which ignores `media=`.
  const selector = rule.selectors.map(({ text }) => `:where(:has(${THUNDERBIRD})) ${text}`).join(',');
  markup.styles.budget.spend(selector.length + 10 * rule.declarations.length);
  const isSafe = (css: string) => !UNSAFE_TO_COPY.test(css) && !hasTag(css);
  if (!query || second || !selector || !isSafe(query + selector)) return false;
  if (markup.styles.whenApplied(element) !== Holds.Always) return false;
  const look = rule.declarations
    .filter(({ property }) => PART_OF_THE_LOOK.test(property))
    .map((each) => (each === declaration ? rewritten : each.text.trim()));
  markup.rule(`${selector}{${look.filter(isSafe).join(';')}}`, query);
  return true;
}
