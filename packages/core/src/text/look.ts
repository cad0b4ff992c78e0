// What an element's name and CSS mean for the text in it.

import type { Styles, Topic } from '../css/styles.js';
import { pixels } from '../css/values.js';
import { attributeOf, attributeValue, type Element } from '../html/document.js';
import type { Shift } from './words.js';

/** How an element stands among its neighbours: in their line, a space apart, on its own line, or a blank line apart. */
export type Flow = 'inline' | 'apart' | 'block' | 'paragraph' | 'none';

/** What an element passes on to the text in it. */
export interface Inherited {
  readonly whiteSpace: 'normal' | 'pre' | 'pre-line';
  readonly isStruck: boolean;
  readonly shift: Shift | undefined;
}

export const INITIAL: Inherited = {
  whiteSpace: 'normal',
  isStruck: false,
  shift: undefined,
};

/** What an element's own CSS says that plain text can show. */
export interface Look {
  readonly display?: string | undefined;
  /** It is a flex or grid container, whose children do not touch. */
  readonly hasItems?: boolean;
  readonly whiteSpace?: string | undefined;
  readonly isStruck?: boolean | undefined;
  readonly verticalAlign?: string | undefined;
  readonly listStyle?: string | undefined;
}

const PLAIN: Look = {};
/** Nearly all of an email's CSS makes no difference to the text. */
const SHAPES_TEXT: Topic = new Map([
  ...['display', 'white-space', 'list-style', 'list-style-type'].map((property) => [property, /^/] as const),
  ['text-decoration', /line-through/i],
  ['text-decoration-line', /line-through/i],
  ['vertical-align', /^su|top/i],
]);
const STRUCK = /^(?:s|del|strike)$/;

export function lookOf(element: Element, styles: Styles): Look {
  const found = styles.cascade(element, SHAPES_TEXT);
  if (found.length === 0 && !STRUCK.test(element.name)) return PLAIN;
  const value = (property: string, start = property) =>
    found.some(({ declaration }) => declaration.property.startsWith(start))
      ? styles.value(element, property)
      : undefined;
  const display = value('display');
  const decoration = STRUCK.test(element.name)
    ? styles.value(element, 'text-decoration-line')
    : value('text-decoration-line', 'text-decoration');
  return {
    display,
    hasItems: /flex|grid/.test(display ?? ''),
    whiteSpace: value('white-space'),
    isStruck: decoration?.includes('line-through'),
    verticalAlign: value('vertical-align'),
    listStyle: value('list-style-type', 'list-style'),
  };
}

const MAKES_ROOM: Topic = new Map(
  ['margin', 'padding'].flatMap((box) =>
    [box, `${box}-top`, `${box}-bottom`].map((name) => [name, /[1-9]/] as const),
  ),
);

/** Whether a `p` or a `div` leaves no room above and below it, as each line of an address from Outlook does. */
export function isFlush(element: Element, styles: Styles): boolean {
  if (element.name === 'div') return styles.cascade(element, MAKES_ROOM).length === 0;
  const isNone = (property: string, byDefault: string) => {
    const value = styles.value(element, property) ?? byDefault;
    return Number.parseFloat(value) === 0 || (pixels(value) ?? 1) < 1;
  };
  return (
    isNone('margin-bottom', '1em') &&
    isNone('margin-top', '1em') &&
    isNone('padding-bottom', '0') &&
    isNone('padding-top', '0')
  );
}

const all = (flow: Flow, names: string) => names.split(/\s+/).map((name) => [name, flow] as const);
const FLOWS = new Map<string, Flow>([
  ...all('none', 'title style script template xml iframe noembed noframes select datalist'),
  ...all('paragraph', 'p h1 h2 h3 h4 h5 h6 dl figure address table blockquote pre hr ul ol menu'),
  ...all(
    'block',
    `div center section article header footer main nav aside form fieldset legend details summary dialog
    hgroup dt dd figcaption caption tbody thead tfoot tr td th li textarea`,
  ),
  ...all('apart', 'button'),
]);

export function flowOf(element: Element, { display }: Look, isConcealed: boolean): Flow {
  const flow = FLOWS.get(element.name) ?? 'inline';
  const hasNoBox = isConcealed && (display ? display === 'none' : attributeOf(element, 'hidden'));
  const isSkipped = (attributeValue(element, 'data-skip-in-text') ?? 'false') !== 'false';
  if (flow === 'none' || hasNoBox || isSkipped) return 'none';
  if (element.name === 'dialog' && !attributeOf(element, 'open')) return 'none';
  if (!display) return flow;
  if (display === 'inline' || display === 'contents')
    return element.name === 'div' ? 'inline' : element.name === 'li' ? 'apart' : flow;
  if (flow !== 'inline' && flow !== 'apart') return flow;
  if (display.startsWith('inline') || display === 'table-cell') return 'apart';
  return /^(?:block|flex|grid|table|list-item|flow-root)/.test(display) ? 'block' : flow;
}

export function inherit(outer: Inherited, { name }: Element, look: Look, flow: Flow): Inherited {
  const whiteSpace =
    whiteSpaceOf(look.whiteSpace) ?? (name === 'pre' || name === 'textarea' ? 'pre' : outer.whiteSpace);
  const isStruck = outer.isStruck || (look.isStruck ?? STRUCK.test(name));
  const isInLine = flow === 'inline' || flow === 'apart';
  const shift = isInLine ? shiftOf(name, look, outer.shift) : undefined;
  return { whiteSpace, isStruck, shift };
}

function whiteSpaceOf(value: string | undefined): Inherited['whiteSpace'] | undefined {
  if (value === 'normal' || value === 'nowrap') return 'normal';
  if (value === 'pre' || value === 'pre-wrap' || value === 'break-spaces') return 'pre';
  return value === 'pre-line' ? value : undefined;
}

function shiftOf(name: string, { verticalAlign }: Look, outer: Shift | undefined): Shift | undefined {
  if (name === 'sup') return 'super';
  if (name === 'sub' || verticalAlign === 'sub') return 'sub';
  if (verticalAlign === 'super') return 'super';
  const mayBeCents = name === 'small' || verticalAlign === 'top' || verticalAlign === 'text-top';
  return outer ?? (mayBeCents ? 'cents' : undefined);
}
