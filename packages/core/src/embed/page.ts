import { join } from 'node:path';
import { isHttp } from '../common/url.js';
import { WorkBudget } from '../common/work-budget.js';
import { Styles } from '../css/styles.js';
import { Visibility } from '../css/visibility.js';
import { attributeValue, type Document } from '../html/document.js';
import { findInlineSvgs } from '../references/inline-svg.js';
import { LeftAlone } from '../references/left-alone.js';
import type { Reference } from '../references/reference.js';
import { Scanner } from '../references/scanner.js';
import { isPlaceholder } from '../template/tags.js';
import type { Html } from './read-html.js';
import { resolveStylesheets } from './resolve-stylesheets.js';
import type { DocumentBase, Resolver } from './resolver.js';
import type { Settings } from './settings.js';

/** A document with its stylesheets. */
export interface Page {
  readonly styles: Styles;
  readonly visibility: Visibility;
  /** In source order, and then those of the loaded stylesheets. */
  readonly references: readonly Reference[];
  /** The inline ones. */
  readonly svgs: readonly Reference[];
  readonly leftAlone: LeftAlone;
}

/** Finds a document's references, and loads its stylesheets: they hold more, and bear on every later step. `before` is for what an inliner gave. */
export async function readPage(
  document: Document,
  resolver: Resolver,
  settings: Settings,
  before?: { readonly leftAlone: LeftAlone; trace(reference: Reference): Reference },
): Promise<Page> {
  const { limits, mode } = settings;
  const styles = new Styles(document, new WorkBudget(document.elements.length, limits.elements));
  const scanner = new Scanner(styles, limits.elements, (url, sheet) =>
    resolver.loader.hasFile(url, resolver.sourceOf({ url, sheet }).base),
  );
  const leftAlone = new LeftAlone(styles, settings, before?.leftAlone);
  const trace = (reference: Reference) => before?.trace(reference) ?? reference;
  const found = scanner.inDocument().map(trace);
  const links = found.filter((each) => each.role === 'stylesheet' && !leftAlone.has(each));
  const inSheets = await resolveStylesheets(links, scanner, resolver, mode);
  const visibility = new Visibility(styles);
  const svgs = findInlineSvgs(document, visibility).map(trace);
  return { styles, visibility, references: found.concat(inSheets), svgs, leftAlone };
}

/** What the relative references of a document are relative to. */
export function baseOf(
  { elements }: Document,
  { folder, url }: Html,
  { baseDirs, baseUrl }: { readonly baseDirs: readonly string[]; readonly baseUrl: URL | undefined },
): DocumentBase {
  const own = folder === undefined ? [] : [folder];
  const roots = baseDirs.length > 0 ? baseDirs : own;
  const folders = [...new Set([...baseDirs, ...own])];
  const element = elements.find(
    (each) => each.name === 'base' && !each.outlookOnly && attributeValue(each, 'href'),
  );
  const href = element && attributeValue(element, 'href');
  // Every relative reference would copy an absurdly long base.
  if (baseUrl || !href || href.length > 1024) return { folders, roots, url: baseUrl ?? url };
  const declared = URL.parse(href.replace(/^\/\//, 'https://'), url?.href);
  if (declared)
    return { folders, roots, url: isHttp(declared) ? declared : url, hasTags: isPlaceholder(href) };
  const below = folders.map((each) => join(each, href.replace(/[^/]*$/, '')));
  return { folders: [...below, ...folders], roots, url };
}
