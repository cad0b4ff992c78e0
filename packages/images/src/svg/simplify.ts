import { DomUtils } from 'htmlparser2';
import { type Cascade, cascadeOf } from './cascade.js';
import { ANIMATIONS, ELEMENTS, NOT_DRAWN } from './elements.js';
import type { Node } from './node.js';
import { childrenOf, type Element, isElement } from './read.js';
import { checkedStyle, declaredStyle } from './style.js';
import { settleText } from './text.js';
import { animation, excerpt, linked, OUTLINE_TEXT, Unsupported } from './unsupported.js';
import { COLOUR, matching } from './values.js';

interface Context {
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
const TEXT_ELEMENTS = /^(?:text|tspan|textPath|tref|flowRoot|font|foreignObject)$/;

/** The same picture in plain SVG. librsvg gets nothing but this, so it sees only what has been checked. */
export function simplify(root: Element): Drawing {
  const cascade = cascadeOf(root);
  const declared = cascade(root);
  const variables = new Map(declared.map(({ name, value }) => [name, value]));
  const context = { cascade, variables, aboveText: ancestorsOfText(root) };
  const style = declaredStyle(root, declared, variables);
  const background = colour(style.get('background-color') ?? '');
  if (background) style.delete('background-color');
  // The <img> gives the root its box.
  for (const name of ['width', 'height']) style.delete(name);
  return { root: toNode(root, style, context), background };
}

function toNode(element: Element, style: ReadonlyMap<string, string>, context: Context): Node {
  const name = plainName(element);
  const node = {
    name,
    attributes: checkedAttributes(element, name),
    style: checkedStyle(style, context.aboveText.has(element)),
    children: shownChildren(element).map((child) =>
      isElement(child) ? toNode(child, styleOf(child, context), context) : DomUtils.textContent(child),
    ),
  };
  if (name === 'text') settleText(node);
  // Compositing 1 §3.2: what is clipped blends only with itself.
  if (node.children.length > 0 && (style.get('clip-path') ?? 'none') !== 'none')
    node.style.set('isolation', 'isolate');
  return node;
}

function styleOf(element: Element, { cascade, variables }: Context): Map<string, string> {
  const declared = cascade(element);
  const variable = declared.find(({ name, value }) => name.startsWith('--') && variables.get(name) !== value);
  if (variable)
    throw new Unsupported(`the CSS variable ${excerpt(variable.name)}, set for var() below the root element`);
  return declaredStyle(element, declared, variables);
}

function plainName(element: Element): string {
  if (element.name === 'a') return isInText(element) ? 'tspan' : 'g';
  return element.name === 'switch' ? 'g' : element.name;
}

function isInText({ name, parent }: Element): boolean {
  return name === 'text' || (parent !== null && isElement(parent) && isInText(parent));
}

function shownChildren(element: Element): Element['children'] {
  if (element.name === 'switch') return childrenOf(element).filter(isShown).slice(0, 1);
  const keepsText = element.children.length > 0 && isInText(element);
  return element.children.filter((child) => (isElement(child) ? isShown(child) : keepsText));
}

/** SVG 2 §5.7. Illustrator hides its own data behind an extension that no browser has. */
function isShown({ name, attribs: { requiredExtensions, systemLanguage } }: Element): boolean {
  if (NOT_DRAWN.has(name) || name.includes(':')) return false;
  if (systemLanguage !== undefined)
    throw new Unsupported("systemLanguage, which depends on the reader's language");
  return requiredExtensions === undefined || BROWSER_EXTENSIONS.test(requiredExtensions);
}

function checkedAttributes({ attribs }: Element, element: string): Map<string, string> {
  const grammars = ELEMENTS.get(element);
  const cure = TEXT_ELEMENTS.test(element) ? OUTLINE_TEXT : undefined;
  if (!grammars)
    throw ANIMATIONS.has(element) ? animation() : new Unsupported(`a <${excerpt(element)}>`, cure);
  const attributes = new Map<string, string>();
  for (const [name, written] of Object.entries({ href: attribs['xlink:href'], ...attribs })) {
    if (name === 'id' || name === 'xml:space' || name === 'xml:lang') attributes.set(name, written ?? '');
    const grammar = grammars.get(name);
    const value = grammar && written?.replace(/\s+/g, ' ').trim();
    if (!value) continue;
    const checked = grammar(value);
    if (checked !== undefined) attributes.set(name, checked);
    else {
      const feature = `<${element} ${name}="${excerpt(value)}">`;
      throw name === 'href' && value[0] !== '#' ? linked(feature) : new Unsupported(feature, cure);
    }
  }
  return attributes;
}

function ancestorsOfText(root: Element): Set<Element> {
  const found = new Set<Element>();
  if (!DomUtils.existsOne(({ name }) => name === 'text', [root])) return found;
  const visit = (element: Element): boolean => {
    const holdsText = childrenOf(element).map(visit).includes(true);
    if (holdsText || /^(?:text|tspan|a|use)$/.test(element.name)) found.add(element);
    return found.has(element);
  };
  visit(root);
  return found;
}
