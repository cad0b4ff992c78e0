import { h } from './dom.js';
import type { Part } from './model.js';

const GLYPHS: Readonly<Record<string, string>> = { 'text/plain': 'Aa', 'text/html': '</>' };

/** Parts as boxes within boxes. */
export function treeView(parts: readonly Part[]): HTMLElement {
  return h('ul', { class: 'parts' }, ...parts.map((part) => (part.children.length ? box(part) : leaf(part))));
}

function box({ contentType, size, children }: Part): HTMLElement {
  return h(
    'li',
    { class: 'multipart', 'data-type': contentType },
    nameAndSize(contentType, size),
    treeView(children),
  );
}

function leaf({ contentType, size, filename, cid, picture }: Part): HTMLElement {
  const details = [filename && contentType, picture?.width && `${picture.width} × ${picture.height}`];
  return h(
    'li',
    { class: 'leaf', title: [filename, cid && `cid:${cid}`].filter(Boolean).join('\n') },
    picture
      ? h('img', { class: 'thumbnail', src: picture.thumbnail, alt: '' })
      : h('span', { class: 'thumbnail', 'aria-hidden': 'true' }, GLYPHS[contentType] ?? '···'),
    h(
      'div',
      {},
      nameAndSize(filename ?? contentType, size),
      h('span', { class: 'hint clipped' }, details.filter(Boolean).join(' · ')),
    ),
  );
}

function nameAndSize(name: string, size: string): HTMLElement {
  return h(
    'div',
    { class: 'part-line' },
    h('code', { class: 'clipped' }, name),
    h('span', { class: 'hint' }, size),
  );
}
