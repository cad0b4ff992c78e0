import { attributeValue, type Document, type Element, isElement } from '../html/document.js';
import { type Applied, always, onWideScreen, type Styles, type Topic, topicOf } from './styles.js';
import { pixels } from './values.js';

// What cannot be seen of an element, as bits. The first two hold for all that is in it, and the next three
// until they are set again.
/** It is not displayed, or it is clipped, see-through or far off the page. */
const BOX = 1;
/** Its words are out of sight, though its background or an image may show, as with a `text-indent`. */
const WORDS = 2;
const NOT_VISIBLE = 4;
const TINY_FONT = 8;
const CLEAR_COLOUR = 16;

const ZERO = /^0[.0]*[a-z%]*$/;
const AT_MOST_A_PIXEL = /^(?:0(?:\.0+)?[a-z%]*|(?:0?\.\d+|1)p[xt])$/i;
const FAR_OFF = /^-(?:\d{4}|999|\d{3}(?:r?em|v[wh]))/i;
const CLIPS = /hidden|clip/i;
const INVISIBLE = /^(?:hidden|collapse)/i;
const TRANSPARENT =
  /^transparent|^#(?:\w{3}0|\w{6}00)$|^(?:rgb|hsl)a?\((?:(?:[^,]*,){3}|[^/]*\/)\s*0[.0%]*\s*\)/i;
const INHERITS = /^(?:inherit|unset|currentcolor|smaller|larger)|[\d.](?:e[mx]|%)$/;

/** The values that put a whole box out of sight. */
const BOX_HIDERS: readonly (readonly [string, RegExp])[] = [
  ['display', /^none$/i],
  ['opacity', /^0[.0%]*$/],
  ['transform', /scale[xy]?\(0[,)]/i],
  ['clip', /^rect\(\s*(?:[01](?:px)?[\s,]*){4}\)/i],
  ['clip-path', /^inset\((?:50|100)%\)|^circle\(0\w*\)/i],
  ['content-visibility', /^hidden/i],
];
const OFFSETS = ['left', 'top', 'margin-left', 'margin-top', 'text-indent'];
/** An element with none of these declarations hides nothing by itself, which spares most of them all questions. */
const MAY_HIDE: Topic = new Map([
  ...BOX_HIDERS,
  ...OFFSETS.map((property) => [property, FAR_OFF] as const),
  ...['overflow', 'overflow-x', 'overflow-y'].map((property) => [property, CLIPS] as const),
  ['margin', /-\d{3}/],
  ['visibility', INVISIBLE],
  ['font-size', AT_MOST_A_PIXEL],
  ['font', /(?:^|\s)(?:0|\.|1p)/i],
  ['color', TRANSPARENT],
]);
const MAY_REVEAL: Topic = new Map([
  ['display', /^(?!none)/i],
  ['visibility', /^visible/i],
  ['opacity', /^(?!0[.0%]*$)/],
  ['max-height', /^(?!0)/],
]);
const SIDES = [
  ['width', 'max-width'],
  ['height', 'max-height'],
] as const;
const MAY_SHRINK: Topic = new Map(SIDES.flat().map((property) => [property, AT_MOST_A_PIXEL]));
const MOTION = topicOf('animation', 'animation-name');
/** A browser's own stylesheet gives these a font size or a colour. For a table it does so in quirks mode. */
const HAS_OWN_SIZE = /^(?:table|button|textarea|font)$/;
const HAS_OWN_COLOUR = /^(?:a|button|textarea|font|mark)$/;
/** A class for a variant that some client's own stylesheet, or a later one, may show. */
const VARIANT_WORD =
  /(?:^|[^a-z])(?:dark|light|mobile|desktop|phone|tablet|responsive|show|(?:sm|md|lg)[:-])/i;

/** The one judge of what a reader can see, on a wide screen. */
export class Visibility {
  readonly #known = new Map<Element, number>();
  /** For each way that the element around may hide, the question to ask of one inside. */
  readonly #questions: ((element: Element) => number)[] = [];
  readonly #byNoVariant = new Map<Element, boolean>();
  #atBest: Visibility | undefined;

