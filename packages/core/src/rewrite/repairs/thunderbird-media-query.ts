import { isConditional } from '../../css/cascade.js';
import type { StyleRule } from '../../css/style-rules.js';
import type { AddedMarkup } from '../added-markup.js';
import type { SheetText } from '../sheet-text.js';
import { THUNDERBIRD } from './thunderbird-css-image.js';

/** It could end the `<style>` or Outlook's condition, load something, or be a template's. */
const UNSAFE_TO_COPY = /[<{}]|url\(|image-set\(/i;

/**
 * Thunderbird strips every at-rule block from a message, but obeys `<style media>`. So a rule under one
 * `@media` is repeated there, with `declarations` for its own. Says whether the rule applies in Thunderbird.
 */
export function keepForThunderbird(
  { atRules, selectors }: StyleRule,
  sheet: SheetText,
  declarations: readonly string[],
  markup: AddedMarkup,
): boolean {
  const [only, second] = [...sheet.atRules, ...atRules];
  if (only === undefined) return true;
  const query = /^@media\b(.*)/is.exec(only)?.[1]?.trim();
  // This adds no specificity, and keeps the rule from Roundcube, which ignores `media=`.
  const selector = selectors.map(({ text }) => `:where(:has(${THUNDERBIRD})) ${text}`).join(',');
  const block = declarations.filter((each) => !UNSAFE_TO_COPY.test(each)).join(';');
  if (!query || second || isConditional(sheet.element) || !selector || UNSAFE_TO_COPY.test(query + selector))
    return false;
  markup.rule(`${selector}{${block}}`, query);
  return true;
}
