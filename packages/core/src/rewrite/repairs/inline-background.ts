import { always } from '../../css/styles.js';
import { type Declaration, hasTag } from '../../css/syntax.js';
import { imageValue, setsImage } from '../../css/values.js';
import { attributeText } from '../../html/attribute-text.js';
import { attributeOf, type Element } from '../../html/document.js';
import { escapeValue } from '../../html/edits.js';
import type { Reference } from '../../references/reference.js';
import { type AddedMarkup, nameFor, PREFIX } from '../added-markup.js';
import { type Embedded, replaceUrl, type UrlWriter } from '../url-writer.js';

// An embedded background stands in the element's `style`, which Gmail and Apple Mail are reported to show.
// Thunderbird loads no cid from CSS. So a rule that only it obeys sends it back to `background=`, or has
// `-moz-element()` paint a hidden `img`. Exchange too counts a part as inline only if an `img` uses it.

/** The class of the element that Thunderbird puts around a message, inside `body`. */
export const THUNDERBIRD = '.moz-text-html';
/** The attribute by which an added rule selects an element. A class would upset `[class="hero"]`. */
export const MARK = `data-${PREFIX}`;
/** CSS Cascade 5 §7.3.4: it passes over the inline style, back to the attribute. */
export const BACK_TO_ATTRIBUTE = 'revert-layer';
/** Nothing in it can end a rule or a `<style>`, or be a template's. */
export const SAFE_TO_COPY = /^[\w\s#%(),./*+-]*$/;

const TAKES_ATTRIBUTE = /^(?:td|th|table|body)$/;

/** Gives a CSS variable another value in Thunderbird, wherever it is declared. */
export function overrideVariable(name: string, value: string, markup: AddedMarkup): void {
  markup.rule(`:has(${THUNDERBIRD}),${THUNDERBIRD} *{${name}:${value}!important}`);
}

/** Whether a declaration's images can be written apart from it, and mean the same. */
export function hasPlainImages(declaration: Declaration): boolean {
  const gradients = imageValue(declaration, () => '');
  return gradients !== undefined && SAFE_TO_COPY.test(gradients);
}

/** For the backgrounds in an element's own attributes. Gives the references that this settles. */
export function repairInlineBackground(
  element: Element,
  references: readonly Reference[],
  urls: UrlWriter,
): Reference[] {
  const { markup } = urls;
  const isEmbedded = (each: Reference) =>
    (each.role === 'css' || each.attribute?.name === 'background') && urls.typeOf(each) === 'part';
  if (!markup || !references.some(isEmbedded) || !canBeRepaired(element, markup)) return [];
  const { styles } = markup;
  const style = attributeOf(element, 'style');
  const setters = styles.inline(style).filter(setsImage);
  const winner = setters.findLast(({ important }) => important) ?? setters.at(-1);
  if (!style || !winner) {
    const cidUrl = urls.cidInAttribute(element);
    // Any rule beats the attribute, and none would beat the `style`.
    if (
      !cidUrl ||
      !TAKES_ATTRIBUTE.test(element.name) ||
      styles.winner(element, 'background-image', () => true)
    )
      return [];
    markup.declare(element, `background-image:url(${cidUrl})`);
    markup.hiddenImage(cidUrl, element);
    forThunderbird(element, BACK_TO_ATTRIBUTE, markup);
    return [];
  }

  const images = new Map(
    urls.embeddedByDeclaration(references).map((each) => [each.declaration, each.embedded]),
  );
  const shown = images.get(winner);
  if (!shown || !hasPlainImages(winner) || setters.some((each) => each.urls.length > 0 && !images.has(each)))
    return [];
  const all = setters.flatMap((setter) => images.get(setter) ?? []);
  for (const { reference, part } of all) {
    const cidUrl = urls.use(part, reference);
    replaceUrl(markup.edits, reference, cidUrl);
    // Even one that is overruled, or Thunderbird would list it as an attachment.
    markup.hiddenImage(cidUrl, element);
  }
  // A rule that overrules it and moves here too is repaired in its place.
  const isOverruled =
    markup.hasRuleImages(urls.resolutions) &&
    styles.winner(element, 'background-image', always)?.declaration !== winner;
  const follower = isOverruled ? undefined : showEverywhere(element, winner, shown, urls);
  if (follower)
    markup.edits.insert(attributeText(style).toSource(winner).end, escapeValue(`;${follower}`, style.quote));
  return all.map(({ reference }) => reference);
}

/** Not when a template may add or drop declarations of its `style`. */
export function canBeRepaired(element: Element, { styles, hasPlace }: AddedMarkup): boolean {
  const style = attributeOf(element, 'style');
  const mayChange = ({ property, text, isInBranch }: Declaration) =>
    isInBranch || (!property && hasTag(text));
  const isFixed = !style?.isConditional && !styles.inline(style).some(mayChange);
  return isFixed && hasPlace && !element.outlookOnly && element.name !== 'html';
}

/**
 * Adds all that goes with an image in an element's `style`. No rule can beat an important one, so for that
 * it gives a declaration that must follow it, and reads a variable.
 */
export function showEverywhere(
  element: Element,
  declaration: Declaration,
  embedded: readonly Embedded[],
  urls: UrlWriter,
): string | undefined {
  const markup = urls.markup as AddedMarkup;
  const cidUrls = embedded.map(({ part }) => `cid:${part.cid}`);
  const painted = `${imageValue(declaration, (index) => `-moz-element(#${markup.hiddenImage(`${cidUrls[index]}`, element)})`)}`;
  const isOneImage = imageValue(declaration, () => '') === '';
  const fitsAttribute = isOneImage && TAKES_ATTRIBUTE.test(element.name);
  const isFree = !attributeOf(element, 'background');
  if (fitsAttribute && isFree) markup.edits.addAttribute(element, 'background', `${cidUrls[0]}`);
  if (!declaration.important) {
    const isInAttribute = fitsAttribute && (isFree || urls.cidInAttribute(element) === cidUrls[0]);
    forThunderbird(element, isInAttribute ? BACK_TO_ATTRIBUTE : painted, markup);
    return undefined;
  }
  const name = nameFor(painted);
  markup.edits.addAttribute(element, MARK, name);
  overrideVariable(`--${name}`, painted, markup);
  return `background-image:var(--${name},${imageValue(declaration, (index) => `url(${cidUrls[index]})`)})!important`;
}

/** With no specificity, the rule gives way to the page's important ones, as the inline style does. */
function forThunderbird(element: Element, image: string, markup: AddedMarkup): void {
  const name = image === BACK_TO_ATTRIBUTE ? 'cell' : nameFor(image);
  markup.edits.addAttribute(element, MARK, name);
  const where = element.name === 'body' ? `:has(>${THUNDERBIRD})` : `${THUNDERBIRD} `;
  const css = `background-image:${image}!important`;
  // The dark theme takes the images out of all but nested rules, and then any `none` would hide the attribute.
  markup.rule(`:where(${where}[${MARK}=${name}]){${name === 'cell' ? `${css};& {${css}}` : css}}`);
}