  constructor(
    private readonly styles: Styles,
    private readonly counts: (applied: Applied) => boolean = onWideScreen,
  ) {}

  /** For a picture. It is `revealable` if another screen, theme or state may show it. */
  of(element: Element): 'shown' | 'hidden' | 'revealable' {
    if (!this.hidesPicture(element)) return 'shown';
    // At best, a conditional rule holds if it shows something, and not if it hides.
    this.#atBest ??= new Visibility(this.styles, (applied) => always(applied) || !mayHide(applied));
    // A variant's class is on the hidden element, or on the image inside it.
    const staysHidden =
      this.#atBest.hidesPicture(element) && !this.#isVariant(element) && this.#isHiddenByNoVariant(element);
    return staysHidden ? 'hidden' : 'revealable';
  }

  /** Whether nothing in it can be read, whatever the elements inside say. */
  hidesAllWords(element: Element): boolean {
    return (this.#of(element) & (BOX | WORDS)) !== 0;
  }

  /** Whether the text directly in it cannot be read. An element inside may undo that. */
  hidesOwnText(element: Element): boolean {
    return (this.#of(element) & (NOT_VISIBLE | TINY_FONT | CLEAR_COLOUR)) !== 0;
  }

  hidesPicture(element: Element): boolean {
    return (this.#of(element) & (BOX | NOT_VISIBLE)) !== 0;
  }

  #isHiddenByNoVariant(element: Element): boolean {
    let isHidden = this.#byNoVariant.get(element);
    if (isHidden === undefined) {
      const outer = element.parent && this.hidesPicture(element.parent) ? element.parent : undefined;
      const hidesItself = !outer || (this.#inside(element, 0) & BOX) !== 0;
      isHidden =
        (hidesItself && !this.#isVariant(element)) ||
        (outer !== undefined && this.#isHiddenByNoVariant(outer));
      this.#byNoVariant.set(element, isHidden);
    }
    return isHidden;
  }

  /** A rule for its class shows it, perhaps only inside what a client wraps around the message. */
  #isVariant(element: Element): boolean {
    const words = attributeValue(element, 'class')?.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
    const isByClass = ({ selector }: Applied) => selector?.names.some((name) => /^[.#]/.test(name));
    return (
      VARIANT_WORD.test(words ?? '') ||
      this.styles.byNames(element, MAY_REVEAL).some(isByClass) ||
      this.styles.cascade(element, MOTION).length > 0 ||
      this.styles.budget.isSpent
    );
  }

  #of(element: Element): number {
    let hiding = this.#known.get(element);
    if (hiding === undefined) {
      hiding = this.#inside(element, element.parent ? this.#of(element.parent) : 0);
      this.#known.set(element, hiding);
    }
    return hiding;
  }

  #inside(element: Element, outer: number): number {
    const { styles, counts } = this;
    const isMarked =
      attributeValue(element, 'hidden') !== undefined && !styles.value(element, 'display', counts);
    this.#questions[outer] ??= (each) => this.#byStyles(each, outer);
    const hiding = styles.remembered(element, this.#questions[outer]) | (isMarked ? BOX : 0);
    return hiding !== outer && opensForSomeReaders(element, styles.document) ? hiding & outer : hiding;
  }

  #byStyles(element: Element, outer: number): number {
    const { styles, counts } = this;
    const suspects = styles.cascade(element, MAY_HIDE);
    if (suspects.length === 0 && outer === 0) return 0;

    const value = (property: string) => styles.value(element, property, counts);
    const families = new Set(suspects.map(({ declaration }) => familyOf(declaration.property)));
    const has = (property: string, values: RegExp) =>
      families.has(familyOf(property)) && values.test(value(property) ?? '');
    const inherited = (bit: number, property: string, hides: RegExp, isReset = false) => {
      const own = outer & bit || families.has(familyOf(property)) ? value(property) : undefined;
      if (own === undefined) return isReset ? 0 : outer & bit;
      return hides.test(own) ? bit : INHERITS.test(own) ? outer & bit : 0;
    };

    const isClipped = has('overflow-x', CLIPS) || has('overflow-y', CLIPS);
    const hidesBox =
      BOX_HIDERS.some(([property, values]) => has(property, values)) ||
      (isClipped && hasNoRoom(element, value, ZERO));
    const hidesWords =
      OFFSETS.some((property) => has(property, FAR_OFF)) ||
      (isClipped && hasNoRoom(element, value, AT_MOST_A_PIXEL));
    const isClear = inherited(CLEAR_COLOUR, 'color', TRANSPARENT, HAS_OWN_COLOUR.test(element.name));
    const isPaintedByBackground =
      isClear && [value('background-clip'), value('-webkit-background-clip')].includes('text');
    return (
      (outer & (BOX | WORDS)) |
      (hidesBox ? BOX : 0) |
      (hidesWords ? WORDS : 0) |
      inherited(NOT_VISIBLE, 'visibility', INVISIBLE) |
      inherited(TINY_FONT, 'font-size', AT_MOST_A_PIXEL, HAS_OWN_SIZE.test(element.name)) |
      (isPaintedByBackground ? 0 : isClear)
    );
  }
}

/** Its start tag ends a template's branch, so others get its content without it: `{{#if a}}<div hidden>{{else}}<div>{{/if}}`. */
function opensForSomeReaders({ children: [first] }: Element, { html, template }: Document): boolean {
  const [tag] = first && !isElement(first) ? template.tagsIn(first) : [];
  return (tag?.kind === 'branch' || tag?.kind === 'closing') && !html.slice(first?.start, tag.start).trim();
}

/** A shorthand and its longhands start alike. */
function familyOf(property: string): string {
  const dash = property.indexOf('-');
  return dash < 0 ? property : property.slice(0, dash);
}

function mayHide({ declaration: { property, value } }: Applied): boolean {
  return (
    (MAY_HIDE.get(property) ?? (/(?:height|width)$/.test(property) ? ZERO : undefined))?.test(value) ?? false
  );
}

function hasNoRoom(
  { name }: Element,
  value: (property: string) => string | undefined,
  small: RegExp,
): boolean {
  const isShut = (side: string) =>
    (small.test(value(side) ?? '') || small.test(value(`max-${side}`) ?? '')) &&
    small.test(value(`min-${side}`) ?? '0');
  // Padding in percent gives a box its aspect ratio, and `max-width: 0` gives a cell an ellipsis. Both show.
  const hasRatio = ['padding-top', 'padding-bottom'].some((side) =>
    /^[0.]*[1-9][\d.]*%$/.test(value(side) ?? ''),
  );
  return (isShut('height') && !hasRatio) || (isShut('width') && name !== 'td' && name !== 'th');
}

/** Its `width` or `height`. CSS wins over the attribute. */
export function statedSize(element: Element, side: string, styles: Styles): string | undefined {
  return styles.value(element, side) ?? attributeValue(element, side);
}

/** An `img` declared 1×1 or smaller. A line of 600×1 is a picture. */
export function isOnePixel(element: Element, styles: Styles): boolean {
  if (element.name !== 'img') return false;
  const isTiny = (side: string) => (pixels(attributeValue(element, side)) ?? 2) <= 1;
  if (!isTiny('width') && !isTiny('height') && styles.byNames(element, MAY_SHRINK).length === 0) return false;
  const [width, height] = styles.remembered(element, sizeInCss);
  const sizes = [
    width ?? attributeValue(element, 'width'),
    height ?? attributeValue(element, 'height'),
  ].filter(Boolean);
  return sizes.length > 0 && sizes.every((size) => (pixels(size) ?? Number.POSITIVE_INFINITY) <= 1);
}

function sizeInCss(image: Element, styles: Styles): (string | undefined)[] {
  // A rule such as `img { width: 100% }` is not meant for a pixel.
  const counts = (applied: Applied) =>
    always(applied) && (!applied.selector || pixels(applied.declaration.value) !== undefined);
  return SIDES.map(([side, max]) => {
    const cap = styles.value(image, max, counts);
    const styled = (pixels(cap) ?? 2) <= 1 ? cap : styles.value(image, side, counts);
    return styled === 'auto' ? undefined : styled;
  });
}
