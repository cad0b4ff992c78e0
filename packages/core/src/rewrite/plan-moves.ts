import type { Styles } from '../css/styles.js';
import { attributeOf, attributeValue, type Element } from '../html/document.js';
import { isLoadable, type Reference } from '../references/reference.js';
import { repeatOfAttribute } from './repairs/roundcube-body.js';
import { extractBackground, takesBackground, wrappedTable } from './repairs/thunderbird-background.js';
import { ruleExtractor } from './repairs/thunderbird-rule-background.js';
import type { Extraction } from './resolution.js';

/** What makes a cell one whose image is not ours to fetch. */
interface Exemptions {
  readonly isPixel: (element: Element) => boolean;
  readonly isLeftAlone: (element: Element) => boolean;
}

/** Says for a background how it gets to where clients show it, if it can. */
export function movePlanner(
  byElement: ReadonlyMap<Element, readonly Reference[]>,
  styles: Styles,
  { isPixel, isLeftAlone }: Exemptions,
): (reference: Reference) => Extraction | undefined {
  const inline = new Map<Element, { url: string; extraction: Extraction } | undefined>();
  const referencesIn = (element: Element, name: string) =>
    byElement.get(element)?.filter(({ attribute }) => attribute?.name === name) ?? [];

  /** The one image in its `style`, if that can leave. */
  const leaving = (element: Element) => {
    if (!inline.has(element)) {
      const [url, second] = new Set(referencesIn(element, 'style').map((each) => each.url));
      const style = attributeOf(element, 'style');
      const extraction = style && second === undefined && extractBackground(element, style, styles);
      inline.set(element, url && extraction ? { url, extraction } : undefined);
    }
    return inline.get(element);
  };
  const fromStyle = (element: Element) => {
    const holder = takesBackground(element) ? element : wrappedTable(element, styles);
    const [attribute] = holder ? referencesIn(holder, 'background') : [];
    if (!holder || (attribute?.url && !isLoadable(attribute))) return undefined;
    const shown = referencesIn(holder, 'style').length > 0 ? leaving(holder)?.url : attribute?.url;
    return shown && shown === leaving(element)?.url ? leaving(element)?.extraction : undefined;
  };

  const hasFreeAttribute = (cell: Element) =>
    !attributeValue(cell, 'background') || referencesIn(cell, 'background').some(isLoadable);
  const fromRule = ruleExtractor(
    styles,
    (cell) => !cell.outlookOnly && hasFreeAttribute(cell) && !isLeftAlone(cell) && !isPixel(cell),
  );

  const planned = new Map<Element, Extraction | undefined>();
  return (reference) => {
    const { element, attribute, role } = reference;
    if (role !== 'css') return element.name === 'body' ? repeatOfAttribute(element, styles) : undefined;
    if (!attribute) return fromRule(reference);
    if (!planned.has(element)) planned.set(element, fromStyle(element));
    return planned.get(element);
  };
}
