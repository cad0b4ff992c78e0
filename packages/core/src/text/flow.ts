import { attributeOf, type Element } from '../html/document.js';
import { type Look, PLAIN, type Veil } from './look.js';
import type { Shift } from './raised.js';

/** How an element stands among its neighbours: in their line, a space apart, on its own line, or a blank line apart. */
export type Flow = 'inline' | 'apart' | 'block' | 'paragraph' | 'none';

/** What an element passes on to the text in it. */
export interface Inherited {
  readonly whiteSpace: 'normal' | 'pre' | 'pre-line';
  readonly isStruck: boolean;
  readonly shift: Shift | undefined;
  /** Those that may still hide it. */
  readonly veils: readonly Veil[];
}

export const INITIAL: Inherited = { whiteSpace: 'normal', isStruck: false, shift: undefined, veils: [] };

const all = <T>(value: T, names: string) => names.split(/\s+/).map((name): [string, T] => [name, value]);
const FLOWS = new Map<string, Flow>([
  ...all<Flow>('none', 'title style script template xml iframe noembed noframes select datalist'),
  ...all<Flow>('paragraph', 'p h1 h2 h3 h4 h5 h6 dl figure address table blockquote pre hr ul ol menu'),
  ...all<Flow>(
    'block',
    `div center section article header footer main nav aside form fieldset legend details summary dialog
    hgroup dt dd figcaption caption tbody thead tfoot tr td th li textarea`,
  ),
  ...all<Flow>('apart', 'button'),
]);
const PRESETS = new Map<string, Partial<Inherited>>([
  ...all({ whiteSpace: 'pre' } as const, 'pre textarea'),
  ...all({ isStruck: true }, 's del strike'),
  ...all({ shift: 'super' } as const, 'sup'),
  ...all({ shift: 'sub' } as const, 'sub'),
]);

export function flowOf(element: Element, { display }: Look): Flow {
  const flow = FLOWS.get(element.name) ?? 'inline';
  if (flow === 'none' || display === 'none' || isLeftOut(element)) return 'none';
  if (!display) return flow;
  if (display === 'inline' || display === 'contents')
    return element.name === 'div' ? 'inline' : element.name === 'li' ? 'apart' : flow;
  if (flow !== 'inline' && flow !== 'apart') return flow;
  if (display.startsWith('inline') || display === 'table-cell') return 'apart';
  return /^(?:block|flex|grid|table|list-item|flow-root)/.test(display) ? 'block' : flow;
}

export function inherit(outer: Inherited, { name }: Element, look: Look, flow: Flow): Inherited {
  const preset = PRESETS.get(name);
  if (look === PLAIN && !preset && !outer.shift) return outer;
  const whiteSpace = whiteSpaceOf(look.whiteSpace) ?? preset?.whiteSpace ?? outer.whiteSpace;
  const isStruck = outer.isStruck || (look.isStruck ?? preset?.isStruck ?? false);
  const shift =
    flow === 'inline' || flow === 'apart'
      ? (preset?.shift ?? shiftOf(look.verticalAlign) ?? outer.shift)
      : undefined;
  let { veils } = outer;
  if (look.hasFontSize && veils.length > 0) veils = veils.filter((veil) => veil !== 'font-size');
  for (const veil of look.veils) if (!veils.includes(veil)) veils = veils.concat(veil);
  const isSame =
    whiteSpace === outer.whiteSpace &&
    isStruck === outer.isStruck &&
    shift === outer.shift &&
    veils === outer.veils;
  return isSame ? outer : { whiteSpace, isStruck, shift, veils };
}

function isLeftOut(element: Element): boolean {
  for (const { name, raw } of element.attributes)
    if (name === 'hidden' || (name === 'data-skip-in-text' && raw !== 'false')) return true;
  return element.name === 'dialog' && !attributeOf(element, 'open');
}

function whiteSpaceOf(value: string | undefined): Inherited['whiteSpace'] | undefined {
  if (value === 'normal' || value === 'nowrap') return 'normal';
  if (value === 'pre' || value === 'pre-wrap' || value === 'break-spaces') return 'pre';
  return value === 'pre-line' ? value : undefined;
}

function shiftOf(verticalAlign: string | undefined): Shift | undefined {
  if (verticalAlign === 'super' || verticalAlign === 'sub') return verticalAlign;
  return verticalAlign === 'top' || verticalAlign === 'text-top' ? 'top' : undefined;
}
