import { posix } from 'node:path';
import { invalidOption, MailinlayError, messageOf } from '../common/errors.js';
import { addTo } from '../common/group.js';
import { Holds } from '../css/sheet.js';
import { rawText } from '../html/document.js';
import { Edits } from '../html/edits.js';
import { parse } from '../html/parse.js';
import { groupByElement, isLoadable, type Reference } from '../references/reference.js';
import { PREFIX } from '../rewrite/added-markup.js';
import { THUNDERBIRD } from '../rewrite/repairs/inline-background.js';
import { PLAIN_COPY } from '../rewrite/repairs/rule-variable.js';
import type { Resolution } from '../rewrite/resolution.js';
import { rewriteLink, rewriteStyle } from '../rewrite/stylesheet.js';
import { UrlWriter } from '../rewrite/url-writer.js';
import { Template } from '../template/tags.js';
import { type Page, readPage } from './page.js';
import { readHtml } from './read-html.js';
import type { Resolver } from './resolver.js';
import type { Settings } from './settings.js';

const IS_ABSOLUTE = /^(?:[a-z][\w+.-]+:|\/\/)/i;
const SET_ASIDE = new RegExp(`<!--${PREFIX}-(\\d+)-->`, 'g');
const MASKED_TAG = new RegExp(`\\{\\{${PREFIX}-(\\d+)\\}\\}`, 'g');

/** Gives the page to the caller's inliner, and reads what comes back. Each reference in that knows its `origin`. */
export async function inlineCss(
  page: Page,
  resolver: Resolver,
  settings: Settings,
  signal: AbortSignal,
): Promise<Page> {
  const urlOf = (reference: Reference) => urlFromPage(reference, resolver);
  const { html, ownBlocks } = withSheetsWrittenOut(page, resolver, urlOf);
  const { masked, tags } = withTagsMasked(html);
  let inlined: unknown;
  try {
    inlined = await settings.inlineCss?.(masked);
  } catch (cause) {
    if (cause instanceof MailinlayError) throw cause;
    const message = `"inlineCss" failed (${messageOf(cause).slice(0, 300).replace(/\.$/, '')}). Correct the CSS, or leave the option out.`;
    throw new MailinlayError('INLINE_CSS_FAILED', message, { cause });
  }
  if (typeof inlined !== 'string')
    throw invalidOption('inlineCss', 'a function that gives the HTML as a string');
  const restored = inlined
    .replace(MASKED_TAG, (mask, index) => tags[Number(index)] ?? mask)
    .replace(SET_ASIDE, (comment, index) => ownBlocks.get(Number(index)) ?? comment);
  const { text } = await readHtml(restored, settings, signal);
  return readPage(parse(text, { maxElements: settings.limits.elements }), resolver, settings, {
    leftAlone: page.leftAlone,
    trace: tracer([...page.references, ...page.svgs], urlOf),
  });
}

/** The HTML with its loaded stylesheets in `<style>`. Blocks that an earlier pass added are set aside, since an inliner would drop them. */
function withSheetsWrittenOut(
  { styles, references }: Page,
  resolver: Resolver,
  urlOf: (reference: Reference) => string,
) {
  const { html, elements } = styles.document;
  const resolutions = new Map<Reference, Resolution>();
  for (const reference of references) {
    const resolution = resolver.resolutions.get(reference);
    const url = urlOf(reference);
    if (resolution?.type === 'sheet' || resolution?.type === 'remove') resolutions.set(reference, resolution);
    else if (url !== reference.url) resolutions.set(reference, { type: 'link', reason: 'hosted', url });
  }
  const edits = new Edits(html);
  const byElement = groupByElement(references.filter(({ role, sheet }) => role === 'stylesheet' && !sheet));
  const urls = new UrlWriter(byElement, resolutions, 'compatible');
  for (const [element, links] of byElement) {
    // juice ignores `media=`, and would put a sheet for print or for a dark theme on every element.
    const withMediaRule = !element.outlookOnly && styles.whenApplied(element) !== Holds.Always;
    if (element.name === 'style') rewriteStyle(element, styles.sheetOf(element), links, edits, urls);
    else if (urls.typeOf(links[0]) === 'remove') edits.remove(element);
    else for (const link of links) rewriteLink(link, edits, urls, withMediaRule);
  }

  const ownBlocks = new Map<number, string>();
  for (const element of elements) {
    const { start, end } = rawText(element);
    const css = element.name === 'style' && element.closedAt ? html.slice(start, end) : '';
    if (!css.startsWith(PLAIN_COPY) && !(/^:(?:where|has)\(/.test(css) && css.includes(THUNDERBIRD)))
      continue;
    const block = { start: element.start, end: html.indexOf('>', element.closedAt) + 1 };
    edits.replace(block, `<!--${PREFIX}-${block.start}-->`);
    ownBlocks.set(block.start, html.slice(block.start, block.end));
  }
  return { html: edits.toString(), ownBlocks };
}

/** juice spares `{{ }}` and `<% %>`, but reads `<img {% if a %}…{% endif %}>` as attributes. So other tags go in as `{{ }}`. */
function withTagsMasked(html: string): { masked: string; tags: string[] } {
  const tags: string[] = [];
  const masked = new Template(html).changedInTags((tag) => {
    if (tag.startsWith('{{') || tag.startsWith('<%')) return tag;
    tags.push(tag);
    return `{{${PREFIX}-${tags.length - 1}}}`;
  });
  return { masked, tags };
}

/** A URL of a loaded stylesheet, as the page would have to write it. */
function urlFromPage(reference: Reference, resolver: Resolver): string {
  const { url, sheet } = reference;
  if (!sheet || !isLoadable(reference) || IS_ABSOLUTE.test(url)) return url;
  const link = urlFromPage(sheet, resolver);
  const { base } = resolver.sourceOf(reference);
  if (base.isDownloaded || IS_ABSOLUTE.test(link)) {
    const absolute = URL.parse(url, base.url?.href ?? link);
    // Credentials of the link were for us, not for the reader.
    if (absolute) absolute.username = absolute.password = '';
    return absolute?.href ?? url;
  }
  if (url.startsWith('/')) return url;
  const pathOf = (text: string) => text.replace(/[?#].*/s, '');
  return (
    posix.join(posix.dirname(pathOf(link).replaceAll('\\', '/')), pathOf(url)) + url.slice(pathOf(url).length)
  );
}

/** Pairs each reference of the inliner's HTML with one of the same URL that went in, in their order. */
function tracer(references: readonly Reference[], urlOf: (reference: Reference) => string) {
  const byUrl = new Map<string, Reference>();
  const waiting = new Map<string, Reference[]>();
  const keyOf = ({ attribute }: Reference, url: string) => `${attribute?.name ?? 'style'} ${url}`;
  for (const reference of references.toReversed()) {
    const url = urlOf(reference);
    byUrl.set(url, reference);
    addTo(waiting, keyOf(reference, url), reference);
  }
  return (reference: Reference): Reference => {
    const queue = waiting.get(keyOf(reference, reference.url)) ?? [];
    // One rule may have gone onto many elements.
    const origin = (queue.length > 1 ? queue.pop() : queue[0]) ?? byUrl.get(reference.url) ?? null;
    return { ...reference, origin, target: origin?.target ?? reference.target };
  };
}
