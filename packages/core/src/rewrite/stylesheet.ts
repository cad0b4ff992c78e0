import { attributeValue, type Element } from '../scan/document.js';
import { escapeValue } from './edits.js';

/** The `<style>` that takes the place of a `<link>`. */
export function styleElement(css: string, link: Element): string {
  const media = attributeValue(link, 'media');
  return `<style${media ? ` media="${escapeValue(media, '"')}"` : ''}>${asStyleText(css, link)}</style>`;
}

/** The rules that take the place of an `@import`, under its conditions (CSS Cascade 5 §2). */
export function inlineImport(css: string, conditions: string, home: Element): string {
  const [, layer, supports, media] =
    /^(layer(?:\([^()]*\))?(?![\w-]))?\s*(supports\((?:[^()]|\([^()]*\))*\))?\s*(.*)$/is.exec(
      conditions.slice(0, 1000),
    ) ?? [];
  const wrappers = [
    layer && `@layer ${layer.slice(6, -1)}`,
    supports && `@supports ${supports.slice(8)}`,
    media && `@media ${media}`,
  ];
  return asStyleText(
    wrappers.reduce((rules: string, wrapper) => (wrapper ? `${wrapper}{${rules}}` : rules), css),
    home,
  );
}

/** CSS must not end the element, or the conditional comment, that it is written into. Both escapes mean the same to CSS. */
function asStyleText(css: string, { outlookOnly }: Element): string {
  const safe = css.replace(/<\/(?=style)/gi, '<\\/');
  return outlookOnly ? safe.replace(/(--!?)>/g, '$1\\>') : safe;
}
