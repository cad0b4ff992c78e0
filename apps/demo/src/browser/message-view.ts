import type { Message } from '../api.js';
import { h } from './dom.js';
import { findingsView, type GoToLine } from './findings.js';
import { previewFrame } from './preview.js';
import { emlUrl } from './server.js';
import { sourceView } from './source-view.js';
import { tabs } from './tabs.js';
import { treeView } from './tree-view.js';

// It stays from one message to the next, so that two sends are easy to compare.
let openTab: 'Message' | 'Text part' | 'Raw source' = 'Message';

export function messageView(message: Message, goToLine?: GoToLine): HTMLElement[] {
  return [letter(message), anatomy(message, goToLine)];
}

function letter({ id, subject, from, to, text, previewHtml }: Message): HTMLElement {
  const contents = {
    Message: () => previewFrame(previewHtml, 'The message as it arrived'),
    'Text part': () =>
      text ? h('pre', {}, text) : h('p', { class: 'empty' }, 'This message has no text part.'),
    'Raw source': () => sourceView(id),
  };
  return h(
    'article',
    { class: 'letter card' },
    h(
      'header',
      { class: 'envelope' },
      h('div', {}, h('h3', {}, subject), h('p', { class: 'hint' }, [from, to].filter(Boolean).join(' → '))),
      h('a', { class: 'button', href: emlUrl(id), download: '' }, 'Download .eml'),
    ),
    ...tabs(contents, openTab, (name) => {
      openTab = name;
    }),
  );
}

function anatomy({ tree, problems, warnings, draft }: Message, goToLine?: GoToLine) {
  const caption = (text: string) => h('h4', { class: 'caption' }, text);
  const options = draft && [draft.mode, draft.layout, draft.optimize ? 'optimised' : 'not optimised'];
  return h(
    'aside',
    { class: 'anatomy card', 'aria-label': 'Structure and warnings', tabindex: '0' },
    draft && caption('While sending'),
    options && findingsView(warnings, `No warnings`, goToLine),
    caption('MIME tree'),
    treeView([tree]),
    caption('What inspect says'),
    findingsView(problems, 'No problems found'),
    options && caption('Sent with'),
    options && h('p', { class: 'hint' }, options.join(' · ')),
  );
}
