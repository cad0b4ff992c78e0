import { setsImage } from '../../css/values.js';
import { attributeValue } from '../../html/document.js';
import type { Reference } from '../../references/reference.js';
import { nameFor, PREFIX } from '../added-markup.js';
import { BACK_TO_ATTRIBUTE, MARK } from './inline-background.js';
import { PLAIN_COPY } from './rule-variable.js';

const PAINTED = new RegExp(`-moz-element\\(#(${PREFIX}-[a-p]+)\\)`, 'g');

/** In finished HTML: the cids in CSS that the added markup makes good, and those of its hidden images. */
export function findRepaired(references: readonly Reference[], html: string): Set<Reference> {
  const cids = references.filter(({ target }) => target === 'part');
  const repaired = new Set(cids.filter(isHiddenImage));
  const loaded = new Set([...repaired].map(({ url }) => url));
  const painted = new Set([...html.matchAll(PAINTED)].map(([, id]) => id));
  const goesBack = html.includes(`${BACK_TO_ATTRIBUTE}!important`);

  const isCovered = ({ element, declaration, rule, url }: Reference) => {
    if (element.outlookOnly) return true;
    if (rule) return rule.sheet.css.startsWith(PLAIN_COPY);
    const id = nameFor(url);
    if (declaration?.property === `--${id}`) return loaded.has(url) && painted.has(id);
    if (!declaration || !setsImage(declaration)) return false;
    // The mark stands straight after the tag's name.
    const isMarked = element.name === 'body' || html.slice(element.start, element.start + 200).includes(MARK);
    return (
      isMarked &&
      ((goesBack && attributeValue(element, 'background') === url) || (loaded.has(url) && painted.size > 0))
    );
  };
  for (const reference of cids) if (reference.role === 'css' && isCovered(reference)) repaired.add(reference);
  return repaired;
}

function isHiddenImage({ role, element, url }: Reference): boolean {
  const id = role === 'image' && element.name === 'img' && attributeValue(element, 'id');
  return Boolean(id) && id === nameFor(url);
}
