import type { Comparison, Draft, Reading } from '../api.js';
import { errorView } from './alerts.js';
import { byId } from './dom.js';
import { server } from './server.js';
import { captioned, h } from './viewer/dom.js';
import { findingsView } from './viewer/findings.js';
import { previewFrame } from './viewer/letter.js';
import { treeView } from './viewer/tree-view.js';

interface Variant {
  readonly key: keyof Comparison;
  readonly tone: string;
  readonly shape: string;
  readonly title: string;
  readonly story: string;
}

const VARIANTS: readonly Variant[] = [
  {
    key: 'mixed',
    tone: 'error',
    shape: 'multipart/mixed',
    title: 'Images as attachments',
    story:
      'Nothing ties the images to the HTML. Thunderbird shows them broken and lists them as files, as sketched here.',
  },
  {
    key: 'related',
    tone: 'warning',
    shape: 'multipart/related, no text',
    title: 'Images, but no text',
    story:
      'The images show. A reader who gets only text has nothing to read, and spam filters count that against it.',
  },
  {
    key: 'ours',
    tone: 'good',
    shape: 'related and alternative',
    title: 'As Mailinlay builds it',
    story:
      'The images belong to the HTML, and a text version stands beside it. Every reader gets a whole message.',
  },
];

const view = byId('comparison', 'div');
let latest: Draft | undefined;

export async function showComparison(draft: Draft): Promise<void> {
  latest = draft;
  view.replaceChildren(h('p', { class: 'empty busy' }, 'Building the email three ways…'));
  const columns = await server.compare(draft).then(
    (comparison) => VARIANTS.map((variant) => column(variant, comparison[variant.key])),
    (error) => [h('div', { role: 'alert' }, errorView(error))],
  );
  if (latest === draft) view.replaceChildren(...columns);
}

function column({ key, tone, shape, title, story }: Variant, reading: Reading): HTMLElement {
  const { previewHtml, text, tree, problems } = reading;
  const files = key === 'mixed' ? tree.children.flatMap(({ filename }) => filename ?? []) : [];
  const frame = previewFrame(previewHtml, title);
  frame.tabIndex = -1;
  const client = h(
    'div',
    { class: 'client' },
    h('div', {}, frame),
    files.length > 0 && h('ul', { 'aria-label': 'Attachments' }, ...files.map((name) => h('li', {}, name))),
  );
  const excerpt = text?.split(/\n+/, 3).join('\n') ?? '(nothing)';
  return h(
    'article',
    { class: `variant card ${tone}`, 'aria-label': title },
    h('header', {}, h('code', {}, shape), h('h3', {}, title), h('p', { class: 'hint' }, story)),
    client,
    captioned('Text part', h('pre', { class: 'excerpt' }, excerpt)),
    captioned('What inspect says', findingsView(problems, 'No problems found')),
    captioned('MIME tree', treeView([tree])),
  );
}
