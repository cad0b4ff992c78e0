import type { Finding } from '../api.js';
import { button, h } from './dom.js';
import { ServerError } from './server.js';

export type GoToLine = (line: number) => void;

export function findingsView(findings: readonly Finding[], allClear: string, goToLine?: GoToLine) {
  if (findings.length === 0) return h('p', { class: 'finding' }, h('b', {}, `✓ ${allClear}`));
  const groups = [...Map.groupBy(findings, ({ code }) => code).values()].map((alike) => {
    const [first, ...rest] = alike.map((finding) => findingView(finding, goToLine));
    const more =
      rest.length > 0 && h('details', {}, h('summary', {}, `${rest.length} more like it`), ...rest);
    return h('li', {}, first, more);
  });
  return h('ul', { class: 'findings' }, ...groups);
}

export function errorView(error: unknown, goToLine?: GoToLine): HTMLElement {
  if (error instanceof ServerError) return findingView(error.finding, goToLine);
  return findingView({ code: 'UNEXPECTED', severity: 'error', message: String(error) });
}

/** Runs work, and shows its failure in `alert`. */
export async function reportingTo(alert: HTMLElement, work: () => Promise<void>, goToLine?: GoToLine) {
  alert.replaceChildren();
  try {
    await work();
  } catch (error) {
    alert.replaceChildren(errorView(error, goToLine));
    alert.scrollIntoView({ block: 'nearest' });
  }
}

function findingView({ code, severity, message, url, line }: Finding, goToLine?: GoToLine): HTMLElement {
  const place =
    line !== undefined &&
    (goToLine ? button({}, () => goToLine(line), `line ${line}`) : h('span', {}, `line ${line}`));
  return h(
    'div',
    { class: `finding ${severity}` },
    h(
      'header',
      {},
      h('b', {}, severity === 'error' ? 'Error' : 'Warning'),
      h('code', {}, code),
      url !== undefined && !url.endsWith('@inline') && !message.includes(url) && h('code', {}, url),
      place,
    ),
    h('p', {}, message),
  );
}
