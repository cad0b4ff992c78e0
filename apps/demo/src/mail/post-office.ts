import { randomUUID } from 'node:crypto';
import type { Warning } from '@mailinlay/core';
import { inspect } from '@mailinlay/inspect';
import { embedImages } from '@mailinlay/nodemailer';
import { createTransport } from 'nodemailer';
import type { Draft, Finding, Note, Options, Summary } from '../api.js';
import { isUnchangedSample, SAMPLES } from '../samples/samples.js';
import type { Inbox } from './inbox.js';
import { repairMail, writeExport } from './rebuild.js';
import { startSmtpServer } from './smtp-server.js';
import type { Uploads } from './uploads.js';
import { kindOf, type Outgoing, VISITOR, writeMail } from './write-mail.js';

export type PostOffice = Awaited<ReturnType<typeof openPostOffice>>;

/** Both ends of the wire: a transporter with the plugin, and the SMTP server that fills the inbox. */
export async function openPostOffice(inbox: Inbox, smtpPort: number) {
  /** What is on its way from here, by its envelope's sender, which is made up for each message. */
  const underWay = new Map<string, () => Note>();
  const smtp = await startSmtpServer(
    smtpPort,
    async (raw, sender) => (await inbox.add(raw, underWay.get(sender)?.())).id,
  );
  const transporter = createTransport(smtp.url);
  transporter.use('compile', embedImages({ remote: false }));

  async function post({ mail, warnings }: Outgoing, note: Omit<Note, 'warnings'>): Promise<Summary> {
    const from = `${randomUUID()}@example.com`;
    // The plugin adds its warnings while it sends.
    underWay.set(from, () => ({ ...note, warnings: warnings.map(toFinding) }));
    const { response } = await transporter
      .sendMail({ ...mail, envelope: { from, to: VISITOR } })
      .finally(() => underWay.delete(from));
    return (await inbox.get(response.slice(response.lastIndexOf(' ') + 1))).summary;
  }

  async function send(draft: Draft, uploads?: Uploads): Promise<Summary> {
    const { mode, layout, optimize } = draft;
    return post(await writeMail(draft, uploads), {
      origin: SAMPLES[kindOf(draft)].label,
      madeFrom: (await isUnchangedSample(draft)) ? 'sample' : 'draft',
      options: { mode, layout, optimize },
      draft,
    });
  }

  async function sendExport(name: string, zip: Buffer, entry: string | undefined, options: Options) {
    return post(await writeExport(name, zip, entry, options), { origin: name, madeFrom: 'zip', options });
  }

  async function repair(id: string, options: Options): Promise<Summary> {
    const { file, raw } = await inbox.get(id);
    const repaired = await repairMail(file, raw, options);
    const origin = await outcomeOfRepair(raw, repaired.mail.raw);
    return post(repaired, { origin, madeFrom: 'repair', options });
  }

  return { ...smtp, send, sendExport, repair };
}

function toFinding(warning: Warning): Finding {
  return { ...warning, severity: 'warning' };
}

async function outcomeOfRepair(original: Buffer, copy: Buffer): Promise<string> {
  const left = (await inspect(copy)).problems.map(({ code }) => code);
  if (left.length === 0) return 'Repaired';
  const isAnyGone = (await inspect(original)).problems.some(({ code }) => !left.includes(code));
  return isAnyGone ? 'Partly repaired' : 'Not repaired';
}
