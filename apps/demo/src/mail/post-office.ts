import type { Warning } from '@mailinlay/core';
import { embedImages } from '@mailinlay/nodemailer';
import { createTransport } from 'nodemailer';
import type { Draft } from '../api.js';
import { SAMPLES } from '../samples/samples.js';
import { saveToDropFolder } from './drop-folder.js';
import type { Entry, Inbox } from './inbox.js';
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

  async function send(draft: Draft): Promise<Entry> {
    const warnings: Warning[] = [];
    const mail = await writeMail(draft, folders.uploads, (warning) => warnings.push(warning));
    const { response } = await transporter.sendMail(mail);
    const entry = inbox.get(response.slice(response.lastIndexOf(' ') + 1));
    entry.summary = { ...entry.summary, origin: SAMPLES[draft.kind].label };
    entry.sent = { draft, warnings: warnings.map((warning) => ({ ...warning, severity: 'warning' })) };
    return entry;
  }

  return { ...smtp, send };
}
