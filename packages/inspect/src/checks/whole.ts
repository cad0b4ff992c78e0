import { MAX_ELEMENTS, type Source } from '../links.js';
import { nameOf, type Problem, problem } from '../problem.js';
import type { Mail } from '../read/part.js';
import { MAX_ATTACHED_DEPTH, MAX_PARTS } from '../read/split.js';

/** Whether all of the message is there, and was read. */
export function* checkWhole(
  { root, ending }: Mail,
  sources: readonly Source[],
  isFile: boolean,
): Generator<Problem> {
  if (ending.type === 'cut' && isFile) {
    const message = `The file is truncated: it ends ${ending.where}. Save or download the message again; if your code wrote it, wait for the stream to finish.`;
    yield problem('error', root, 'TRUNCATED', message);
  } else if (ending.type === 'cut') {
    const message = `The attached message is truncated: it ends ${ending.where}. That is usual in a bounce; otherwise attach it again.`;
    yield problem('warning', root, 'TRUNCATED', message);
  } else if (ending.type === 'limit') {
    const message = `The message has over ${MAX_PARTS} parts, over ${MAX_ATTACHED_DEPTH} levels of attached messages, or a header over 1 MB, and the rest was not read. Mail software has such limits too: simplify it.`;
    yield problem('error', root, 'TOO_COMPLEX', message);
  } else if (ending.type === 'partial') {
    const message =
      'This is a .partial.emlx, and Apple Mail keeps its attachments in other files. Save the message from Mail as "Raw Message Source".';
    yield problem('warning', root, 'TRUNCATED', message);
  }
  const unread = sources.find(({ isUnread }) => isUnread);
  if (unread) {
    const message = `The HTML has over ${MAX_ELEMENTS} elements or references, and its images were not checked. Simplify it.`;
    yield problem('error', unread.part, 'TOO_COMPLEX', message);
  }
}

export function* checkAlone({ root, others }: Mail): Generator<Problem> {
  if (!others) return;
  const message = `The file is a mailbox of ${others + 1} messages, and only the first was read. Save each message as an .eml of its own.`;
  yield problem('warning', root, 'SEVERAL_MESSAGES', message);
}

/** Outlook's own format, TNEF, is known by its type, its name or its signature. */
export function* checkWinmail({ parts }: Mail): Generator<Problem> {
  for (const part of parts) {
    const isTnef =
      /^application\/(?:vnd\.)?ms-tnef$/.test(part.contentType) ||
      part.filename?.toLowerCase() === 'winmail.dat' ||
      part.content.toString('hex', 0, 4) === '789f3e22';
    if (!isTnef) continue;
    const message = `Outlook packed formatting, images or attachments into ${nameOf(part)}, in its Rich Text format (TNEF, or winmail.dat), which most other clients cannot open. Ask the sender to send the message as HTML.`;
    yield problem('warning', part, 'WINMAIL_DAT', message);
  }
}
