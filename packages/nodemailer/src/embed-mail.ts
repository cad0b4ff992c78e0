import { type Email, MailinlayError, type Warning } from '@mailinlay/core';
import type { Reader } from '@mailinlay/core/internal';
import { mergeAttachments } from './attachments.js';
import { accessDisabled, htmlSource, isOfType, resolve } from './html-source.js';
import { type Content, type Entry, listOf, type Mail, type MailData } from './mail.js';
import type { EmbedImagesOptions } from './options.js';

/** Embeds `html` and each HTML alternative. It assigns to `mail.data`, which is Nodemailer's copy, and changes nothing in it. */
export async function embedMail(
  mail: Mail,
  options: EmbedImagesOptions,
  reader: Reader,
  isLast: boolean,
): Promise<Warning[]> {
  const { data } = mail;
  const alternatives = [...listOf(data.alternatives)];
  for (const [index, entry] of alternatives.entries()) {
    // Only its own headers say what a raw part is, and a stream can be read once.
    if (!entry.raw || typeof entry.raw === 'string') continue;
    alternatives[index] = { ...entry, raw: await resolve(entry.raw, mail) };
    data.alternatives = alternatives;
  }
  const hasPlainAlternative = alternatives.some((entry) => isOfType('plain', entry));
  const emails: (Email & { source: string })[] = [];
  // A raw part that is not plain HTML, such as a whole multipart, may use any attachment.
  let isUnread = false;

  const embedOne = async (content: Content): Promise<(Entry & { content: string }) | undefined> => {
    const source = await htmlSource(content, mail);
    isUnread ||= !source;
    if (!source) return undefined;
    const needsNoText = hasPlainAlternative || emails.length > 0;
    try {
      const html = await reader.readHtml(source.input, { trustHost: true });
      const email = await reader.embed(
        { ...source.base, ...html },
        needsNoText ? { text: false } : undefined,
      );
      emails.push({ ...email, source: html.text, warnings: [...(source.warnings ?? []), ...email.warnings] });
      return { ...source.rest, content: email.html };
    } catch (error) {
      if (!(error instanceof MailinlayError)) throw error;
      // Nodemailer sends an empty body, so that must not start to fail. A stream is spent by now.
      if (error.code === 'EMPTY_HTML') return { ...source.rest, content: ' ' };
      throw error.code === 'NO_BASE_DIR' ? whyNoBaseDir(error, mail) : error;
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

  // With no HTML, our parts are of no use, unless a later plugin is going to write some.
  if (emails.length === 0 && (!isLast || isUnread)) return [];
  if (emails[0]?.text) data.text = emails[0].text;
  const embedded = {
    html: emails.map((email) => email.html).join('\n'),
    sourceHtml: emails.map((email) => email.source).join('\n'),
    parts: emails.flatMap((email) => email.attachments),
  };
  const own = emails
    .flatMap((email) => email.warnings)
    // Core judged the size without the caller's attachments.
    .filter((warning) => warning.code !== 'MESSAGE_TOO_LARGE' && !isKnown(warning, data));
  return [...own, ...mergeAttachments(data, embedded, options.contentLocation)];
}

/** Whether a spread `Email` has told its sender this about a reference already. */
function isKnown({ code, url }: Warning, { warnings }: MailData): boolean {
  return (
    Boolean(url) &&
    Array.isArray(warnings) &&
    warnings.some((each) => each?.code === code && each.url === url)
  );
}

/** Two of Nodemailer's own settings take the folder away. */
function whyNoBaseDir(error: MailinlayError, { data, mailer }: Mail): MailinlayError {
  if (data.disableFileAccess) return accessDisabled('File', error);
  if (!data.attachDataUrls && !mailer.options?.attachDataUrls) return error;
  const { url, line, column } = error;
  return new MailinlayError(
    error.code,
    `${error.message} With attachDataUrls, Nodemailer reads html: { path } before any plugin can see its folder. Remove attachDataUrls: embedImages() embeds data: URIs itself.`,
    { url, line, column },
  );
}
