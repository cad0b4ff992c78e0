import { type Cascade, cascadeOf } from './cascade.js';
import { ANIMATIONS, ELEMENTS, NOT_DRAWN } from './elements.js';
import type { Node } from './node.js';
import { PRESENTATION_ATTRIBUTES } from './properties.js';
import { allElements, childrenOf, type Element, isElement } from './read.js';
import { type Review, STEPS_FOR_ELEMENT } from './review.js';
import { checkedStyle, declaredStyle } from './style.js';
import { settleText } from './text.js';
import { animation, excerpt, linked, OUTLINE_TEXT, Unsupported } from './unsupported.js';
import { anything, COLOUR, type Grammar, matching } from './values.js';

interface Context {
  readonly review: Review;
  readonly cascade: Cascade;
  /** Those of the root. One set further down would also reach whatever a <use> there shows. */
  readonly variables: ReadonlyMap<string, string>;
  /** The elements from which text may inherit. */
  readonly aboveText: ReadonlySet<Element>;
}

export interface Drawing {
  readonly root: Node;
  /** The root's CSS background, which librsvg does not paint. */
  readonly background: string | undefined;
}

const colour = matching(`(?!currentColor)${COLOUR}`);
const BROWSER_EXTENSIONS = /^http:\/\/www\.w3\.org\/(?:1999\/xhtml|1998\/Math\/MathML)$/;
const FILTER_PART = /^fe[A-Za-z]+$/;
const TEXT_ELEMENTS = /^(?:text|tspan|textPath|tref|flowRoot|font|foreignObject)$/;

/** The same picture in plain SVG. librsvg gets nothing but this, so it sees no link and no stylesheet. */
export function simplify(root: Element, review: Review): Drawing {
  const cascade = cascadeOf(root, review);
  const declared = cascade.get(root) ?? [];
  const variables = new Map(declared.map(({ property, value }) => [property, value]));
  const context = { review, cascade, variables, aboveText: ancestorsOfText(root) };
  const style = declaredStyle(root, declared, variables, review);
  const background = colour(style.get('background-color') ?? '');
  if (background) style.delete('background-color');
  // The <img> gives the root its box.
  for (const name of ['width', 'height']) style.delete(name);
  return { root: toNode(root, style, context), background };
}

function toNode(element: Element, style: ReadonlyMap<string, string>, context: Context): Node {
  const { review } = context;
  review.spend(STEPS_FOR_ELEMENT, 'a great many shapes');
  const name = plainName(element);
  const node = {
    name,
    attributes: checkedAttributes(element, name, review),
    style: checkedStyle(style, context.aboveText.has(element), review),
    children: shownChildren(element, review).map((child) =>
      isElement(child) ? toNode(child, styleOf(child, context), context) : child,
    ),
  };
  if (name === 'text') settleText(node, review);
  // Compositing 1 §3.2: what is clipped blends only with itself.
  if (node.children.length > 0 && (style.get('clip-path') ?? 'none') !== 'none')
    node.style.set('isolation', 'isolate');
  return node;
}

function styleOf(element: Element, { review, cascade, variables }: Context): Map<string, string> {
  const declared = cascade.get(element) ?? [];
  const variable = declared.find(
    ({ property, value }) => property.startsWith('--') && variables.get(property) !== value,
  );
  if (variable)
    review.doubt(
      new Unsupported(`the CSS variable ${excerpt(variable.property)}, set for var() below the root element`),
    );
  return declaredStyle(element, declared, variables, review);
}

function plainName(element: Element): string {
  if (element.name === 'a') return isInText(element) ? 'tspan' : 'g';
  return element.name === 'switch' ? 'g' : element.name;
}

function isInText({ name, parent }: Element): boolean {
  return name === 'text' || (parent !== undefined && isInText(parent));
}

function shownChildren(element: Element, review: Review): Element['children'] {
  if (element.name === 'switch') {
    const chosen = childrenOf(element).find((child) => isShown(child, review));
    return chosen ? [chosen] : [];
  }
  const keepsText = element.children.length > 0 && isInText(element);
  return element.children.filter((child) => (isElement(child) ? isShown(child, review) : keepsText));
}

/** SVG 2 §5.7. Illustrator hides its own data behind an extension that no browser has. */
function isShown(element: Element, review: Review): boolean {
  const { requiredExtensions, systemLanguage } = element.attribs;
  const name = plainName(element);
  if (NOT_DRAWN.has(name) || name.includes(':')) return false;
  if (systemLanguage !== undefined) {
    review.doubt(new Unsupported("systemLanguage, which depends on the reader's language"));
    return false;
  }
  if (requiredExtensions !== undefined && !BROWSER_EXTENSIONS.test(requiredExtensions)) return false;
  if (ELEMENTS.has(name)) return true;
  review.doubt(ANIMATIONS.has(name) ? animation() : new Unsupported(`a <${excerpt(name)}>`, cureFor(name)));
  // Of the rest, librsvg draws only these. In a <switch>, leaving one out shows the fallback.
  return FILTER_PART.test(name);
}

function checkedAttributes({ attribs }: Element, element: string, review: Review): Map<string, string> {
  const grammars = ELEMENTS.get(element);
  const attributes = new Map<string, string>();
  for (const [name, written] of Object.entries({ href: attribs['xlink:href'], ...attribs })) {
    if (name === 'id' || name === 'xml:space' || name === 'xml:lang') attributes.set(name, written ?? '');
    const grammar = grammars ? grammars.get(name) : grammarOfUnknown(name);
    const value = grammar && written?.replace(/\s+/g, ' ').trim();
    if (!value) continue;
    const checked = grammar(value);
    const isLink = checked === undefined && name === 'href' && value[0] !== '#';
    if (checked === undefined) {
      const feature = `<${element} ${name}="${excerpt(value)}">`;
      review.doubt(isLink ? linked(feature) : new Unsupported(feature, cureFor(element)));
    }
    if (!isLink) attributes.set(name, checked ?? value);
  }
  return attributes;
}

/** An element that is not on the list keeps its plain attributes. Its style is read like any other's. */
function grammarOfUnknown(attribute: string): Grammar | undefined {
  if (attribute === 'href') return ELEMENTS.get('use')?.get('href');
  return /^(?!style$|xmlns$)[a-z]\w*$/i.test(attribute) && !PRESENTATION_ATTRIBUTES.has(attribute)
    ? anything
    : undefined;
}

function cureFor(element: string): string | undefined {
  return TEXT_ELEMENTS.test(element) ? OUTLINE_TEXT : undefined;
}

function ancestorsOfText(root: Element): Set<Element> {
  const found = new Set<Element>();
  if (!allElements(root).some(({ name }) => name === 'text')) return found;
  const visit = (element: Element): boolean => {
    const holdsText = childrenOf(element).map(visit).includes(true);
    if (holdsText || /^(?:text|tspan|a|use)$/.test(element.name)) found.add(element);
    return found.has(element);
  };
  visit(root);
  return found;
}
