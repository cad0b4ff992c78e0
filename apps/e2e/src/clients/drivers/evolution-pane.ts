/**
 * What Evolution's preview pane holds, once the message with this UID has loaded.
 * Is sent to the pane as source text, so it can use nothing from outside itself.
 */
export function readPane(uid: number) {
  const frame = document.querySelector<HTMLIFrameElement>('iframe[id$=".text_html.iframe"]');
  const body = frame?.contentDocument;
  const hasLoaded = (page: Document) =>
    page.URL.includes(`/Inbox/${uid}?`) && page.readyState === 'complete' && page.fonts.status === 'loaded';
  if (!frame || !body || !hasLoaded(document) || !hasLoaded(body)) return undefined;

  const { x, y, width, height } = frame.getBoundingClientRect();
  // Each reads like "PNG image attachment (red.png)".
  const labels = document.querySelectorAll('.attachment tr[valign] > td:last-child');
  return {
    area: { x: Math.round(x), y: Math.round(y), width: Math.round(width), height: Math.round(height) },
    listed: [...labels].map((label) => `${label.textContent}`.replace(/^.*\((.*)\).*$/, '$1')),
    banner: document.querySelector('.__evo-remote-content-img:not([hidden])') !== null,
  };
}
