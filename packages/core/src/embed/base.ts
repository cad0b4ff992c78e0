import { join } from 'node:path';
import { isHttp } from '../common/url.js';
import { attributeValue, type Document } from '../html/document.js';
import type { Base } from '../load/source.js';
import type { Html } from './read-html.js';

export interface DocumentBase extends Base {
  /** The URL comes from a `<base href>`, which stays in the message. */
  readonly isDeclared: boolean;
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
