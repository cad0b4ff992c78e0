import { abortable } from '../common/abort.js';
import { cidInCssWarning, htmlSizeWarning, messageSizeWarning } from '../common/client-warnings.js';
import type { Email } from '../common/email.js';
import { invalidOption, type Warning } from '../common/errors.js';
import { TOO_COMPLEX, WorkBudget } from '../common/work-budget.js';
import { Styles } from '../css/styles.js';
import { Visibility } from '../css/visibility.js';
import { isWithin } from '../html/document.js';
import { parse } from '../html/parse.js';
import { base64Size } from '../mime/base64.js';
import { findInlineSvgs } from '../references/inline-svg.js';
import { LeftAlone } from '../references/left-alone.js';
import { groupByElement, isLoadable, type Reference } from '../references/reference.js';
import { Scanner } from '../references/scanner.js';
import { unusedCssFinder } from '../references/unused-css.js';
import { planImages } from '../rewrite/plan.js';
import { rewrite } from '../rewrite/rewrite.js';
import { toText } from '../text/to-text.js';
import { baseOf } from './base.js';
import type { EmbedOptions } from './options.js';
import { type Html, type HtmlInput, readHtml } from './read-html.js';
import { Report } from './report.js';
import { resolveImages } from './resolve-images.js';
import { resolveInlineSvgs } from './resolve-inline-svgs.js';
import { resolveStylesheets } from './resolve-stylesheets.js';
import { Resolver } from './resolver.js';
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
  const { limits, mode } = settings;
  signal.throwIfAborted();
  const document = parse(input.text, { maxElements: limits.elements });
  const base = baseOf(document, input, settings);
  const report = new Report(document.html, settings);
  const styles = new Styles(document, new WorkBudget(document.elements.length, limits.elements));
  const isUnused = unusedCssFinder(styles);
  const resolver = new Resolver(base, report, isUnused, settings, signal);
  const scanner = new Scanner(styles, limits.elements, (url, sheet) => resolver.hasFile(url, sheet));
  const leftAlone = new LeftAlone(styles, settings);
  const skipped: Reference[] = [];
  const isWanted = (reference: Reference) => !leftAlone.has(reference) || !skipped.push(reference);

  // Stylesheets come first: they hold references too, and bear on what can be repaired.
  const all = await resolveStylesheets(scanner.inDocument().filter(isWanted), scanner, resolver, mode);
  const visibility = new Visibility(styles);
  const svgs = findInlineSvgs(document, visibility).filter(isWanted);
  const drawn = await resolveInlineSvgs(svgs, styles, resolver, settings, signal);
  const references = all.filter((each) => !isWithin(each.element, drawn) && (!each.sheet || isWanted(each)));
  if (settings.keepGoing) warnOfCids(references, report);

  const byElement = groupByElement(references);
  const plans = planImages(byElement, {
    styles,
    visibility,
    leftAlone,
    isUnused,
    mode,
    hasBaseUrl: base.url !== undefined,
  });
  await resolveImages(plans, styles, resolver, settings, signal);

  const drawings = [...drawn.values()];
  const {
    html,
    parts: written,
    inCss,
  } = rewrite({ styles, byElement, resolutions: resolver.resolutions, drawings, mode });
  const parts = [
    ...new Map([...drawings.map(({ part }) => part), ...written].map((part) => [part.cid, part])).values(),
  ];
  if (mode !== 'all')
    for (const each of inCss) report.warn(each, cidInCssWarning(each.role === 'font' ? 'font' : 'css'));
  const text =
    settings.text === undefined ? toText(styles, visibility, base.url) : await givenText(settings.text, html);

  const urlsLeftAlone = new Set(skipped.filter(isLoadable).map(({ url }) => url));
  return {
    html,
    text: text || undefined,
    attachments: parts,
    warnings: [
      ...input.warnings,
      ...report.warnings(),
      ...(styles.budget.isSpent ? [TOO_COMPLEX] : []),
      ...sizeWarnings(html, text, parts),
    ],
    ...(urlsLeftAlone.size > 0 && { leftAlone: [...urlsLeftAlone] }),
  };
}

/** A template brings no parts of its own. `compose` would warn too, but with no line. */
function warnOfCids(references: readonly Reference[], report: Report): void {
  const message = "no part has that cid. Attach it when you send, or name the image's file instead.";
  for (const reference of references)
    if (reference.target === 'part')
      report.warn(reference, { code: 'MISSING_PART', message }, 'Did not embed ');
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
