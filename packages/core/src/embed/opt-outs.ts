import type { Email } from '../common/email.js';

// `data-embed="false"` is gone from the output, so a second pass would embed what its author opted out.
// An email's `warnings` array survives a spread, which lets the Nodemailer plugin know that email again.
const htmlWithOptOuts = new WeakMap<object, string>();

export function noteOptOuts({ warnings, html }: Email): void {
  htmlWithOptOuts.set(warnings, html);
}

/** Whether these fields were spread from an email in which some elements were left alone on purpose. */
export function hasOptOuts({
  warnings,
  html,
}: {
  readonly warnings?: unknown;
  readonly html?: unknown;
}): boolean {
  return Array.isArray(warnings) && html !== undefined && htmlWithOptOuts.get(warnings) === html;
}

/** A copy of an email with some changes, which is known again as the original would be. */
export function amend(email: Email, changes: Partial<Email>): Email {
  const amended = { ...email, ...changes };
  if (hasOptOuts(email)) noteOptOuts(amended);
  return amended;
}
