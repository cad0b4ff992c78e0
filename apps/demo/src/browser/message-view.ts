import type { Message } from '../api.js';
import { noteView } from './alerts.js';
import { emlUrl } from './server.js';
import { sourceView } from './source-view.js';
import { button, captioned, h } from './viewer/dom.js';
import { findingsView, type GoToLine } from './viewer/findings.js';
import { letterView } from './viewer/letter.js';
import { treeView } from './viewer/tree-view.js';

type Repair = (control: HTMLButtonElement) => void;

/** With these, the preview shows a picture that a mail client may not. */
const HIDDEN_BY_PREVIEW = [
  'NOT_RELATED',
  'HTML_NOT_ROOT',
  'HTML_NOT_LAST',
  'LOCATION_ONLY',
  'CID_SPELLING',
  'DATA_URI',
];

export function messageView(message: Message, repair: Repair, goToLine?: GoToLine): HTMLElement[] {
  const { id, problems } = message;
  const letter = letterView(message, emlUrl(id), { Source: () => sourceView(id) });
  const hidden = problems.find(({ code }) => HIDDEN_BY_PREVIEW.includes(code));
  if (hidden) {
    const caveat = `This preview shows what the sender meant. In a mail client the pictures may be broken or missing: see ${hidden.code}.`;
    letter.prepend(noteView(caveat));
  }
  return [letter, anatomy(message, repair, goToLine)];
}

function anatomy(message: Message, repair: Repair, goToLine?: GoToLine): HTMLElement {
  const { tree, problems, warnings, options, madeFrom } = message;
  const structure = captioned('MIME tree', treeView([tree]));
  const verdict = captioned(
    'What inspect says',
    h(
      'div',
      { class: 'advice' },
      !options && problems.length > 0 && repairOffer(repair),
      ...limitsOf(message),
    ),
    findingsView(problems, 'No problems found'),
  );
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
  // A problem must not hide below a long tree, nor the outcome of a repair below "No warnings".
  let sections = [sending, structure, verdict];
  if (!sending || problems.length > 0)
    sections = madeFrom === 'repair' ? [verdict, sending, structure] : [sending, verdict, structure];
  return h(
    'aside',
    { class: 'anatomy card', 'aria-label': 'Structure and warnings', tabindex: '0' },
    ...sections,
  );
}

function repairOffer(repair: Repair): HTMLElement {
  const control = button({ class: 'button primary' }, () => repair(control), 'Repair this message');
  const hint = h('p', { class: 'hint' }, 'Rebuilds a copy, with its headers and attachments.');
  return h('div', { class: 'repair' }, control, hint);
}

/** What the playground could not do for a message that it made, and what can. */
function limitsOf({ problems, madeFrom }: Message): HTMLElement[] {
  if (!madeFrom) return [];
  const left = [...new Set(problems.map(({ code }) => code))];
  const isRepair = madeFrom === 'repair';
  // Mailinlay too leaves a draft's stylesheets and fonts on the web, unless it is asked not to.
  const needsDownload = left.includes('REMOTE_IMAGE') || (isRepair && left.includes('REMOTE_CONTENT'));
  const notes = [
    isRepair && left.length > 0 && `The repair could not fix ${left.join(', ')}.`,
    needsDownload &&
      'The playground downloads nothing, so it could not embed what is on the web. The command can. Download the .eml, and run: npx mailinlay build FILE --mode self-contained -o whole.eml',
  ].filter((note) => note !== false);
  return notes.length > 0 ? [noteView(notes.join(' '))] : [];
}
