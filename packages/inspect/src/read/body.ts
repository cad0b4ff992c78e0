import { sniff } from '@mailinlay/core/internal';
import { holdsBody, isBody, isMultipart, isRelated, type Part, rootOf } from './part.js';

type BodyType = 'text/html' | 'text/plain';

/** The parts that make up the body, in order: HTML, text, and images that stand between them. */
export function bodyOf(part: Part, used: ReadonlySet<Part>, preferred: BodyType = 'text/html'): Part[] {
  if (isMultipart(part))
    return shownChildren(part, preferred).flatMap((child) => bodyOf(child, used, preferred));
  if (used.has(part) || part.disposition === 'attachment') return [];
  const isImage = part.contentType.startsWith('image/') && sniff(part.content) !== undefined;
  return isImage || isBody(part, 'text/html') || isBody(part, 'text/plain') ? [part] : [];
}

/** The HTML is shown even from the wrong place, since it is what the sender wants to see. */
function shownChildren(part: Part, preferred: BodyType): Part[] {
  const { children, contentType } = part;
  const holding = (type: string) => children.filter((child) => holdsBody(child, type));
  if (contentType === 'multipart/alternative') {
    return [children, holding('text/plain'), holding('text/html'), holding(preferred)].flat().slice(-1);
  }
  if (!isRelated(part)) return children;
  const root = rootOf(part);
  if (!root) return [];
  return holdsBody(root, 'text/html') ? [root] : [holding('text/html')[0] ?? root];
}
