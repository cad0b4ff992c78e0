import { button, h } from './dom.js';
import type { Finding } from './model.js';

export type GoToLine = (line: number) => void;

const LABELS = { error: 'Error', warning: 'Warning', note: 'Note' };

/** Each error shows. Of the other findings with one code, all but the first are folded away. */
export function findingsView(findings: readonly Finding[], allClear: string, goToLine?: GoToLine) {
  if (findings.length === 0) return h('p', { class: 'finding' }, h('b', {}, `✓ ${allClear}`));
  const groups = Map.groupBy(findings, (finding) => (finding.severity === 'error' ? finding : finding.code));
  const items = [...groups.values()].map((alike) => {
    const [first, ...rest] = alike.map((finding) => findingView(finding, goToLine));
    const more =
      rest.length > 0 && h('details', {}, h('summary', {}, `${rest.length} more like it`), ...rest);
    return h('li', {}, first, more);
  });
  return h('ul', { class: 'findings' }, ...items);
}

export function findingView(finding: Finding, goToLine?: GoToLine): HTMLElement {
  const { code, severity, message, url } = finding;
  return h(
    'div',
    { class: `finding ${severity}` },
    h(
      'header',
      {},
      h('b', {}, LABELS[severity]),
      h('code', {}, code),
      url !== undefined && !url.endsWith('@inline') && !message.includes(url) && h('code', {}, url),
      placeView(finding, goToLine),
    ),
    h('p', {}, message),
  );
}

function placeView({ file, line }: Finding, goToLine?: GoToLine): HTMLElement | undefined {
  if (line === undefined) return undefined;
  if (file !== undefined) return h('code', {}, `${file}:${line}`);
  return goToLine ? button({}, () => goToLine(line), `line ${line}`) : h('span', {}, `line ${line}`);
}
