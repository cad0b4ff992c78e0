import { abortable } from '../common/abort.js';
import { cidInCssWarning, htmlSizeWarning, messageSizeWarning } from '../common/client-warnings.js';
import type { Email } from '../common/email.js';
import { invalidOption, type Warning } from '../common/errors.js';
import { TOO_COMPLEX } from '../common/work-budget.js';
import { Visibility } from '../css/visibility.js';
import { isWithin } from '../html/document.js';
import { parse } from '../html/parse.js';
import { base64Size } from '../mime/base64.js';
import { findInlineSvgs } from '../references/inline-svg.js';
import { groupByElement, isLoadable } from '../references/reference.js';
import { Sizes } from '../references/sizes.js';
import { unusedCssFinder } from '../references/unused-css.js';
import { planImages } from '../rewrite/plan.js';
import { rewrite } from '../rewrite/rewrite.js';
import { toText } from '../text/to-text.js';
import { inlineCss } from './inline-css.js';
import type { EmbedOptions } from './options.js';
import { baseOf, readPage } from './page.js';
import { warnOfGmailStyles, warnOfLazyImages, warnOfUnloadable } from './page-warnings.js';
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

/** The steps, in order. */
export async function embedHtml(input: Html, settings: Settings, signal: AbortSignal): Promise<Email> {
  const { limits, mode, onResource } = settings;
  signal.throwIfAborted();
  const source = parse(input.text, { maxElements: limits.elements });
  const base = baseOf(source, input, settings);
  const report = new Report(source.html, settings);
  const resolver = new Resolver(base, report, settings, signal);
  const { resolutions } = resolver;

  // Find.
  const written = await readPage(source, resolver, settings);
  const svgsWritten = findInlineSvgs(source, new Visibility(written.styles));
  warnOfLazyImages(source, (each) => !written.leftAlone.has(each), report);
  if (!settings.inlineCss && mode !== 'all') warnOfGmailStyles(written, resolver);
  const page = settings.inlineCss ? await inlineCss(written, resolver, settings, signal) : written;
  const { styles } = page;
  const visibility = new Visibility(styles);
  const svgs =
    page === written
      ? svgsWritten
      : findInlineSvgs(styles.document, visibility).map((svg, index) => ({
          ...svg,
          origin: svgsWritten[index] ?? null,
        }));
  const leftAlone = new Set([...page.references, ...svgs].filter((each) => page.leftAlone.has(each)));
  warnOfUnloadable(
    page.references.filter((each) => !leftAlone.has(each)),
    report,
    settings.keepGoing,
  );

  // Plan and load.
  const drawn = await resolveInlineSvgs(
    svgs.filter((each) => !leftAlone.has(each)),
    styles,
    resolver,
    settings,
    signal,
  );
  const drawings = [...drawn.values()];
  const references =
    drawn.size > 0 ? page.references.filter(({ element }) => !isWithin(element, drawn)) : page.references;
  const sizes = new Sizes(styles, settings.maxImageWidth);
  const isUnused = unusedCssFinder(styles);
  const wanted = groupByElement(references.filter((each) => !leftAlone.has(each)));
  const plans = planImages(wanted, {
    styles,
    visibility,
    sizes,
    isUnused,
    mode,
    hasBaseUrl: base.url !== undefined,
  });
  await resolveImages(plans, drawings, { styles, sizes, resolver, settings, signal });
  for (const reference of references) {
    if (reference.target === 'placeholder') resolver.leave(reference, 'placeholder');
    else if (leftAlone.has(reference) && isLoadable(reference)) resolver.leave(reference, 'opted-out');
  }

  // Write.
  const linkBase = base.isDeclared ? undefined : base.url;
  const { html, urls } = rewrite({
    styles,
    sizes,
    byElement: groupByElement(references),
    resolutions,
    drawings,
    mode,
    linkBase,
  });
  const parts = [...urls.parts.values()];
  if (mode !== 'all')
    for (const each of urls.inCss) report.warn(each, cidInCssWarning(each.role === 'font' ? 'font' : 'css'));
  const text =
    settings.text === undefined ? toText(styles, visibility, base.url) : await givenText(settings.text, html);

  if (onResource) {
    const stayingSvgs = svgs.filter(({ element }) => !drawn.has(element));
    for (const svg of stayingSvgs)
      resolutions.set(svg, { type: 'link', reason: leftAlone.has(svg) ? 'opted-out' : 'svg' });
    const resources = resourcesOf(
      [...written.references, ...svgsWritten],
      [...references, ...stayingSvgs],
      drawings,
      urls,
      report,
    );
    for (const resource of resources) onResource(resource);
  }
  const urlsLeftAlone = new Set([...leftAlone].filter(isLoadable).map((each) => urls.linkOf(each)));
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
    ...(urlsLeftAlone.size > 0 && { leftAlone: [...urlsLeftAlone] }),
  };
}

async function givenText(text: NonNullable<Settings['text']>, html: string): Promise<string> {
  const given = typeof text === 'function' ? await text(html) : text || '';
  if (typeof given !== 'string') throw invalidOption('text', 'a string, or a function that gives one');
  return given;
}

function sizeWarnings(html: string, text: string, parts: Email['attachments']): Warning[] {
  const htmlBytes = Buffer.byteLength(html);
  const messageBytes = parts.reduce(
    (sum, { content }) => sum + base64Size(content.length),
    htmlBytes + text.length,
  );
  return [htmlSizeWarning(htmlBytes), messageSizeWarning(messageBytes)].filter((each) => each !== undefined);
}
