// The page of `mailinlay preview --watch`.

import { captioned, h } from './dom.js';
import { findingsView } from './findings.js';
import { letterView } from './letter.js';
import type { WatchState } from './model.js';
import { treeView } from './tree-view.js';

const heading = h('h1', {}, 'Mailinlay');
const status = h('p', { role: 'status' }, 'Building…');
const weight = h('p', { class: 'hint' });
const message = h('div', { id: 'message' });
document.body.append(h('header', {}, heading, status, weight), h('main', {}, message));

const events = new EventSource('/events');
events.addEventListener('message', ({ data }) => show(JSON.parse(data)));
events.addEventListener('error', () => {
  status.className = 'error';
  status.textContent = 'The watch has stopped. Start it again, and this page goes on.';
});

function show({ file, verdict, findings, letter, isStale }: WatchState): void {
  const worst = ['error', 'warning'].find((each) => findings.some(({ severity }) => severity === each));
  document.title = `${file}: ${verdict}`;
  heading.textContent = file;
  weight.textContent = letter && !isStale ? letter.size : '';
  status.className = worst ?? '';
  status.textContent =
    isStale && letter ? `${verdict}. This is the last message that could be built.` : verdict;

  const card = letter
    ? letterView(letter, '/message.eml')
    : h('p', { class: 'card empty letter' }, 'The message shows here as soon as it can be built.');
  const anatomy = h(
    'aside',
    { class: 'anatomy card', 'aria-label': 'Problems and parts', tabindex: '0' },
    captioned('Problems', findingsView(findings, 'No problems found')),
    letter && !isStale && captioned('MIME tree', treeView([letter.tree])),
  );
  message.classList.toggle('stale', Boolean(isStale && letter));
  message.classList.toggle('broken', worst === 'error');
  message.replaceChildren(card, anatomy);
}
