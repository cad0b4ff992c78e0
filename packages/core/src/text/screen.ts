import type { Rule } from '../css/cascade.js';

/** Of a mobile and a desktop variant, the text takes the one for a window this wide. */
const WIDTH = 1000;
const MAX_QUERY = 200;
const WIDTH_TEST = /^\(\s*(min|max)-(?:device-)?width\s*:\s*([\d.]+)(px|r?em)\s*\)$/;
/** It hides the download button that Gmail adds after an image, and nothing of the email's own. */
const GMAIL_BUTTON = /^img\.[\w-]+ \+ div$/;

/** Whether a rule holds on a wide screen. Any other query picks out a client or a theme, and does not count. */
export function holdsOnScreen({ isConditional, atRule, selector }: Rule): boolean {
  if (!isConditional) return !GMAIL_BUTTON.test(selector.text);
  if (!atRule || atRule.length > MAX_QUERY) return false;
  const query = /^@media\s*(?:only\s+)?(.*)/s.exec(atRule.toLowerCase().trim())?.[1];
  return query?.split(/\s+and\s+/).every(isMet) ?? false;
}

function isMet(condition: string): boolean {
  const [, bound, number, unit] = WIDTH_TEST.exec(condition) ?? [];
  if (!bound) return condition === 'screen' || condition === 'all';
  const width = Number(number) * (unit === 'px' ? 1 : 16);
  return bound === 'min' ? width <= WIDTH : width >= WIDTH;
}
