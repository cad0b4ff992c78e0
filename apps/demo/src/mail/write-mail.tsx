import type { EmbedOptions, Warning } from '@mailinlay/core';
import { optimizeImages } from '@mailinlay/images';
import { renderMjml } from '@mailinlay/mjml';
import { renderEmail } from '@mailinlay/react-email';
import type { SendMailOptions } from 'nodemailer';
import type { Draft, Options } from '../api.js';
import { folderOf, SAMPLES } from '../samples/samples.js';
import { Ticket } from '../samples/ticket.js';
import { parseTicketProps } from '../samples/ticket-props.js';

// One for the process, so that the cache optimises each image once.
const optimize = optimizeImages();

export const VISITOR = 'you@example.com';

/** With these, no file is read and nothing is downloaded. */
export function embedOptions({ mode, optimize: isOptimized }: Options): EmbedOptions {
  return { remote: false, mode, transform: isOptimized ? optimize : undefined };
}

/** A draft as the argument of `sendMail()`: the three ways to use Mailinlay. */
export async function writeMail(
  draft: Draft,
  uploadsFolder: string,
  onWarning: (warning: Warning) => void,
): Promise<SendMailOptions> {
  const { kind, subject, source, mode, layout } = draft;
  const headers = { from: SAMPLES[kind].from, to: VISITOR, subject };
  // These two folders are all that a draft can read.
  const options = { ...embedOptions(draft), baseDir: [uploadsFolder, folderOf(kind)] };
  if (kind === 'html') return { ...headers, html: source, embed: { ...options, layout, onWarning } };

  const { warnings, ...email } =
    kind === 'mjml'
      ? await renderMjml(source, options)
      : await renderEmail(<Ticket {...parseTicketProps(source)} />, options);
  warnings.forEach(onWarning);
  // The images are embedded already. The plugin only arranges the tree.
  return { ...headers, ...email, embed: { mode, layout, onWarning } };
}
