import { isRemote } from '../common/url.js';
import { always, type Styles } from '../css/styles.js';
import { attributeText } from '../html/attribute-text.js';
import { type Attribute, attributeOf, type Element, keywords } from '../html/document.js';
import { Edits, escapeValue } from '../html/edits.js';
import { pixelSize } from '../load/formats/pixel-size.js';
import { absoluteLink } from '../references/links.js';
import { isCandidate, isSrc, type Reference } from '../references/reference.js';
import { hasSizeAttribute, type Sizes } from '../references/sizes.js';
import { AddedMarkup } from './added-markup.js';
import { isBackground, type Mode } from './plan.js';
import { repairInlineBackground } from './repairs/inline-background.js';
import { collapseSrcset } from './repairs/srcset.js';
import type { Drawing, Resolution, Resolutions } from './resolution.js';
import { rewriteLink, rewriteStyle } from './stylesheet.js';
import { UrlWriter } from './url-writer.js';

interface Resolved {
  readonly styles: Styles;
  readonly sizes: Sizes;
  readonly byElement: ReadonlyMap<Element, readonly Reference[]>;
  readonly resolutions: Resolutions;
  readonly drawings: readonly Drawing[];
  readonly mode: Mode;
  /** What relative links are made absolute with. */
  readonly linkBase: URL | undefined;
}

/** Edits the HTML so that each reference says what it was resolved to. `urls` tells which parts it now uses. */
export function rewrite(resolved: Resolved): { html: string; urls: UrlWriter } {
  const { budget } = resolved.styles;
  const repaired = resolved.mode !== 'all' && !budget.isSpent && budget.attempt(() => write(resolved, true));
  return repaired && !budget.isSpent ? repaired : write(resolved, false);
}

function write(resolved: Resolved, withRepairs: boolean) {
  const { styles, byElement, resolutions, drawings, mode } = resolved;
  const edits = new Edits(styles.document.html);
  const markup = withRepairs ? new AddedMarkup(styles, edits) : undefined;
  const urls = new UrlWriter(byElement, resolutions, mode, markup);
  for (const { svg, image, part } of drawings) {
    edits.replace(svg, image);
    urls.use(part, svg);
  }
  for (const [element, references] of byElement) {
    const own = references.filter((each) => !each.sheet);
    if (element.name === 'style') rewriteStyle(element, styles.sheetOf(element), own, edits, urls);
    else rewriteElement(element, own, edits, urls, resolved);
  }
  removeStalePreloads(byElement, edits, urls);
  for (const element of styles.document.elements) {
    for (const attribute of element.attributes) {
      if (attribute.name === 'href' && isHyperlink(element)) makeAbsolute(attribute, edits, resolved);
      if (attribute.name === 'data-embed' && /^\s*(?:true|false)\s*$/i.test(attribute.raw))
        edits.removeAttribute(attribute);
    }
    if (element.name === 'meta') declareUtf8(element, edits);
  }
  if (markup) addHiddenImages(urls, markup);
  markup?.write();
  return { html: edits.toString(), urls };
}

/** Rewrites the references in the attributes of one element, with the repairs that clients need. */
function rewriteElement(
  element: Element,
  references: readonly Reference[],
  edits: Edits,
  urls: UrlWriter,
  resolved: Resolved,
): void {
  const candidates = references.filter(isCandidate);
  const main = references.find((each) => each.role === 'stylesheet' || isSrc(each));
  const sources = (main ? [main] : candidates).map((each) => urls.typeOf(each));
  if (
    /^(?:img|link|source|input)$/.test(element.name) &&
    sources.includes('remove') &&
    !sources.includes('part')
  ) {
    edits.remove(element);
    urls.drop(references);
    return;
  }
  const done = new Set([
    ...repairInlineBackground(element, references, urls),
    ...collapseSrcset(candidates, main, edits, urls),
  ]);
  for (const reference of references) {
    if (urls.typeOf(reference) === 'sheet') rewriteLink(reference, edits, urls);
    else if (!done.has(reference)) urls.write(edits, reference);
  }
  const isPicture = element.name === 'img' || element.name === 'source';
  const shown = isPicture && [main, ...candidates].find((each) => each && urls.isWeighed(each));
  if (shown) addSize(shown, edits, urls, resolved);
}

