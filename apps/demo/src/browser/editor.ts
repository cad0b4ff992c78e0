import { byId } from './dom.js';
import { highlight } from './highlight.js';

const textarea = byId('source', 'textarea');
const painted = byId('painted', 'div');

function paint(): void {
  painted.replaceChildren(highlight(textarea.value));
  // The sheet has grown to fit, so the textarea need not stay scrolled.
  textarea.scrollTo(0, 0);
}

textarea.addEventListener('input', paint);

function select(start: number, end: number): void {
  textarea.setSelectionRange(start, end);
  textarea.focus({ preventScroll: true });
  const line = textarea.value.slice(0, start).split('\n').length;
  painted.children[line - 1]?.scrollIntoView({ block: 'center' });
}

export const editor = {
  read: () => textarea.value,

  write(source: string): void {
    textarea.value = source;
    textarea.setSelectionRange(0, 0);
    paint();
    textarea.closest('.editor-scroll')?.scrollTo(0, 0);
  },

  goToLine(line: number): void {
    const lines = textarea.value.split('\n');
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    select(start, start + (lines[line - 1]?.length ?? 0));
  },

  /** Replaces what the pattern finds first, or else the selection. */
  replace(pattern: RegExp, text: string): void {
    const match = pattern.exec(textarea.value);
    if (match) textarea.setSelectionRange(match.index, match.index + match[0].length);
    const { selectionStart } = textarea;
    textarea.setRangeText(text);
    paint();
    select(selectionStart, selectionStart + text.length);
  },
};
