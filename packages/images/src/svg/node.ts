/** An element of plain SVG: no stylesheet, no namespace, and only what librsvg draws right. */
export interface Node {
  readonly name: string;
  readonly attributes: Map<string, string>;
  readonly style: Map<string, string>;
  readonly children: (Node | string)[];
}

export function childNodes({ children }: Node): Node[] {
  return children.filter((child) => typeof child !== 'string');
}

/** The node and all that it holds, in document order. */
export function allNodes(node: Node, found: Node[] = []): Node[] {
  found.push(node);
  for (const child of childNodes(node)) allNodes(child, found);
  return found;
}

export function toSvg(root: Node): string {
  const attributes = new Map([['xmlns', 'http://www.w3.org/2000/svg'], ...root.attributes]);
  return write({ ...root, attributes });
}

function write(node: Node | string): string {
  if (typeof node === 'string') return escaped(node);
  const style = [...node.style].map(([name, value]) => `${name}:${value}`).join(';');
  const attributes = [...node.attributes, ...(style ? [['style', style] as const] : [])]
    .map(([name, value]) => ` ${name}="${escaped(value)}"`)
    .join('');
  return `<${node.name}${attributes}>${node.children.map(write).join('')}</${node.name}>`;
}

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
