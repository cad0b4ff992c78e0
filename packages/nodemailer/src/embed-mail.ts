import { type Email, MailinlayError, type Warning } from '@mailinlay/core';
import type { Reader } from '@mailinlay/core/internal';
import { mergeAttachments } from './attachments.js';
import { accessDisabled, htmlSource, isOfType, resolve } from './html-source.js';
import type { Content, Entry, Mail } from './mail.js';
import type { EmbedImagesOptions } from './options.js';

/** Embeds `html` and each HTML alternative. It assigns to `mail.data`, which is Nodemailer's copy, and changes nothing in it. */
export async function embedMail(mail: Mail, options: EmbedImagesOptions, reader: Reader): Promise<Warning[]> {
  const { data } = mail;
  const alternatives = [data.alternatives || []].flat();
  for (const [index, entry] of alternatives.entries()) {
    // Only its own headers say what a raw part is, and a stream can be read once.
    if (!entry.raw || typeof entry.raw === 'string') continue;
    alternatives[index] = { ...entry, raw: await resolve(entry.raw, mail) };
    data.alternatives = alternatives;
  }
  const hasText = Boolean(data.text) || alternatives.some((entry) => isOfType('plain', entry));
  const emails: Email[] = [];

  const embedOne = async (content: Content): Promise<(Entry & { content: string }) | undefined> => {
    const source = await htmlSource(content, mail);
    if (!source) return undefined;
    const text = hasText || emails.length > 0 ? false : options.text;
    const leftAlone = Array.isArray(data.leftAlone) ? data.leftAlone : undefined;
    try {
      const html = await reader.readHtml(source.input, { trustHost: true });
      const email = await reader.embed({ ...source.base, ...html }, { text, leftAlone });
      emails.push({ ...email, warnings: [...(source.warnings ?? []), ...email.warnings] });
      return { ...source.rest, content: email.html };
    } catch (error) {
      if (!(error instanceof MailinlayError)) throw error;
      // Nodemailer sends an empty body, so that must not start to fail. A stream is spent by now.
      if (error.code === 'EMPTY_HTML') return { ...source.rest, content: ' ' };
      throw error.code === 'NO_BASE_DIR' && data.disableFileAccess ? accessDisabled('File', error) : error;
    }
  };

  const html = data.html ? await embedOne(data.html) : undefined;
  // Other plugins expect a string, so it is one unless the caller said more about the part.
  if (html) data.html = Object.keys(html).length > 1 ? html : html.content;
  for (const [index, entry] of alternatives.entries()) {
    const embedded = isOfType('html', entry) && (await embedOne(entry));
    if (!embedded) continue;
    alternatives[index] = { ...embedded, contentType: 'text/html; charset=utf-8' };
    data.alternatives = alternatives;
  }

  const [first] = emails;
  if (!first) return [];
  if (first.text) data.text = first.text;
  const allHtml = emails.map((email) => email.html).join('\n');
  const merged = mergeAttachments(
    data,
    allHtml,
    emails.flatMap((email) => email.attachments),
    options.contentLocation,
  );
  if (merged.attachments.length > 0) data.attachments = merged.attachments;
  // Core judged the size without the caller's attachments.
  const own = emails.flatMap((email) => email.warnings).filter(({ code }) => code !== 'MESSAGE_TOO_LARGE');
  return [...own, ...merged.warnings];
}
