import type { Styles } from '../../css/styles.js';
import { type Declaration, hasTag } from '../../css/syntax.js';
import { imageValue, setsImage } from '../../css/values.js';
import { attributeText } from '../../html/attribute-text.js';
import type { Attribute, Element } from '../../html/document.js';
import { escapeValue } from '../../html/edits.js';
import type { Reference } from '../../references/reference.js';
import { type AddedMarkup, nameFor, PREFIX } from '../added-markup.js';
import { replaceUrl, type UrlWriter } from '../url-writer.js';

// Thunderbird loads no cid from CSS. But it loads one for a hidden `img`, and `-moz-element()` paints that
// as a background. The rules that say so select by a class that only Thunderbird has.

/** The class of the element that Thunderbird puts around a message, inside `body`. */
export const THUNDERBIRD = '.moz-text-html';
/** The attribute by which an added rule selects an element. A class would upset `[class="hero"]`. */
export const MARK = `data-${PREFIX}`;
/** Nothing in it can end a rule or a `<style>`, or be a template's. */
const SAFE_TO_COPY = /^[\w\s#%(),./*+-]*$/;

/** The image of a cid, as Thunderbird can paint it. */
export function paintable(cidUrl: string, markup: AddedMarkup, user?: Element): string {
  return `-moz-element(#${markup.hiddenImage(cidUrl, user)})`;
}

/** Gives a CSS variable another value in Thunderbird, wherever it is declared. */
export function overrideVariable(name: string, value: string, markup: AddedMarkup): void {
  markup.rule(`:has(${THUNDERBIRD}),${THUNDERBIRD} *{${name}:${value}!important}`);
}

/** What a `style` says of the background. Undefined when a template may add or drop declarations. */
export function inlineBackground(style: Attribute, styles: Styles) {
  const all = styles.inline(style);
  const mayChange = ({ property, text, isInBranch }: Declaration) =>
    isInBranch || (!property && hasTag(text));
  if (style.isConditional || all.some(mayChange)) return undefined;
  const declarations = all.filter(({ property }) => property.startsWith('background'));
  if (declarations.length > 50) return undefined;
  const setters = declarations.filter(setsImage);
  const winner = setters.findLast(({ important }) => important) ?? setters.at(-1);
  return { declarations, setters, winner, toSource: attributeText(style).toSource };
}

/** For the backgrounds that stay in an element's `style`. Gives the references that this settles. */
export function paintInlineBackground(references: readonly Reference[], urls: UrlWriter): Reference[] {
  const { markup } = urls;
  const { element, attribute: style } = references.find((each) => urls.typeOf(each) === 'part') ?? {};
  if (!markup || !element || !style || element.outlookOnly || element.name === 'html') return [];
  const background = inlineBackground(style, markup.styles);
  if (!background?.winner || background.winner.urls.length === 0 || !markup.hasPlace) return [];
  const { setters, winner, toSource } = background;
  const images = new Map(
    urls.embeddedByDeclaration(references).map((each) => [each.declaration, each.embedded]),
  );
  const shown = images.get(winner);
  const isWhole = setters.every((setter) => setter.urls.length === 0 || images.has(setter));
  const all = isWhole && setters.flatMap((setter) => images.get(setter) ?? []);
  const gradients = imageValue(winner, () => '');
  if (!shown || !all || gradients === undefined || !SAFE_TO_COPY.test(gradients)) return [];

  for (const { reference, part } of all) {
    const cidUrl = urls.use(part, reference);
    replaceUrl(markup.edits, reference, cidUrl);
    // Even one that is overruled, or Thunderbird would list it as an attachment.
    markup.hiddenImage(cidUrl, element);
  }
  const cidUrl = (index: number) => `cid:${shown[index]?.part.cid}`;
  const painted = `${imageValue(winner, (index) => paintable(cidUrl(index), markup, element))}`;
  const name = nameFor(painted);
  markup.edits.addAttribute(element, MARK, name);
  if (winner.important) {
    // No rule can beat this declaration, so one that reads a variable follows it.
    const otherwise = imageValue(winner, (index) => `url(${cidUrl(index)})`);
    const next = `;background-image:var(--${name},${otherwise})!important`;
    markup.edits.insert(toSource(winner).end, escapeValue(next, style.quote));
    overrideVariable(`--${name}`, painted, markup);
  } else {
    // With no specificity, it gives way to the page's important rules, as the inline style does.
    const where = element.name === 'body' ? `:has(>${THUNDERBIRD})` : `${THUNDERBIRD} `;
    markup.rule(`:where(${where}[${MARK}=${name}]){background-image:${painted}!important}`);
  }
  return all.map(({ reference }) => reference);
}
