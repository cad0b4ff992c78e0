import { join } from 'node:path';
import { aborted, onAbort, untilAborted } from '../common/abort.js';
import { cidInCssWarning, htmlSizeWarning, messageSizeWarning } from '../common/client-warnings.js';
import type { Email } from '../common/email.js';
import { invalidOption } from '../common/errors.js';
import { type Html, type HtmlInput, readHtml } from './read-html.js';
import { isHttp } from '../load/source.js';
import { base64Size } from '../mime/base64.js';
import { type EmbedOptions, resolveOptions, type Settings } from './options.js';
import { isLeftAlone, planImages } from '../rewrite/plan.js';
import { rewrite } from '../rewrite/rewrite.js';
import { Cascade } from '../css/cascade.js';
import { attributeValue, type Document, type Element } from '../html/document.js';
import { parse } from '../html/parse.js';
import { type Reference, Scanner } from '../references/scanner.js';
import { toText } from '../text/to-text.js';
import { noteOptOuts } from './opt-outs.js';
import { Report } from './report.js';
import { type DocumentBase, Resolver } from './resolve.js';

/** Finds what the HTML refers to, loads it, points the references at `cid:` parts and adds a text version. */
export async function embed(html: HtmlInput, options?: EmbedOptions): Promise<Email> {
  const settings = resolveOptions(options);
  return abortable(settings, async (signal) =>
    embedHtml(await readHtml(html, settings, signal), settings, signal),
  );
}

/** Runs work under the caller's signal. After any failure, all that the work still has going is stopped. */
export async function abortable<T>(
  { signal }: Settings,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const stop = onAbort(signal, () => controller.abort(signal && aborted(signal)));
  try {
    return await (signal
      ? untilAborted(work(controller.signal), controller.signal)
      : work(controller.signal));
  } catch (error) {
    controller.abort(error);
    throw error;
  } finally {
    stop();
  }
}

async function embedHtml(input: Html, settings: Settings, signal: AbortSignal): Promise<Email> {
  const { limits, mode } = settings;
  signal.throwIfAborted();
  const document = parse(input.text, {
    maxElements: limits.elements,
    moreAttributes: settings.exclude?.attributes,
  });
  const scanner = new Scanner(limits.elements);
  const byElement = groupByElement(scanner.inDocument(document));
  const optedOut = [...byElement.keys()].filter((element) => isLeftAlone(element, settings));
  for (const element of optedOut) byElement.delete(element);

  const report = new Report(document.html);
  const base = baseOf(document, input, settings);
  const resolver = new Resolver(base, report, settings, signal);
  // Stylesheets come first: they hold references too, and bear on what can be repaired.
  const { sheets, found } = await resolver.stylesheets([...byElement.values()].flat(), scanner);
  for (const reference of found) byElement.get(reference.element)?.push(reference);
  const cascade = new Cascade(document, sheets);
  await resolver.images(
    planImages(byElement, { html: document.html, cascade, mode, hasBaseUrl: base.url !== undefined }),
  );

  const { html, parts, inCss } = rewrite(document, byElement, resolver.resolutions, mode);
  if (mode !== 'all')
    for (const each of inCss) report.warn(each, cidInCssWarning(each.role === 'font' ? 'font' : 'css'));
  const text = settings.text === undefined ? toText(document, cascade) : await givenText(settings.text, html);

  const htmlBytes = Buffer.byteLength(html);
  const messageBytes = parts.reduce(
    (sum, { content }) => sum + base64Size(content.length),
    htmlBytes + text.length,
  );
  const sizes = [htmlSizeWarning(htmlBytes), messageSizeWarning(messageBytes)].filter(
    (warning) => warning !== undefined,
  );
  const email = {
    html,
    text: text || undefined,
    attachments: parts,
    warnings: [...input.warnings, ...report.warnings(), ...sizes],
  };
  if (optedOut.length > 0) noteOptOuts(email);
  return email;
}

function groupByElement(references: readonly Reference[]): Map<Element, Reference[]> {
  const groups = new Map<Element, Reference[]>();
  for (const reference of references) {
    const group = groups.get(reference.element);
    if (group) group.push(reference);
    else groups.set(reference.element, [reference]);
  }
  return groups;
}

function baseOf(
  { elements }: Document,
  { folder, url }: Html,
  { baseDirs, baseUrl }: Settings,
): DocumentBase {
  const own = folder === undefined ? [] : [folder];
  const roots = baseDirs.length > 0 ? baseDirs : own;
  const folders = [...new Set([...baseDirs, ...own])];
  const element = elements.find(
    (each) => each.name === 'base' && !each.outlookOnly && attributeValue(each, 'href'),
  );
  const href = element && attributeValue(element, 'href');
  // Every relative reference would copy an absurdly long base.
  if (baseUrl || !href || href.length > 1024)
    return { folders, roots, url: baseUrl ?? url, isDeclared: false };
  const declared = URL.parse(href.replace(/^\/\//, 'https://'), url?.href);
  if (declared)
    return {
      folders,
      roots,
      url: isHttp(declared) ? declared : url,
      isDeclared: declared.href.startsWith(href),
    };
  const below = folders.map((each) => join(each, href.replace(/[^/]*$/, '')));
  return { folders: [...below, ...folders], roots, url, isDeclared: false };
}

async function givenText(text: NonNullable<Settings['text']>, html: string): Promise<string> {
  const given = typeof text === 'function' ? await text(html) : text || '';
  if (typeof given !== 'string') throw invalidOption('text', 'a string, or a function that gives one');
  return given;
}
