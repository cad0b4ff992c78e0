import { formatBytes } from '@mailinlay/core/internal';
import { printable } from './printable.js';
import type { Part } from './read/part.js';

export interface TreeNode {
  readonly contentType: string;
  /** Decoded bytes. For a container, the sum of its children. */
  readonly size: number;
  readonly filename?: string;
  /** The Content-ID without its angle brackets. */
  readonly cid?: string;
  readonly disposition?: string;
  readonly children: TreeNode[];
}

export function treeOf(part: Part): TreeNode {
  const { contentType, filename, cid, disposition, content, attached } = part;
  const children = (attached ? [attached.root] : part.children).map(treeOf);
  return {
    contentType,
    size: children.length > 0 ? children.reduce((sum, { size }) => sum + size, 0) : content.length,
    ...(filename && { filename }),
    ...(cid && { cid }),
    ...(disposition && { disposition }),
    children,
  };
}

/** The tree as lines for a terminal, with no line end after the last. */
export function formatTree(tree: TreeNode): string {
  const lines: string[] = [];
  const draw = (node: TreeNode, branch: string, indent: string) => {
    const { contentType, size, filename, cid, disposition, children } = node;
    const facts = [contentType, formatBytes(size), disposition, filename, cid && `cid:${cid}`];
    lines.push(branch + facts.flatMap((fact) => (fact ? printable(fact) : [])).join('  '));
    for (const [index, child] of children.entries()) {
      if (index < children.length - 1) draw(child, `${indent}├─ `, `${indent}│  `);
      else draw(child, `${indent}└─ `, `${indent}   `);
    }
  };
  draw(tree, '', '');
  return lines.join('\n');
}
