import { dirname, relative, sep } from 'node:path';
import type { Place } from './place.js';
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

/** The folder of the included file that a node came from. */
export function includedFrom({ includedIn, absoluteFilePath }: MjmlNode): string | undefined {
  return includedIn?.length && absoluteFilePath ? dirname(absoluteFilePath) : undefined;
}

export function placeOfNode(node: MjmlNode, roots: readonly string[]): Place | undefined {
  const path = includedFrom(node) && node.absoluteFilePath;
  const file = path && relative(roots[0] ?? dirname(path), path).replaceAll(sep, '/');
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
