import type { Message } from '../api.js';
import { button, captioned, h } from './dom.js';
import { findingsView, type GoToLine } from './findings.js';
import { previewFrame } from './preview.js';
import { emlUrl } from './server.js';
import { sourceView } from './source-view.js';
import { tabs } from './tabs.js';
import { treeView } from './tree-view.js';

type Repair = (control: HTMLButtonElement) => void;

// It stays from one message to the next, so that two sends are easy to compare.
let openTab: 'Message' | 'Text part' | 'Source' = 'Message';

export function messageView(message: Message, repair: Repair, goToLine?: GoToLine): HTMLElement[] {
  return [letter(message), anatomy(message, repair, goToLine)];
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

function anatomy(
  { tree, problems, warnings, options }: Message,
  repair: Repair,
  goToLine?: GoToLine,
): HTMLElement {
  const structure = captioned('MIME tree', treeView([tree]));
  const offer = !options && problems.length > 0 && repairOffer(repair);
  const verdict = captioned('What inspect says', offer, findingsView(problems, 'No problems found'));
  const sending =
    options &&
    captioned(
      'While sending',
      findingsView(warnings, 'No warnings', goToLine),
      h(
        'p',
        { class: 'hint' },
        `${options.mode} · ${options.layout} · ${options.optimize ? '' : 'not '}optimised`,
      ),
    );
  return h(
    'aside',
    { class: 'anatomy card', 'aria-label': 'Structure and warnings', tabindex: '0' },
    ...(sending ? [sending, structure, verdict] : [verdict, structure]),
  );
}

function repairOffer(repair: Repair): HTMLElement {
  const control = button({ class: 'button primary' }, () => repair(control), 'Repair this message');
  const hint = h('p', { class: 'hint' }, 'Rebuilds a copy, with its headers and attachments.');
  return h('div', { class: 'repair' }, control, hint);
}
