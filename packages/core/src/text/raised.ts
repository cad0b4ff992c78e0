import { isPlaceholder } from '../template/tags.js';

/** `cents` is small or top-aligned text: a price's cents are often set so, but it raises nothing else. */
export type Shift = 'super' | 'sub' | 'cents';

const PLAIN = '0123456789+-−=()';
const SHIFTED = { super: '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾', sub: '₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎' };
const FIGURES = /^[\d+\-−=(), ]{1,40}$/;
const WHOLE_PRICE = /[$£¥₹€] ?\d+(?:,\d{3})*$/;
/** The endings of 1st, 2e, 1er, 1o and Mme. They read the same on the line. */
const ENDING = /^(?:st|nd|rd|th|[eè]me|[eè]?re|er|es?|[oa]|me|lle)$/i;

/** Writes raised or lowered text so that it does not run into what stands `before` it: 10³ is not 103. */
export function shifted(text: string, shift: Shift, before: string): string {
  const words = text.trim();
  const written = words && shiftedWords(words, shift, text.startsWith(words) ? before : '');
  return text.replace(words, () => written);
}

function shiftedWords(words: string, shift: Shift, before: string): string {
  if (shift !== 'sub' && /^\d\d$/.test(words)) {
    if (WHOLE_PRICE.test(before)) return `.${words}`;
    if (/\d[.,]$/.test(before)) return words;
  }
  if (shift === 'cents' || (/^[.,]\d\d$/.test(words) && /\d$/.test(before))) return words;
  if (FIGURES.test(words))
    return words.replace(/[^, ]/g, (each) => SHIFTED[shift].charAt(PLAIN.indexOf(each)));
  if (shift === 'super' && words === 'TM') return '™';
  const runsIn = /[\p{L}\p{N})}]$/u.test(before) && (/^[\p{L}\p{N}+−-]/u.test(words) || isPlaceholder(words));
  if (!runsIn || (shift === 'super' && ENDING.test(words) && /\d$|\bM$|\bN$/.test(before))) return words;
  const sign = shift === 'super' ? '^' : '_';
  return /^[\p{L}\p{N}]+$/u.test(words) ? sign + words : `${sign}(${words})`;
}
