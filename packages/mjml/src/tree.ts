import { dirname, resolve } from 'node:path';
import type { Reader, SourcePlace } from '@mailinlay/core/internal';
import type { Written } from './embed-html.js';
import { includedFile } from './include-file.js';
import { mentionsIn, takesUrl } from './references.js';

/** An element in the `json` of MJML's result. */
export interface MjmlNode {
  readonly tagName?: string;
  readonly line?: number;
  /** For an include of CSS or HTML, its path as written. */
  readonly file?: string;
  readonly absoluteFilePath?: string;
  readonly includedIn?: readonly unknown[];
  readonly attributes?: Readonly<Record<string, unknown>>;
  readonly content?: string;
  readonly children?: readonly MjmlNode[];
  readonly errors?: readonly { readonly type: string; readonly params?: { readonly file?: string } }[];
}

export function nodesOf(json: unknown): MjmlNode[] {
  const nodes = json ? [json as MjmlNode] : [];
  for (const node of nodes) for (const child of node.children ?? []) nodes.push(child);
  return nodes;
}

/** The included file that a node came from. */
export function includedFrom({
  tagName,
  file,
  includedIn,
  absoluteFilePath: path,
}: MjmlNode): string | undefined {
  if (includedIn) return includedIn.length > 0 ? path : undefined;
  if (!file || !path || (tagName !== 'mj-raw' && tagName !== 'mj-style')) return undefined;
  // Included CSS or HTML has the path of the file that includes it, or in the main file, of its folder.
  return resolve(path.endsWith('.mjml') ? dirname(path) : path, file);
}

export function placeOfNode(node: MjmlNode, roots: readonly string[]): SourcePlace | undefined {
  // The line of included CSS or HTML is that of its mj-include.
  const path = node.includedIn && includedFrom(node);
  const file = path ? includedFile(path, roots[0] ?? dirname(path)) : undefined;
  return node.line ? { file, line: node.line } : undefined;
}

/** The images, fonts and stylesheets that a node names itself. */
export function urlsOf(
  { tagName = '', attributes = {}, content = '' }: MjmlNode,
  maxElements: number,
): string[] {
  const own = Object.entries(attributes)
    .filter(([name]) => name === 'srcset' || takesUrl(tagName, name))
    .map(([name, value]) => ` ${name}="${String(value).replaceAll('"', '&quot;')}"`);
  return mentionsIn(`<${tagName}${own.join('')}>${content}</${tagName}>`, maxElements).map(({ url }) => url);
}

export function* referencesIn(nodes: readonly MjmlNode[], { baseDirs, limits }: Reader): Iterable<Written> {
  for (const node of nodes) {
    for (const url of urlsOf(node, limits.elements)) yield { url, place: placeOfNode(node, baseDirs) };
  }
}
