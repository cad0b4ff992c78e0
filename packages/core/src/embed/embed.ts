import { abortable } from '../common/abort.js';
import { cidInCssWarning, htmlSizeWarning, messageSizeWarning } from '../common/client-warnings.js';
import type { Email } from '../common/email.js';
import { invalidOption, MailinlayError, type Warning } from '../common/errors.js';
import { Cascade } from '../css/cascade.js';
import { withEngine } from '../css/matcher.js';
import { isWithin } from '../html/document.js';
import { Edits } from '../html/edits.js';
import { parse } from '../html/parse.js';
import { base64Size } from '../mime/base64.js';
import { findInlineSvgs } from '../references/inline-svg.js';
import { findLeftAlone } from '../references/left-alone.js';
import { groupByElement, isLoadable, type Reference } from '../references/reference.js';
import { Scanner } from '../references/scanner.js';
import { findUnusedCss } from '../references/unused-css.js';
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
import { skipUnusedCss } from './skip-unused-css.js';

/** Finds what the HTML refers to, loads it, points the references at `cid:` parts and adds a text version. */
export async function embed(html: HtmlInput, options?: EmbedOptions): Promise<Email> {
  const settings = checkOptions(options);
  return abortable([settings.signal], async (signal) =>
    embedHtml(await readHtml(html, settings, signal), settings, signal),
  );
}

/** The steps, in order. */
export async function embedHtml(input: Html, settings: Settings, signal: AbortSignal): Promise<Email> {
  const { limits, mode, exclude } = settings;
  signal.throwIfAborted();
  const document = parse(input.text, { maxElements: limits.elements });
  const base = baseOf(document, input, settings);
  const report = new Report(document.html);
  const resolver = new Resolver(base, report, settings, signal);
  const scanner = new Scanner(limits.elements, (url, sheet) => resolver.hasFile(url, sheet));
  const [found, drawings] = [scanner.inDocument(document), findInlineSvgs(document)];
  const leftAlone = await findLeftAlone(document, [...found, ...drawings], settings);
  const isWanted = (reference: Reference) => !leftAlone.has(reference);

  // Stylesheets come first: they hold references too, and bear on what can be repaired.
  const { sheets, references: all } = await resolveStylesheets(
    found.filter(isWanted),
    scanner,
    resolver,
    mode,
  );
  const edits = new Edits(document.html);
  const page = { document, sheets, edits };
  const drawn = await resolveInlineSvgs(drawings.filter(isWanted), page, resolver, settings, signal);
  const references = drawn.size > 0 ? all.filter(({ element }) => !isWithin(element, drawn)) : all;

  if (settings.keepGoing) refuseCids(references, resolver);

  const byElement = groupByElement(references);
  const cascade = new Cascade(document, sheets);
  const surroundings = { cascade, mode, exclude, hasBaseUrl: base.url !== undefined };
  const plans = await withEngine(() => planImages(byElement, surroundings));
  resolver.unused = findUnusedCss(document, references, scanner.sheets);
  await resolveImages(skipUnusedCss(plans, resolver.unused, document, mode), resolver, settings, signal);

  const { html, parts: written, inCss } = rewrite(document, byElement, resolver.resolutions, mode, edits);
  const parts = [...new Map([...drawn.values(), ...written].map((part) => [part.cid, part])).values()];
  if (mode !== 'all')
    for (const each of inCss) report.warn(each, cidInCssWarning(each.role === 'font' ? 'font' : 'css'));
  const text = await (settings.text === undefined
    ? withEngine(() => toText(document, cascade, base.url))
    : givenText(settings.text, html));

  const urlsLeftAlone = new Set([...leftAlone].filter(isLoadable).map(({ url }) => url));
  return {
    html,
    text: text || undefined,
    attachments: parts,
    warnings: [...input.warnings, ...report.warnings(), ...sizeWarnings(html, text, parts)],
    ...(urlsLeftAlone.size > 0 && { leftAlone: [...urlsLeftAlone] }),
  };
}

/** A template brings no parts of its own. `compose` would refuse it too, but for one cid, and with no line. */
function refuseCids(references: readonly Reference[], resolver: Resolver): void {
  const message = "no part has that cid. Name the image's file instead, and it is embedded.";
  for (const reference of references)
    if (reference.target === 'part') resolver.refuse(reference, new MailinlayError('MISSING_PART', message));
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
