import { h } from './dom.js';

/** An empty `sandbox` gives the mail no script, form, pop-up or origin. The page's own policy lets it fetch nothing. */
export function previewFrame(html: string, title: string): HTMLIFrameElement {
  return h('iframe', { class: 'preview', sandbox: '', title, srcdoc: html });
}
