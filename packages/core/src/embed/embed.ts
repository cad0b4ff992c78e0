import { abortable } from '../common/abort.js';
import { cidInCssWarning, htmlSizeWarning, messageSizeWarning } from '../common/client-warnings.js';
import type { Email } from '../common/email.js';
import { invalidOption, type Warning } from '../common/errors.js';
import { TOO_COMPLEX } from '../common/work-budget.js';
import { isWithin } from '../html/document.js';
import { parse } from '../html/parse.js';
import { base64Size } from '../mime/base64.js';
import { groupByElement, isLoadable, type Reference } from '../references/reference.js';
import { Sizes } from '../references/sizes.js';
import { unusedCssFinder } from '../references/unused-css.js';
import { planImages } from '../rewrite/plan.js';
import { rewrite } from '../rewrite/rewrite.js';
import { toText } from '../text/to-text.js';
import { inlineCss } from './inline-css.js';
import type { EmbedOptions } from './options.js';
import { baseOf, type Page, readPage } from './page.js';
import { warnOfPage } from './page-warnings.js';
import { type Html, type HtmlInput, readHtml } from './read-html.js';
import { Report } from './report.js';
import { resolveImages } from './resolve-images.js';
import { resolveInlineSvgs } from './resolve-inline-svgs.js';
import { Resolver } from './resolver.js';
import { resourcesOf } from './resources.js';
import { checkOptions, type Settings } from './settings.js';

/** Finds what the HTML refers to, loads it, points the references at `cid:` parts and adds a text version. */
export async function embed(html: HtmlInput, options?: EmbedOptions): Promise<Email> {
  const settings = checkOptions(options);
  return abortable([settings.signal], async (signal) =>
    embedHtml(await readHtml(html, settings, signal), settings, signal),
  );
}

/** The steps, in order: find, load, write, and tell what happened. */
export async function embedHtml(input: Html, settings: Settings, signal: AbortSignal): Promise<Email> {
  const { limits, mode, onResource } = settings;
  signal.throwIfAborted();
  const document = parse(input.text, { maxElements: limits.elements });
  const base = baseOf(document, input, settings);
  const report = new Report(document.html, settings);
  const resolver = new Resolver(base, report, settings, signal);

  const written = await readPage(document, resolver, settings);
  warnOfPage(written, resolver, settings);
  const page = settings.inlineCss ? await inlineCss(written, resolver, settings, signal) : written;
  const { styles, visibility } = page;
  const sizes = new Sizes(styles, settings.maxImageWidth);
  const { references, drawings } = await resolvePage(page, sizes, resolver, settings, signal);

  const { html, urls } = rewrite({
    styles,
    sizes,
    byElement: groupByElement(references),
    resolutions: resolver.resolutions,
    drawings,
    mode,
    linkBase: base.hasTags ? undefined : base.url,
  });
  const parts = [...urls.parts.values()];
  const text =
    settings.text === undefined ? toText(styles, visibility, base.url) : await givenText(settings.text, html);

  for (const each of mode === 'all' ? [] : urls.inCss)
    report.warn(each, cidInCssWarning(each.role === 'font' ? 'font' : 'css'));
  if (onResource) for (const resource of resourcesOf(written, page, urls, report)) onResource(resource);
  // A later pass, such as the Nodemailer plugin's, must not embed these after all.
  const leftAlone = new Set(
    [...references, ...page.svgs]
      .filter((each) => ['opted-out', 'over-budget'].includes(urls.reasonFor(each) ?? ''))
      .map((each) => urls.linkOf(each)),
  );
  return {
    html,
    text: text || undefined,
    attachments: parts,
    warnings: [
      ...settings.warnings,
      ...input.warnings,
      ...report.warnings(),
      ...(styles.budget.isSpent ? [TOO_COMPLEX] : []),
      ...sizeWarnings(html, text, parts),
    ],
    ...(leftAlone.size > 0 && { leftAlone: [...leftAlone] }),
  };
}

/** Gives each reference its resolution. Those inside an inline SVG that was drawn are gone with it. */
async function resolvePage(
  page: Page,
  sizes: Sizes,
  resolver: Resolver,
  settings: Settings,
  signal: AbortSignal,
) {
  const { styles, visibility } = page;
  const isWanted = (reference: Reference) => {
    const isOptedOut = isLoadable(reference) && page.leftAlone.has(reference);
    if (isOptedOut) resolver.leave(reference, 'opted-out');
    else if (reference.target === 'placeholder')
      resolver.leavePlaceholder(reference, page.leftAlone.has(reference));
    return !isOptedOut;
  };
  const drawn = await resolveInlineSvgs(
    page.svgs.filter((svg) => !page.leftAlone.has(svg)),
    styles,
    resolver,
    settings,
    signal,
  );
  const drawings = [...drawn.values()];
  for (const svg of page.svgs) {
    const { part, source } = drawn.get(svg.element) ?? {};
    const reason = page.leftAlone.has(svg) ? 'opted-out' : 'svg';
    resolver.resolutions.set(
      svg,
      part && source ? { type: 'part', part, source, isRemote: false } : { type: 'link', reason },
    );
  }
  const references = page.references.filter(({ element }) => drawn.size === 0 || !isWithin(element, drawn));
  const plans = planImages(groupByElement(references.filter(isWanted)), {
    styles,
    visibility,
    sizes,
    isUnused: unusedCssFinder(styles),
    mode: settings.mode,
    hasBaseUrl: resolver.base.url !== undefined,
  });
  await resolveImages(plans, drawings, { styles, sizes, resolver, settings, signal });
  return { references, drawings };
}

async function givenText(text: NonNullable<Settings['text']>, html: string): Promise<string> {
  const given = typeof text === 'function' ? await text(html) : text || '';
  if (typeof given !== 'string') throw invalidOption('text', 'a string, or a function that gives one');
  return given;
}

function sizeWarnings(html: string, text: string, parts: Email['attachments']): Warning[] {
  // A character takes at most three bytes, so most HTML needs no counting.
  const htmlBytes = htmlSizeWarning(3 * html.length) ? Buffer.byteLength(html) : html.length;
  const messageBytes = parts.reduce(
    (sum, { content }) => sum + base64Size(content.length),
    htmlBytes + text.length,
  );
  return [htmlSizeWarning(htmlBytes), messageSizeWarning(messageBytes)].filter((each) => each !== undefined);
}
