import { clientWarnings } from '@mailinlay/core/internal';
import type { Sources } from '../links.js';
import { type Problem, problem } from '../problem.js';
import { allMails, type Mail } from '../read/part.js';
import { checkContent } from './content.js';
import { checkContentIds } from './content-ids.js';
import { checkMarkupAsText } from './markup-as-text.js';
import { checkReferences } from './references.js';
import { checkStructure } from './structure.js';
import { checkUse, usageOf } from './usage.js';
import { checkAlone, checkWhole, checkWinmail } from './whole.js';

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
      ...checkAlone(mail),
      ...checkWinmail(mail),
      ...checkStructure(mail),
      ...checkMarkupAsText(mail),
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
