import { h } from './dom.js';
import type { Letter } from './model.js';
import { tabs } from './tabs.js';

// It stays from one message to the next, so that two of them are easy to compare.
let openTab = 'Message';

/** A card with the message, its text part and any further tabs. `emlUrl` is where it can be downloaded. */
export function letterView(
  { subject, text, previewHtml }: Letter,
  emlUrl: string,
  moreTabs: Record<string, () => Node> = {},
): HTMLElement {
  const contents = {
    Message: () => previewFrame(previewHtml, 'The message'),
    'Text part': () =>
      text ? h('pre', {}, text) : h('p', { class: 'empty' }, 'This message has no text part.'),
    ...moreTabs,
  };
  const { list, panel } = tabs<string>(contents, openTab, (name) => {
    openTab = name;
  });
  const download = h('a', { class: 'button', href: emlUrl, download: '' }, 'Download .eml');
  return h(
    'article',
    { class: 'letter card' },
    h('h3', { class: 'unseen' }, subject),
    h('div', { class: 'toolbar' }, list, download),
    panel,
  );
}

/** An empty `sandbox` gives the mail no script, form, pop-up or origin. The page's own policy lets it fetch nothing. */
export function previewFrame(html: string, title: string): HTMLIFrameElement {
  return h('iframe', { class: 'preview', sandbox: '', title, srcdoc: html });
}
