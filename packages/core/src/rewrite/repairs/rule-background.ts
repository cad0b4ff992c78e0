import { Holds, type Rule } from '../../css/sheet.js';
import { type Applied, always, type Styles, topicOf } from '../../css/styles.js';
import type { Declaration } from '../../css/syntax.js';
import { backgroundLonghands, imageValue, setsImage } from '../../css/values.js';
import type { Element } from '../../html/document.js';
import { elementsOfRule } from '../../references/left-alone.js';
import type { Reference } from '../../references/reference.js';
import { maySelect } from '../../references/unused-css.js';
import type { AddedMarkup } from '../added-markup.js';
import type { RuleImage, SheetText, UrlWriter } from '../url-writer.js';
import { canBeRepaired, hasPlainImages, SAFE_TO_COPY, showEverywhere } from './inline-background.js';

const IMAGE = topicOf('background', 'background-image', 'all');
/** A client that drops the stylesheet would tile the picture without these, and put black text on it. */
const COMPANIONS = [
  ['background-color', 'background'],
  ['background-position', 'background', 'background-position-x', 'background-position-y'],
  ['background-size', 'background'],
  ['background-repeat', 'background'],
  ['color'],
].map((properties) => topicOf(...properties, 'all'));
const COUNTS_SIBLINGS = /[+~]|:(?:first|last|only|nth|has|empty)/;

/**
 * Moves the background of an unconditional rule into the `style` of the elements that show it, where the
 * most clients read it. False unless the cascade is sure to come out the same.
 */
export function moveToElements(
  image: RuleImage,
  text: SheetText,
  urls: UrlWriter,
  markup: AddedMarkup,
): boolean {
  const { declaration, rule, embedded } = image;
  const { styles } = markup;
  if (!setsImage(declaration) || !hasPlainImages(declaration) || /\bvar\(/i.test(declaration.value))
    return false;
  if (styles.whenApplied(text.element) !== Holds.Always || !selectsKnownElements(rule, markup)) return false;

  const showing: Element[] = [];
  for (const element of elementsOfRule(embedded[0]?.reference as Reference, styles)) {
    const standing = element.outlookOnly ? 'loses' : standingOn(element, declaration, styles);
    if (standing === 'depends' || (standing === 'wins' && !canBeRepaired(element, markup))) return false;
    if (standing === 'wins') showing.push(element);
  }

  if (showing.length === 0) return false;

  for (const { token } of declaration.urls) {
    const space = /[\w#]/.test(rule.sheet.css[token.end] ?? '') ? ' ' : '';
    text.edits.replace({ start: text.start + token.start, end: text.start + token.end }, `none${space}`);
  }
  const cidUrls = embedded.map(({ part, reference }) => urls.use(part, reference));
  const value = `${imageValue(declaration, (index) => `url(${cidUrls[index]})`)}${declaration.important ? '!important' : ''}`;
  for (const element of showing) {
    markup.declare(element, `background-image:${value}`);
    const follower = showEverywhere(element, declaration, embedded, urls);
    for (const each of [follower ?? [], companionsOf(element, styles)].flat()) markup.declare(element, each);
  }
  return true;
}

/** Not if it depends on a state or a query, or may select what a template, a browser or a client adds later. */
function selectsKnownElements({ selectors, holds }: Rule, { styles, mayGainNames }: AddedMarkup): boolean {
  const { matcher, document } = styles;
  const mayRepeat = document.template.tags.some(({ kind }) => kind === 'loop' || kind === 'opening');
  return (
    holds === Holds.Always &&
    selectors.some((selector) => matcher.select(selector).size > 0) &&
    !mayGainNames &&
    selectors.every((selector) => {
      const { hasState, isPseudoElement, names, text } = selector;
      if (hasState || isPseudoElement || names.includes('tbody') || (mayRepeat && COUNTS_SIBLINGS.test(text)))
        return false;
      return matcher.select(selector).size > 0 || !maySelect(selector, matcher, document);
    })
  );
}

function standingOn(
  element: Element,
  declaration: Declaration,
  styles: Styles,
): 'wins' | 'loses' | 'depends' {
  const all = styles.cascade(element, IMAGE);
  const stronger = all.slice(all.findLastIndex((each) => each.declaration === declaration) + 1);
  // A browser drops a declaration that it does not understand.
  const isSure = (each: Applied) => always(each) && imageValue(each.declaration, () => '') !== undefined;
  if (stronger.some(isSure)) return 'loses';
  const beatsStyle = (each: Applied) => each.rule && each.declaration.important && !declaration.important;
  return stronger.every((each) => !always(each) && beatsStyle(each)) ? 'wins' : 'depends';
}

/** Each is the strongest of all, under any condition, so a copy in the `style` changes nothing. */
function companionsOf(element: Element, styles: Styles): string[] {
  return COMPANIONS.flatMap((topic) => {
    const [property = ''] = topic.keys();
    const top = styles.cascade(element, topic).at(-1);
    if (!top?.rule || !always(top)) return [];
    const { declaration } = top;
    const value =
      declaration.property === property
        ? declaration.value
        : declaration.property === 'background' && backgroundLonghands(declaration)?.get(property);
    return value && value.length < 200 && SAFE_TO_COPY.test(value) ? `${property}:${value}` : [];
  });
}
