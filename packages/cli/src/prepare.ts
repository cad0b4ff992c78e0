import { compose, type Email, type Message } from '@mailinlay/core';
import { clientWarnings, formatBytes, scanHtml } from '@mailinlay/core/internal';
import type { MessageFlags } from './flags.js';
import { readEmail } from './read-email.js';
import { count, say } from './terminal.js';

export interface Prepared {
  readonly email: Email;
  readonly message: Message;
}

/** The message that `build` writes and `send` sends. Its warnings are printed here. */
export async function prepare(input: string, flags: MessageFlags): Promise<Prepared> {
  const email = await readEmail(input, flags);
  const { from, to, cc, bcc, layout, contentLocation, header: headers = [], attach = [] } = flags;
  const hasSubject = headers.some(({ key }) => key.toLowerCase() === 'subject');
  const subject =
    flags.subject ?? (hasSubject ? undefined : scanHtml(email.html, { limit: Infinity }).title());
  const attachments = [...email.attachments, ...attach.map((path) => ({ path }))];
  const message = compose({
    ...email,
    from,
    to,
    cc,
    bcc,
    subject,
    headers,
    layout,
    contentLocation,
    attachments,
  });
  // Taking the size also finds a missing attachment before anything is written.
  const tooLarge = clientWarnings.messageSizeWarning(message.size ?? 0);
  if (tooLarge && !email.warnings.some(({ code }) => code === tooLarge.code)) email.warnings.push(tooLarge);
  if (!flags.json) for (const { code, message } of email.warnings) say(`warning: ${message} [${code}]`);
  return { email, message };
}

/** Says what was done. JSON goes to standard output, unless the message itself went there. */
export function summarise(
  { email, message }: Prepared,
  flags: MessageFlags,
  done: { text: string; usedStdout: boolean; fields: object },
): void {
  if (flags.json) {
    const parts = email.attachments.map(({ cid, filename, contentType, content }) => ({
      cid,
      filename,
      contentType,
      size: content.length,
    }));
    const summary = {
      ...done.fields,
      size: message.size,
      envelope: message.envelope,
      parts,
      warnings: email.warnings,
    };
    (done.usedStdout ? process.stderr : process.stdout).write(`${JSON.stringify(summary, null, 2)}\n`);
    return;
  }
  const facts = [
    message.size !== undefined && formatBytes(message.size),
    count(email.attachments.length, 'embedded part'),
    flags.attach && count(flags.attach.length, 'attachment'),
    count(email.warnings.length, 'warning'),
  ];
  say(`${done.text}: ${facts.filter(Boolean).join(', ')}`);
}
