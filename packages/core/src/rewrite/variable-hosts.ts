import { namesOf } from '../css/matcher.js';
import type { Selector } from '../css/selector.js';
import type { Document, Element } from '../html/document.js';
import { includesMore } from '../references/placeholder.js';

/** Each host holds a copy of each variable. */
const MAX_HOSTS = 50;

/** A CSS variable is inherited, so `body` will do for most rules. Its function gives undefined if a tag that is needed is not written. */
export function hostFinder(
  { html, elements }: Document,
  topLevel: readonly Element[],
): (selectors: readonly Selector[]) => readonly Element[] | undefined {
  const tagged = (name: string) => elements.filter((each) => each.name === name && !each.outlookOnly);
  const [roots, bodies] = [tagged('html'), tagged('body')];
  // A fragment gets no `body` tag, since it may yet be put into a page that has one.
  const usual = bodies.length > 0 || includesMore(html) ? bodies : topLevel;
  if (usual.length === 0 || usual.length + roots.length > MAX_HOSTS) return () => undefined;

  const rootNames = roots[0] ? namesOf(roots[0]) : new Set(['html']);
  const mayBeRoot = ({ names, text }: Selector) =>
    names.length > 0 ? names.every((name) => rootNames.has(name)) : /^(?::root|\*)\S*$/.test(text);
  return (selectors) => {
    if (bodies.length === 0 && selectors.some(({ names }) => names.includes('body'))) return undefined;
    if (!selectors.some(mayBeRoot)) return usual;
    return roots.length > 0 ? [...roots, ...usual] : undefined;
  };
}
