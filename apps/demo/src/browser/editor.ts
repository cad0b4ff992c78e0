import { byId } from './dom.js';
import { highlight } from './highlight.js';

const textarea = byId('source', 'textarea');
const painted = byId('painted', 'div');

function paint(): void {
  painted.replaceChildren(highlight(textarea.value));
  // The sheet has grown to fit, so the textarea need not stay scrolled.
  textarea.scrollTo(0, 0);
}

// Text that is put in at once can come as an event for each line, so only a frame's first and last are painted.
let editsInFrame = 0;
textarea.addEventListener('input', () => {
  if (++editsInFrame > 1) return;
  paint();
  requestAnimationFrame(() => {
    if (editsInFrame > 1) paint();
    editsInFrame = 0;
  });
});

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

  /** Replaces what the pattern finds first, if it finds anything. */
  replace(pattern: RegExp, text: string): boolean {
    const match = pattern.exec(textarea.value);
    if (match) type(text, match.index, match.index + match[0].length);
    return match !== null;
  },

  /** Adds an image after the selection, or as near to it as an image can stand. Nothing is replaced. */
  addImage(reference: string): void {
    const { value, selectionEnd } = textarea;
    const isBetweenQuotes = /^(?:""|''|\(\))$/.test(value.slice(selectionEnd - 1, selectionEnd + 1));
    if (isBetweenQuotes) {
      type(reference, selectionEnd);
      return;
    }
    const at = placeForImage(value, selectionEnd);
    // Inside an element such as <mj-text>, MJML takes HTML.
    const isAmongMjml = /^<(?:mj-|\/mj-column)/.test(/<\/?mj-[\w-]+/.exec(value.slice(at))?.[0] ?? '');
    type(isAmongMjml ? `<mj-image src="${reference}" alt="" />` : `<img src="${reference}" alt="">`, at);
  },
};

/** `execCommand` is the only way to edit a textarea that Undo can take back. */
function type(text: string, start: number, end = start): void {
  select(start, end);
  document.execCommand('insertText', false, text);
  select(start, start + text.length);
}

/** Outside any tag, and inside the body. After a paste, the caret stands behind `</html>`. */
function placeForImage(source: string, caret: number): number {
  const restOfTag = /^[^<>]*>/.exec(source.slice(caret))?.[0].length ?? 0;
  const opening = /<(?:body|mj-column)\b[^>]*>/i.exec(source);
  const first = opening ? opening.index + opening[0].length : 0;
  const last = [...source.matchAll(/<\/(?:body|mj-column)>/gi)].at(-1)?.index ?? source.length;
  return Math.max(first, Math.min(caret + restOfTag, last));
}
