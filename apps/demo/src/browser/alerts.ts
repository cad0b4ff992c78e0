import type { Failure } from '../api.js';
import { byId } from './dom.js';
import { ServerError } from './server.js';
import { button, h } from './viewer/dom.js';
import { findingView, type GoToLine } from './viewer/findings.js';

/** A place on the page for what went wrong, or needs an answer. */
class Alert {
  constructor(private readonly element: HTMLElement) {}

  clear(): void {
    this.element.replaceChildren();
  }

  add(view: HTMLElement): void {
    this.element.append(view);
    this.element.scrollIntoView({ block: 'nearest' });
  }

  /** Runs work, and shows its failure in place of what was here. */
  async report(work: () => Promise<void>, goToLine?: GoToLine): Promise<void> {
    this.clear();
    await work().catch((error) => this.add(errorView(error, goToLine)));
  }

  /** Works on each file in turn. One that fails is named, and does not stop the rest. */
  async reportEach(files: readonly File[], work: (file: File) => Promise<void>): Promise<void> {
    for (const file of files)
      await work(file).catch((error) => this.add(findingView({ ...failureOf(error), url: file.name })));
  }

  /** Asks which of several emails is meant. A folder that holds them all is left out of their labels. */
  offer(question: string, paths: readonly string[], choose: (path: string) => void): void {
    const answer = (path: string) => {
      view.remove();
      choose(path);
    };
    const start = commonFolder(paths).length;
    const choices = paths.map((path) =>
      button({ class: 'button', 'aria-label': path, title: path }, () => answer(path), path.slice(start)),
    );
    const view = noteView(question, h('p', { class: 'choices' }, ...choices));
    this.add(view);
    choices[0]?.focus();
  }
}

export const composerAlert = new Alert(byId('composer-error', 'div'));
export const inboxAlert = new Alert(byId('inbox-error', 'div'));
export const pageAlert = new Alert(byId('page-error', 'div'));

export function noteView(text: string, ...more: Node[]): HTMLElement {
  return h('div', { class: 'finding note' }, h('p', {}, text), ...more);
}

export function errorView(error: unknown, goToLine?: GoToLine): HTMLElement {
  const { missing, ...failure } = failureOf(error);
  if (!missing) return findingView(failure, goToLine);
  const view = findingView({ ...failure, url: undefined, line: undefined });
  const rows = missing.map(({ url, line }) =>
    h(
      'li',
      {},
      h('code', {}, url),
      ' ',
      line !== undefined && goToLine && button({}, () => goToLine(line), `line ${line}`),
    ),
  );
  view.append(h('ul', { class: 'missing' }, ...rows));
  return view;
}

function failureOf(error: unknown): Failure {
  if (error instanceof ServerError) return error.failure;
  return { code: 'UNEXPECTED', severity: 'error', message: String(error) };
}

function commonFolder(paths: readonly string[]): string {
  const [first = ''] = paths;
  const folders = [...first.matchAll(/\//g)].map(({ index }) => first.slice(0, index + 1));
  return folders.findLast((folder) => paths.every((path) => path.startsWith(folder))) ?? '';
}
