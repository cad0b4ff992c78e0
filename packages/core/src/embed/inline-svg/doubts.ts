import { type Applied, onWideScreen } from '../../css/styles.js';
import type { Element } from '../../html/document.js';
import { BOX, isLostOnImage } from './as-image.js';
import { PAINT, type Page } from './page.js';

const OTHER_FILE = /(?:href\s*=\s*["']?|url\(\s*(?:["']|&\w+;|&#\w+;)?)(?![\s"'&#]|data:)/i;
const LOOK = /^(?:opacity|color|font|display|visibility|transform|filter|clip-path|mask|animation|--)/;

/** Why an inline SVG could look different as an image, if it could. `source` is its markup. */
export function doubtOf(svg: Element, source: string, page: Page): string | undefined {
  const elements = page.elementsOf(svg);
  const holds = (...names: string[]) => elements.some(({ name }) => names.includes(name));
  if (holds('a')) return 'it holds a link';
  if (holds('foreignobject', 'script')) return 'it holds HTML or a script';
  if (OTHER_FILE.test(source)) return 'it refers to another file';
  if (usesOuterVariable(source)) return 'it uses a CSS variable of the page';
  if (overflows(svg, page)) return 'it may draw outside its box (overflow: visible)';
  // With no colour stated, an icon follows the reader's theme. A chart is drawn in black, as it is on paper.
  const colour = page.inherited(svg, 'color') ?? (holds('text', 'style') ? 'black' : undefined);
  if (/currentcolor/i.test(source) && (!colour || colour.includes('var(')))
    return 'it takes its colour from the page (currentColor), and no color is stated';
  if (elements.some((each) => each.name === 'text' && !hasOwnFont(each, svg, page)))
    return 'its text takes its font from the page';
  return isStyledByPage(svg, page) ? "the page's CSS styles it" : undefined;
}

function usesOuterVariable(source: string): boolean {
  const declared = new Set(source.match(/(?<![\w-])--[\w-]+(?=\s*:)/g));
  return [...source.matchAll(/var\(\s*([\w-]+)/gi)].some(([, name = '']) => !declared.has(name));
}

/** Plot lets the swatches of its legends overflow, by a rule in `:where()` that an inliner may have moved. */
function overflows(svg: Element, page: Page): boolean {
  const winner = page.styles.winner(svg, 'overflow');
  const isPageDefault = winner?.selector?.specificity === 0 && !page.isOwn(winner, svg);
  const fillsBox = (shape: Element) =>
    page.value(shape, 'width') === '100%' && page.value(shape, 'height') === '100%';
  return (
    page.value(svg, 'overflow') === 'visible' &&
    !isPageDefault &&
    !page.elementsOf(svg).slice(1).every(fillsBox)
  );
}

function hasOwnFont(text: Element, svg: Element, page: Page): boolean {
  const own = (property: string) => page.inherited(text, property, svg.parent);
  return Boolean(own('font-family') ?? own('font')) && /^[\d.]+(?:px|pt)?$/.test(own('font-size') ?? '');
}

function isStyledByPage(svg: Element, page: Page): boolean {
  const isPaint = ({ declaration }: Applied) => PAINT.test(declaration.property);
  // A reset such as `* { font-family: … }` is not meant for a drawing.
  const changesShape = (applied: Applied) =>
    isPaint(applied) || (LOOK.test(applied.declaration.property) && applied.selector?.names.length !== 0);
  const changesRoot = (applied: Applied) => {
    const { property } = applied.declaration;
    if (!onWideScreen(applied) && /^(?:width|height)$/.test(property)) return true;
    const isCarriedOver =
      onWideScreen(applied) && (BOX.test(property) || /^(?:color|overflow)$/.test(property));
    return isPaint(applied) || (isLostOnImage(applied, svg, page) && !isCarriedOver);
  };
  return (
    ['fill', 'stroke'].some((paint) => svg.parent && page.inherited(svg.parent, paint)) ||
    page
      .elementsOf(svg)
      .some((each) => page.rulesFor(each).some(each === svg ? changesRoot : changesShape)) ||
    page.styles.budget.isSpent
  );
}
