import type { Warning } from '@mailinlay/core';
import { embedImages } from '@mailinlay/nodemailer';
import { createTransport } from 'nodemailer';
import type { Draft, Options } from '../api.js';
import { SAMPLES } from '../samples/samples.js';
import { saveToDropFolder } from './drop-folder.js';
import type { Entry, Inbox } from './inbox.js';
import { type Letter, repairMail, writeExport } from './rebuild.js';
import { startSmtpServer } from './smtp-server.js';
import { writeMail } from './write-mail.js';

export type PostOffice = Awaited<ReturnType<typeof openPostOffice>>;

/** Both ends of the wire: a transporter with the plugin, and the SMTP server that fills the inbox. */
export async function openPostOffice(inbox: Inbox, folders: { drop: string; uploads: string }) {
  const smtp = await startSmtpServer(async (raw) => {
    const { id, name } = await inbox.add(raw, 'SMTP');
    await saveToDropFolder(folders.drop, name, raw);
    return id;
  });
  const transporter = createTransport(smtp.url);
  transporter.use('compile', embedImages({ remote: false }));

  async function post(
    { mail, warnings }: Letter,
    origin: string,
    options: Options,
    draft?: Draft,
  ): Promise<Entry> {
    const { response } = await transporter.sendMail(mail);
    const entry = inbox.get(response.slice(response.lastIndexOf(' ') + 1));
    entry.summary = { ...entry.summary, origin };
    entry.sent = {
      draft,
      options,
      warnings: warnings.map((warning) => ({ ...warning, severity: 'warning' })),
    };
    return entry;
  }

  async function send(draft: Draft): Promise<Entry> {
    const warnings: Warning[] = [];
    const mail = await writeMail(draft, folders.uploads, (warning) => warnings.push(warning));
    const { mode, layout, optimize } = draft;
    return post({ mail, warnings }, SAMPLES[draft.kind].label, { mode, layout, optimize }, draft);
  }

  async function sendExport(name: string, zip: Buffer, entry: string | undefined, options: Options) {
    return post(await writeExport(name, zip, entry, options), name, options);
  }

  async function repair(id: string, options: Options): Promise<Entry> {
    const { name, raw } = inbox.get(id);
    return post(await repairMail(name, raw, options), 'Repaired', options);
  }

  return { ...smtp, send, sendExport, repair };
}