/** Classic Outlook is reported to read only the attributes, and to draw an image at its full size without them. */
function addSize(
  reference: Reference,
  edits: Edits,
  { resolutions, markup }: UrlWriter,
  { styles, sizes, mode }: Resolved,
): void {
  const { element } = reference;
  if (hasSizeAttribute(element, 'width')) return;
  const size = sizes.missingAttribute(reference, ownWidthOf(resolutions.get(reference)));
  if (!size || (mode === 'all' && !size.isFitted)) return;
  edits.setAttribute(element, size.name, String(size.value));
  if (element.name !== 'img' || attributeOf(element, 'style')?.isConditional) return;
  // On a phone, even the fitted width is too much.
  if (size.isFitted) markup?.declare(element, 'max-width:100%');
  // CSS beats the attribute, and with its descriptor gone a candidate would show at its full size.
  else if (
    (reference.density ?? 1) !== 1 &&
    size.name === 'width' &&
    [always, () => true].every((counts) => styles.value(element, 'width', counts) === 'auto')
  )
    markup?.declare(element, `width:${size.value}px!important`);
}

function ownWidthOf(resolution: Resolution | undefined): number | undefined {
  if (resolution?.type === 'part') return pixelSize(resolution.source.content)?.width;
  return resolution?.type === 'link' ? resolution.weighed?.source.width : undefined;
}

function isHyperlink({ name }: Element): boolean {
  return name === 'a' || name === 'area' || name.startsWith('v:');
}

/** A relative link, or one with no scheme, leads nowhere from an inbox. */
function makeAbsolute(href: Attribute, edits: Edits, { linkBase, styles }: Resolved): void {
  if (!linkBase && !/^\s*\/\//.test(href.raw)) return;
  const { text, toSource } = attributeText(href);
  const change = absoluteLink(text.trim(), linkBase);
  if (!change || !styles.budget.allowsOutput(change.prefix.length - change.replaces)) return;
  const start = text.length - text.trimStart().length;
  edits.replace(toSource({ start, end: start + change.replaces }), escapeValue(change.prefix, href.quote));
}

function removeStalePreloads(byElement: Resolved['byElement'], edits: Edits, urls: UrlWriter): void {
  let replaced: Set<string> | undefined;
  const isStale = ({ role, url }: Reference) => {
    if (role !== 'preload') return false;
    replaced ??= new Set([...urls.used.keys(), ...urls.dropped].map((each) => each.url.replace(/^\.\//, '')));
    return replaced.has(url.replace(/^\.\//, '')) || (urls.mode === 'self-contained' && isRemote(url));
  };
  for (const [element, references] of byElement) {
    if (!references.some(isStale)) continue;
    edits.remove(element);
    urls.drop(references);
  }
}

/**
 * Exchange is reported to list a part as an attachment unless an `img` uses it, and Thunderbird does so for
 * one that it does not load, as in Outlook's markup.
 */
function addHiddenImages({ used }: UrlWriter, markup: AddedMarkup): void {
  const isInImage = ({ element, role }: Reference) =>
    /^(?:img|svg)$/.test(element.name) && role !== 'css' && !element.outlookOnly;
  const shown = new Set([...used].filter(([reference]) => isInImage(reference)).map(([, cidUrl]) => cidUrl));
  for (const [reference, cidUrl] of used) {
    const { role, element } = reference;
    const isUnseen = element.outlookOnly ? role !== 'font' : role === 'image' && isBackground(reference);
    if (isUnseen && !shown.has(cidUrl)) markup.hiddenImage(cidUrl, element);
  }
}

/** The message is always UTF-8, and some clients believe the `meta` over the header. */
function declareUtf8(meta: Element, edits: Edits): void {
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
