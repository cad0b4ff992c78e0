import type { Styles } from '../../css/styles.js';
import { attributeOf, type Element } from '../../html/document.js';
import type { AddedMarkup } from '../added-markup.js';
import type { Extraction } from '../resolution.js';
import { inlineBackground, THUNDERBIRD } from './thunderbird-css-image.js';

/** CSS Cascade 5 §7.3.4: `revert-layer` passes over the inline style, back to the attribute. */
export const BACK_TO_ATTRIBUTE = `:where(body:has(>${THUNDERBIRD})){background-image:revert-layer!important}`;

/** Roundcube ignores a cid in the `background=` of `body`, so it stands in the `style` too, for all but Thunderbird. */
export function repeatBodyBackground(body: Element, cidUrl: string, markup: AddedMarkup): void {
  if (body.outlookOnly || !markup.hasPlace) return;
  markup.declare(body, `background-image:url(${cidUrl})`);
  markup.rule(BACK_TO_ATTRIBUTE);
}

/** An image that is in the body's `background=` already needs no move, only the repeat. Not when CSS overrules it. */
export function repeatOfAttribute(body: Element, styles: Styles): Extraction | undefined {
  const style = attributeOf(body, 'style');
  if (style && inlineBackground(style, styles)?.setters.length !== 0) return undefined;
  return styles.winner(body, 'background-image', () => true) ? undefined : { edits: [], cells: [body] };
}
