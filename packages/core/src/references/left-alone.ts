import { invalidOption, MailinlayError, messageOf } from '../common/errors.js';
import { Budget, OverBudget } from '../css/budget.js';
import { Matcher, withEngine } from '../css/matcher.js';
import { selectorsOf } from '../css/selector.js';
import { type Document, type Element, keywords } from '../html/document.js';
import type { Reference } from './reference.js';

/** The caller's own selector may take more steps than a stranger's stylesheet. */
const EXCLUDE_STEPS = 20_000_000;

export interface OptOuts {
  readonly exclude?: string | undefined;
  readonly leftAlone?: readonly string[] | undefined;
}

export function isForced(element: Element): boolean {
  return keywords(element, 'data-embed')[0] === 'true';
}

export function isOptedOut(element: Element): boolean {
  return keywords(element, 'data-embed')[0] === 'false';
}

/** The references to leave as they are. `data-embed` decides for its element, and otherwise the options do. */
export async function findLeftAlone(
  document: Document,
  references: readonly Reference[],
  { exclude, leftAlone }: OptOuts,
): Promise<Set<Reference>> {
  const excluded = exclude ? await findExcluded(document, references, exclude) : undefined;
  const urls = new Set(leftAlone);
  return new Set(
    references.filter(
      ({ element, url }) =>
        isOptedOut(element) || ((excluded?.has(element) || urls.has(url)) && !isForced(element)),
    ),
  );
}

async function findExcluded(document: Document, references: readonly Reference[], exclude: string) {
  const candidates = [...new Set(references.map(({ element }) => element))];
  // People write `table > tr` for the HTML that they see, so nothing is implied here.
  const matcher = new Matcher(document, new Budget(EXCLUDE_STEPS, document), { asWritten: true });
  try {
    const selectors = selectorsOf(exclude);
    const select = () =>
      selectors.flatMap(({ names, isBare, text }) =>
        matcher.select(candidates, names, isBare ? undefined : text),
      );
    return new Set(await withEngine(select));
  } catch (error) {
    if (!(error instanceof OverBudget))
      throw invalidOption('exclude', `a CSS selector (${messageOf(error)})`);
    throw new MailinlayError(
      'TOO_MANY_ELEMENTS',
      'The HTML has too many elements for this "exclude". Select by a class, or without "~", ":has" and ":nth-child".',
    );
  }
}
