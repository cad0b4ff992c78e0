import { EVERYTHING, type Styles } from '../css/styles.js';
import { attributeValue, type Element } from '../html/document.js';

const ID_USE = /(?:href\s*=\s*["']?|url\(\s*(?:["']|&\w+;|&#\w+;)?)#([^\s"'&)>]+)/gi;
const SHARED_STYLE = 'a <style> in one drawing applies outside it too';

/** The elements of each outermost `<svg>`, with itself. */
type Drawings = ReadonlyMap<Element, readonly Element[]>;

/**
 * Ids and `<style>` inside an inline SVG belong to the whole page. This says, for each drawing that takes
 * from another or gives to it, why it cannot stand alone.
 */
export function findSharedSvgs(styles: Styles): Map<Element, string> {
  const { document } = styles;
  const owners = new Map<Element, Element>();
  const drawings = new Map<Element, Element[]>();
  for (const element of document.elements) {
    const svg = (element.parent && owners.get(element.parent)) ?? (element.name === 'svg' && element);
    if (!svg) continue;
    owners.set(element, svg);
    if (!drawings.get(svg)?.push(element)) drawings.set(svg, [element]);
  }
  return new Map([...sharingStyles(styles, owners), ...sharingIds(document.html, drawings)]);
}

function* sharingIds(html: string, drawings: Drawings): Iterable<[Element, string]> {
  const borrowed = new Set<string | undefined>();
  for (const [svg, elements] of drawings) {
    const own = new Set(elements.map((each) => attributeValue(each, 'id')));
    for (const [, id] of html.slice(svg.start, svg.closedAt || svg.end).matchAll(ID_USE)) {
      if (own.has(id)) continue;
      borrowed.add(id);
      yield [svg, 'it uses a shape from elsewhere in the page'];
    }
  }
  for (const [svg, elements] of drawings)
    if (elements.some((each) => borrowed.has(attributeValue(each, 'id'))))
      yield [svg, 'another drawing uses a shape of it'];
}

/** Styles are told apart by their text, so that copies of one drawing take nothing from each other. */
function* sharingStyles(styles: Styles, owners: ReadonlyMap<Element, Element>): Iterable<[Element, string]> {
  const holders = new Map<string | undefined, Set<Element | undefined>>();
  for (const [element, svg] of owners) {
    if (element.name !== 'style') continue;
    const { css } = styles.sheetOf(element);
    holders.set(css, (holders.get(css) ?? new Set()).add(svg));
  }
  if (holders.size === 0) return;
  const lenders = new Set<Set<Element | undefined>>();
  for (const element of styles.document.elements) {
    const svg = owners.get(element);
    for (const { rule } of styles.cascade(element, EVERYTHING)) {
      const svgs = holders.get(rule?.sheet.css);
      if (!svgs || svgs.has(svg)) continue;
      lenders.add(svgs);
      if (svg) yield [svg, SHARED_STYLE];
    }
  }
  for (const svgs of lenders) for (const svg of svgs) if (svg) yield [svg, SHARED_STYLE];
}
