import type { Resource, Warning } from '@mailinlay/core';
import { formatBytes, scanHtml } from '@mailinlay/core/internal';
import type { MessageFlags } from '../flags.js';
import { count, say } from '../terminal.js';
import type { Prepared } from './prepare.js';

interface Done {
  readonly text: string;
  readonly usedStdout: boolean;
  /** For the JSON. */
  readonly fields: object;
}

/** Says what was done. JSON goes to standard output, unless the message itself went there. */
export async function summarise(prepared: Prepared, flags: MessageFlags, done: Done): Promise<void> {
  const { content, message, warnings } = prepared;
  const notes = await notesOn(prepared);
  if (flags.json) {
    const summary = { ...done.fields, ...contentsOf(prepared), envelope: message.envelope, warnings, notes };
    (done.usedStdout ? process.stderr : process.stdout).write(`${JSON.stringify(summary, null, 2)}\n`);
    return;
  }
  const files = (content.files?.length ?? 0) + (flags.attach?.length ?? 0);
  const facts = [
    message.size !== undefined && formatBytes(message.size),
    ...whatWentWhere(prepared),
    files > 0 && count(files, 'attachment'),
    count(warnings.length, 'warning'),
  ];
  say(`${done.text}: ${facts.filter(Boolean).join(', ')}`);
  for (const { code, message } of notes) say(`note: ${message} [${code}]`);
}

/** Such as "3 embedded parts (shrunk from 4 MB to 310 KB)", and "2 linked (hosted, over-budget)". */
export function whatWentWhere({ content, resources }: Prepared): string[] {
  const parts = [...new Map(resources.filter(({ cid }) => cid).map((each) => [each.cid, each])).values()];
  const weight = (key: 'sourceBytes' | 'bytes') => parts.reduce((sum, part) => sum + (part[key] ?? 0), 0);
  const [before, after] = [weight('sourceBytes'), weight('bytes')];
  const shrunk = after < before ? ` (shrunk from ${formatBytes(before)} to ${formatBytes(after)})` : '';
  return [
    count(content.email.attachments.length, 'embedded part') + shrunk,
    ...tally(resources, 'linked'),
    ...tally(resources, 'removed'),
  ];
}

/** Each URL counts once. A failure, whose reason is its code, has its warning, and what is unused is no news. */
function tally(resources: readonly Resource[], outcome: Resource['outcome']): string[] {
  const alike = resources.filter(
    (each) => each.outcome === outcome && !/^(?:unused|[A-Z_]+)$/.test(each.reason),
  );
  const urls = new Set(alike.map(({ url }) => url));
  const reasons = new Set(alike.map(({ reason }) => reason));
  return urls.size > 0 ? [`${urls.size} ${outcome} (${[...reasons].join(', ')})`] : [];
}

/** What a message weighs and holds, for JSON. */
export function contentsOf({ message, resources, content: { email } }: Prepared) {
  const parts = email.attachments.map(({ cid, filename, contentType, content }) => ({
    cid,
    filename,
    contentType,
    size: content.length,
  }));
  return { size: message.size, htmlSize: Buffer.byteLength(email.html), parts, resources };
}

/** Remote content and unfilled tags. A good email may have either, so they are no warnings. */
export async function notesOn({ content, resources }: Prepared): Promise<Warning[]> {
  const { html } = content.email;
  const { references } = scanHtml(html, { limit: Infinity });
  // The inspector takes a while to load, and most messages leave it nothing to judge.
  if (!references.some(({ target }) => target === 'resource' || target === 'placeholder')) return [];
  const { notesOnHtml } = await import('@mailinlay/inspect/internal');
  const isOverBudget = resources.some(({ reason }) => reason === 'over-budget');
  return notesOnHtml(html, isOverBudget ? 'Give alt text to the images that --budget links.' : undefined);
}
