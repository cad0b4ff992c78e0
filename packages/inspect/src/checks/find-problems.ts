import { clientWarnings } from '@mailinlay/core/internal';
import { MAX_ELEMENTS, type Source, type Sources } from '../links.js';
import { type Problem, problem } from '../problem.js';
import { allMails, type Mail } from '../read/part.js';
import { MAX_ATTACHED_DEPTH, MAX_PARTS } from '../read/split.js';
import { checkContent } from './content.js';
import { checkContentIds } from './content-ids.js';
import { checkReferences } from './references.js';
import { checkStructure } from './structure.js';
import { checkUse, usageOf } from './usage.js';

const MAX_OF_A_KIND = 100;
/** When part of the message is missing or unread, these may be nothing more than its echo. */
const NEEDS_THE_WHOLE = new Set([
  'MISSING_PART',
  'UNUSED_PART',
  'HIDDEN_ATTACHMENT',
  'BROKEN_MULTIPART',
  'TYPE_MISMATCH',
  'RELATED_TYPE',
  'RELATED_START',
  'NO_TEXT_PART',
]);

export function findProblems(file: Mail, sources: Sources): Problem[] {
  const problems = allMails(file).flatMap((mail) => {
    const own = mail.parts.flatMap((part) => sources.get(part) ?? []);
    const gaps = [...checkWhole(mail, own, mail === file)];
    const usage = usageOf(own);
    const found = [
      ...checkStructure(mail),
      ...checkReferences(mail, own),
      ...checkUse(mail, usage),
      ...checkContentIds(mail, usage),
      ...checkContent(mail, usage),
    ];
    return [...gaps, ...found.filter(({ code }) => gaps.length === 0 || !NEEDS_THE_WHOLE.has(code))];
  });
  const size = clientWarnings.messageSizeWarning(file.size);
  if (size) problems.push(problem('warning', file.root, size.code, size.message));
  return capped(problems.sort((a, b) => a.severity.localeCompare(b.severity)));
}

function* checkWhole(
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
  }
  const unread = sources.find(({ isUnread }) => isUnread);
  if (unread) {
    const message = `The HTML has over ${MAX_ELEMENTS} elements or references, and its images were not checked. Simplify it.`;
    yield problem('error', unread.part, 'TOO_COMPLEX', message);
  }
}

/** The last one that is listed of a kind says how many more there are. */
function capped(problems: readonly Problem[]): Problem[] {
  const totals = new Map<string, number>();
  const ranks = problems.map(({ code }) => totals.set(code, (totals.get(code) ?? 0) + 1).get(code) ?? 0);
  return problems.flatMap((each, index) => {
    const [rank = 0, total = 0] = [ranks[index], totals.get(each.code)];
    if (rank > MAX_OF_A_KIND) return [];
    const isLast = rank === MAX_OF_A_KIND && total > rank;
    return isLast ? { ...each, message: `${each.message} (${total - rank} more are not listed.)` } : each;
  });
}
