import { errorView } from './alerts.js';
import { server } from './server.js';
import { h } from './viewer/dom.js';

const BASE64_LINE = /^[A-Za-z\d+/]{60,}={0,2}$/;
const LINES_BEFORE_FOLD = 2;

/** The raw message, with each long run of base64 folded so that the structure can be seen. */
export function sourceView(id: string): HTMLElement {
  const view = h('pre', {}, h('span', { class: 'busy' }, 'Loading…'));
  server.source(id).then(
    (source) => view.replaceChildren(fold(source)),
    (error) => view.replaceWith(errorView(error)),
  );
  return view;
}

function fold(source: string): DocumentFragment {
  const folded = new DocumentFragment();
  let shown: string[] = [];
  let run: string[] = [];
  for (const line of [...source.split(/\r?\n/), '']) {
    if (BASE64_LINE.test(line)) {
      run.push(line);
      continue;
    }
    shown.push(...run.splice(0, LINES_BEFORE_FOLD));
    if (run.length > 0) {
      const summary = h('summary', {}, `${run.length} more lines of base64`);
      folded.append(shown.join('\n'), h('details', {}, summary, run.join('\n')));
      [shown, run] = [[], []];
    }
    shown.push(line);
  }
  folded.append(shown.join('\n'));
  return folded;
}
