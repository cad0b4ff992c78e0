import { setsImage } from '../../css/values.js';
import { attributeValue } from '../../html/document.js';
import type { Reference } from '../../references/reference.js';
import { nameFor, PREFIX } from '../added-markup.js';
import { BACK_TO_ATTRIBUTE } from './roundcube-body.js';
import { MARK } from './thunderbird-css-image.js';

const PAINTED = new RegExp(`-moz-element\\(#(${PREFIX}-[a-p]+)\\)`, 'g');

/** In finished HTML: the cids in CSS that the added markup makes good, and those of its hidden images. */
export function findRepaired(references: readonly Reference[], html: string): Set<Reference> {
  const cids = references.filter(({ target }) => target === 'part');
  const repaired = new Set(cids.filter(isHiddenImage));
  const loaded = new Set([...repaired].map(({ url }) => url));
  const painted = new Set([...html.matchAll(PAINTED)].map(([, id]) => id));
  const revertsBody = html.includes(BACK_TO_ATTRIBUTE);

  const isMarkedBackground = ({ element, declaration }: Reference) =>
    declaration !== undefined &&
    setsImage(declaration) &&
    html.slice(element.start, element.start + 200).includes(MARK);
  const isCovered = (reference: Reference) => {
    const { element, attribute, url, start } = reference;
    if (element.outlookOnly) return true;
    if (!attribute) return false;
    const id = nameFor(url);
    if (html.endsWith(`--${id}:url(`, start)) return loaded.has(url) && painted.has(id);
    if (element.name === 'body' && revertsBody && attributeValue(element, 'background') === url) return true;
    return loaded.has(url) && painted.size > 0 && isMarkedBackground(reference);
  };
  for (const reference of cids) if (reference.role === 'css' && isCovered(reference)) repaired.add(reference);
  return repaired;
}

function isHiddenImage({ role, element, url }: Reference): boolean {
  const id = role === 'image' && element.name === 'img' && attributeValue(element, 'id');
  return Boolean(id) && id === nameFor(url);
}
