import { attributeOf, type Element } from '../html/document.js';
import type { Look } from './look.js';
import type { Shift } from './raised.js';

/** How an element stands among its neighbours: in their line, a space apart, on its own line, or a blank line apart. */
export type Flow = 'inline' | 'apart' | 'block' | 'paragraph' | 'none';

/** What an element passes on to the text in it. */
export interface Inherited {
  readonly whiteSpace: 'normal' | 'pre' | 'pre-line';
  readonly isStruck: boolean;
  readonly shift: Shift | undefined;
  /** These two say when it is worth asking the cascade whether a veil hides the text. */
  readonly mayBeTiny: boolean;
  readonly mayBeVeiled: boolean;
}

export const INITIAL: Inherited = {
  whiteSpace: 'normal',
  isStruck: false,
  shift: undefined,
  mayBeTiny: false,
  mayBeVeiled: false,
};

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

export function flowOf(element: Element, { display }: Look): Flow {
  const flow = FLOWS.get(element.name) ?? 'inline';
  if (flow === 'none' || display === 'none') return 'none';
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
  const isStruck = outer.isStruck || (look.isStruck ?? (name === 's' || name === 'del' || name === 'strike'));
  const isInLine = flow === 'inline' || flow === 'apart';
  const shift = isInLine ? shiftOf(name, look, outer.shift) : undefined;
  const mayBeTiny = look.isTiny ?? outer.mayBeTiny;
  const mayBeVeiled = look.isVeiled || outer.mayBeVeiled;
  return { whiteSpace, isStruck, shift, mayBeTiny, mayBeVeiled };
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
