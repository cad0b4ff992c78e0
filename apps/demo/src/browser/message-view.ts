import type { Message } from '../api.js';
import { captioned, h } from './dom.js';
import { findingsView, type GoToLine } from './findings.js';
import { previewFrame } from './preview.js';
import { emlUrl } from './server.js';
import { sourceView } from './source-view.js';
import { tabs } from './tabs.js';
import { treeView } from './tree-view.js';

// It stays from one message to the next, so that two sends are easy to compare.
let openTab: 'Message' | 'Text part' | 'Source' = 'Message';

export function messageView(message: Message, goToLine?: GoToLine): HTMLElement[] {
  return [letter(message), anatomy(message, goToLine)];
}

function letter({ id, subject, text, previewHtml }: Message): HTMLElement {
  const contents = {
    Message: () => previewFrame(previewHtml, 'The message as it arrived'),
    'Text part': () =>
      text ? h('pre', {}, text) : h('p', { class: 'empty' }, 'This message has no text part.'),
    Source: () => sourceView(id),
  };
  const { list, panel } = tabs(contents, openTab, (name) => {
    openTab = name;
  });
  const download = h('a', { class: 'button', href: emlUrl(id), download: '' }, 'Download .eml');
  return h(
    'article',
    { class: 'letter card' },
    h('h3', { class: 'unseen' }, subject),
    h('div', { class: 'toolbar' }, list, download),
    panel,
  );
}

function anatomy({ tree, problems, warnings, draft }: Message, goToLine?: GoToLine): HTMLElement {
  const structure = captioned('MIME tree', treeView([tree]));
  const verdict = captioned('What inspect says', findingsView(problems, 'No problems found'));
  const sending =
    draft &&
    captioned(
      'While sending',
      findingsView(warnings, 'No warnings', goToLine),
      h('p', { class: 'hint' }, `${draft.mode} · ${draft.layout} · ${draft.optimize ? '' : 'not '}optimised`),
    );
  return h(
    'aside',
    { class: 'anatomy card', 'aria-label': 'Structure and warnings', tabindex: '0' },
    ...(sending ? [sending, structure, verdict] : [verdict, structure]),
  );
}
