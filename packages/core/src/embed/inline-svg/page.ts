import { addTo } from '../../common/group.js';
import { type Applied, EVERYTHING, onWideScreen, type Styles } from '../../css/styles.js';
import { attributeValue, type Element } from '../../html/document.js';
import { allAttributes } from '../../html/parse.js';

const ID_USE = /(?:href\s*=\s*["']?|url\(\s*(?:["']|&\w+;|&#\w+;)?)#([^\s"'&)>]+)/gi;
/** These change no HTML. */
export const PAINT = /^(?:fill|stroke|stop-|marker|paint-order|shape-rendering|clip-rule)/;
const INHERITS = /^(?:inherit|unset|currentcolor)$/i;
const SHARED_STYLE = 'a <style> in one drawing applies outside it too';

/** Observable Plot follows `height: auto` with `height: intrinsic`, which browsers drop. */
const counts = (applied: Applied) => onWideScreen(applied) && applied.declaration.value !== 'intrinsic';

/** The inline SVGs of a page, and what ties them to it: ids and `<style>` in one belong to the whole page. */
export class Page {
  /** Why a drawing cannot leave the page: it needs another, or something else needs it. */
  readonly ties = new Map<Element, string>();
  /** The elements of each outermost `<svg>`, itself first. */
  readonly #drawings = new Map<Element, Element[]>();
  readonly #drawingOf = new Map<Element, Element>();
  /** The drawings that hold a stylesheet, by its text, so that copies of one take nothing from each other. */
  readonly #holders = new Map<string | undefined, Set<Element | undefined>>();
  readonly #attributes = new Map<Element, Record<string, string>>();

  constructor(readonly styles: Styles) {
    for (const element of styles.document.elements) {
      const svg =
        (element.parent && this.#drawingOf.get(element.parent)) ?? (element.name === 'svg' && element);
      if (!svg) continue;
      this.#drawingOf.set(element, svg);
      addTo(this.#drawings, svg, element);
      if (element.name !== 'style') continue;
      const { css } = styles.sheetOf(element);
      this.#holders.set(css, (this.#holders.get(css) ?? new Set()).add(svg));
    }
    if (this.#holders.size > 0) this.#tieByStyles();
    this.#tieByIds();
  }

  elementsOf(svg: Element): readonly Element[] {
    return this.#drawings.get(svg) ?? [];
  }

  /** Whether a declaration is written in the drawing, and so goes into its file. */
  isOwn({ rule }: Applied, svg: Element): boolean {
    return !rule || Boolean(this.#holders.get(rule.sheet.css)?.has(svg));
  }

  /** What bears on an element from the page's own stylesheets. */
  rulesFor(element: Element): Applied[] {
    return this.styles
      .cascade(element, EVERYTHING)
      .filter(({ rule }) => rule && !this.#holders.has(rule.sheet.css));
  }

  /** What CSS gives an element, or else its attribute of that name. */
  value(element: Element, property: string): string | undefined {
    const styled = this.styles.value(element, property, counts);
    if (styled || !(this.#drawingOf.has(element) || element.name === 'font')) return styled;
    if (!this.#attributes.has(element))
      this.#attributes.set(element, allAttributes(this.styles.document, element));
    return this.#attributes.get(element)?.[property];
  }

  /** The nearest value from an element outwards, short of `stop`. */
  inherited(element: Element, property: string, stop?: Element): string | undefined {
    for (let each: Element | undefined = element; each && each !== stop; each = each.parent) {
      const value = this.value(each, property);
      if (value && !INHERITS.test(value)) return value;
      // A link has a colour of the client's choice.
      if (!value && each.name === 'a' && property === 'color') break;
    }
    return undefined;
  }

  #tieByStyles(): void {
    const lenders = new Set<ReadonlySet<Element | undefined>>();
    for (const element of this.styles.document.elements) {
      const svg = this.#drawingOf.get(element);
      for (const { rule, selector, declaration } of this.styles.cascade(element, EVERYTHING)) {
        const holders = this.#holders.get(rule?.sheet.css);
        if (!holders || holders.has(svg) || selector?.hasState) continue;
        // matplotlib writes `*{stroke-linejoin:round}`, and means only its own shapes.
        if (PAINT.test(declaration.property) && (!svg || selector?.text === '*')) continue;
        lenders.add(holders);
        if (svg) this.ties.set(svg, SHARED_STYLE);
      }
    }
    for (const holders of lenders) for (const svg of holders) if (svg) this.ties.set(svg, SHARED_STYLE);
  }

  #tieByIds(): void {
    const borrowed = new Set<string | undefined>();
    for (const [svg, elements] of this.#drawings) {
      const own = new Set(elements.map((each) => attributeValue(each, 'id')));
      for (const [, id] of this.styles.document.html
        .slice(svg.start, svg.closedAt || svg.end)
        .matchAll(ID_USE)) {
        if (own.has(id)) continue;
        borrowed.add(id);
        this.ties.set(svg, 'it uses a shape from elsewhere in the page');
      }
    }
    for (const [element, svg] of this.#drawingOf)
      if (borrowed.has(attributeValue(element, 'id')))
        this.ties.set(svg, 'another drawing uses a shape of it');
  }
}
