import { attributeOf, type Element, keywords } from '../../html/document.js';
import type { Edits } from '../../html/edits.js';

/** The message is always UTF-8, and some clients believe the `meta` over the header. */
export function declareUtf8(meta: Element, edits: Edits): void {
  const isContentType = keywords(meta, 'http-equiv')[0] === 'content-type';
  const declarations = [
    { attribute: attributeOf(meta, 'charset'), pattern: /^(\s*)([\w.:-]+)\s*$/ },
    {
      attribute: isContentType && attributeOf(meta, 'content'),
      pattern: /^(.*?charset\s*=\s*["']?)([\w.:-]+)/is,
    },
  ];
  for (const { attribute, pattern } of declarations) {
    if (!attribute) continue;
    const [, before = '', label] = pattern.exec(attribute.raw.slice(0, 200)) ?? [];
    const start = attribute.valueStart + before.length;
    if (label && !/^utf-?8$/i.test(label)) edits.replace({ start, end: start + label.length }, 'utf-8');
  }
}
