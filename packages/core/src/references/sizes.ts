import { Holds } from '../css/sheet.js';
import { always, type Styles } from '../css/styles.js';
import { longhandValue, pixels } from '../css/values.js';
import { statedSize } from '../css/visibility.js';
import { attributeOf, attributeValue, type Element, isElement, keywords } from '../html/document.js';
import { elementsOfRule } from './left-alone.js';
import type { Reference } from './reference.js';

export interface DisplaySize {
  /** In CSS pixels. Undefined when the HTML does not say. */
  readonly displayWidth: number | undefined;
  /** Of a drawing whose width and height the HTML both fixes. A browser centres it in that box. */
  readonly displayHeight?: number | undefined;
  /** It is drawn pixel for pixel. */
  readonly keepSize: boolean;
}

const SCALES = /cover|contain|\d/;

/** Says how large the HTML shows its images. */
export class Sizes {
  constructor(
    private readonly styles: Styles,
    private readonly maxImageWidth = Number.POSITIVE_INFINITY,
  ) {}

  /** What an image must be good for, to serve all of its references. */
  widest(references: readonly Reference[], isDrawing: boolean): DisplaySize {
    const sizes = references.map((reference) => this.#shown(reference, isDrawing));
    const widest = sizes.reduce((width, { displayWidth = Number.NaN }) => Math.max(width, displayWidth), 0);
    const keepSize = sizes.some((size) => size.keepSize);
    const displayHeight = sizes.find(({ displayWidth }) => displayWidth === widest)?.displayHeight;
    return { displayWidth: widest || undefined, keepSize, ...(displayHeight && { displayHeight }) };
  }

  /** A browser centres a drawing in its box, but stretches a picture. So a drawing needs a picture for each shape of box. */
  shapeOfBox(reference: Reference): string {
    const { displayWidth, displayHeight } = reference.role === 'image' ? this.#shown(reference, true) : {};
    return displayWidth && displayHeight ? (displayHeight / displayWidth).toFixed(2) : '';
  }

  /** The width of an `img`, or of the one after a `source`, if it does not depend on the picture. */
  fixedWidth(element: Element): number | undefined {
    const image = imageOf(element);
    const isStated = image && /\d/.test(statedSize(image, 'width', this.styles) ?? '');
    return isStated ? this.#widthOf(image) : undefined;
  }

  /**
   * The `width` or `height` attribute that an `img` lacks, for clients that read no CSS and no `srcset`.
   * A browser shows the picture as before, apart from fitting it to `maxImageWidth`.
   */
  missingAttribute({ element: own, density = 1, width }: Reference, ownWidth: number | undefined) {
    const element = imageOf(own);
    if (element?.name !== 'img' || hasSizeAttribute(own, 'width') || hasSizeAttribute(element, 'width'))
      return undefined;
    // A `source` needs a width only to make up for its descriptor.
    if (own !== element && (density === 1 || this.fixedWidth(own))) return undefined;
    const { styles, maxImageWidth } = this;
    const inCss = (property: string) => styles.value(element, property, always);
    const [styled = 'auto', cap = Number.POSITIVE_INFINITY] = [inCss('width'), pixels(inCss('max-width'))];
    const isBound = (property: string) =>
      !/^(?:auto|none|)$/.test(styles.value(element, property, () => true) ?? '');
    const sized = (value: number, isFitted = false) =>
      Number.isFinite(value) ? { name: 'width', value: Math.round(value), isFitted } : undefined;

    const limit = Math.min(cap, maxImageWidth);
    if (styled !== 'auto') {
      const fluid = Number.isFinite(cap) || (ownWidth ?? 0) > maxImageWidth ? limit : Number.NaN;
      return sized(Math.min(pixels(styled) ?? fluid, cap));
    }
    // With a height of its own, a width would stretch it.
    if (hasSizeAttribute(element, 'height') && inCss('height') !== 'auto') return undefined;
    const height = pixels(inCss('height'));
    if (height) return { name: 'height', value: Math.round(height), isFitted: false };
    if (!ownWidth || ['height', 'max-height', 'min-height'].some(isBound)) return undefined;
    if (Number.isFinite(cap) && styles.winner(element, 'max-width', () => true)?.holds !== Holds.Always)
      return undefined;
    const natural = width ? (lastLength(attributeValue(element, 'sizes')) ?? ownWidth) : ownWidth / density;
    if (natural === ownWidth && natural <= limit) return undefined;
    return sized(Math.min(natural, limit), natural > maxImageWidth && !isBound('max-width'));
  }

  #shown(reference: Reference, isDrawing: boolean): DisplaySize {
    const { role, element, attribute } = reference;
    const { styles } = this;
    // A background with no size of its own is drawn pixel for pixel.
    if (role === 'css' || attribute?.name === 'background')
      return { displayWidth: undefined, keepSize: !this.#isScaled(reference) };
    if (element.name === 'v:fill') {
      const isTile = keywords(element, 'type')[0] === 'tile' && !attributeValue(element, 'size');
      return { displayWidth: undefined, keepSize: isTile };
    }
    const image = imageOf(element);
    // A cropped image is drawn wider than its box, by an amount that depends on its shape.
    const fit = image && styles.value(image, 'object-fit');
    if (!image || fit === 'cover' || fit === 'none')
      return { displayWidth: undefined, keepSize: fit === 'none' };
    const [width, height] = ['width', 'height'].map((side) => statedSize(image, side, styles));
    const hasWidth = /\d/.test(width ?? '');
    // Under a max-width alone, an image keeps its own width if that is less. A drawing made to that width would not.
    if (isDrawing && !hasWidth) return { displayWidth: undefined, keepSize: false };
    const isFitted =
      image.name === 'img' && !hasWidth && !pixels(height) && Number.isFinite(this.maxImageWidth);
    const shown = isFitted
      ? Math.min(this.#widthOf(image) ?? this.maxImageWidth, this.maxImageWidth)
      : this.#widthOf(image);
    return {
      displayWidth: shown && Math.max(shown, pixels(styles.value(image, 'min-width')) ?? 0),
      displayHeight: isDrawing && !fit ? pixels(width) && pixels(height) : undefined,
      keepSize: false,
    };
  }

  /** Whether a background has a size, from its own rule or on each element that shows it. */
  #isScaled(reference: Reference): boolean {
    const { rule, element, declaration } = reference;
    if (declaration && !declaration.property.startsWith('background')) return false;
    const hasSize = (each: Element) => SCALES.test(this.styles.value(each, 'background-size') ?? '');
    if (!rule) return hasSize(element);
    const own = rule.declarations
      .slice(-100)
      .findLast(({ property }) => /^background(?:-size)?$/.test(property));
    if (own && SCALES.test(longhandValue(own, 'background-size'))) return true;
    const resets = own !== undefined && rule.holds !== Holds.Always;
    const isOfElements =
      !resets &&
      this.styles.budget.attempt(() => !rule.selectors.some(({ isPseudoElement }) => isPseudoElement));
    const elements = isOfElements ? elementsOfRule(reference, this.styles) : [];
    return elements.length > 0 && elements.every(hasSize);
  }

  #widthOf(image: Element): number | undefined {
    const styled = this.styles.value(image, 'width');
    const [declared, cap] = [
      pixels(attributeValue(image, 'width')),
      pixels(this.styles.value(image, 'max-width')),
    ];
    // A fluid image grows to its max-width. With none, its attribute says what the layout gives it.
    if (styled && pixels(styled) === undefined) return cap ?? declared;
    const width = pixels(styled) ?? declared;
    return width !== undefined && cap !== undefined ? Math.min(width, cap) : (width ?? cap);
  }
}

/** The element whose box a reference fills. For a `source`, that is the `img` of its `picture`. */
function imageOf(element: Element): Element | undefined {
  return element.name === 'source' ? element.parent?.children.findLast(isElement) : element;
}

export function hasSizeAttribute(element: Element, side: 'width' | 'height'): boolean {
  return !/^\s*(?:auto)?\s*$/i.test(attributeOf(element, side)?.raw ?? '');
}

/** HTML §4.8.4.2.2: the last entry of `sizes` has no condition. */
function lastLength(sizes: string | undefined): number | undefined {
  return pixels(sizes?.slice(sizes.lastIndexOf(',') + 1));
}
