import { join } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import { formatOfText, isMjml, refusal } from '@mailinlay/cli/internal';
import { type Email, type EmbedOptions, embed, MailinlayError, type Warning } from '@mailinlay/core';
import { type AdapterOptions, isHosted } from '@mailinlay/core/internal';
import { optimizeImages } from '@mailinlay/images';
import { renderMjml } from '@mailinlay/mjml';
import { renderEmail } from '@mailinlay/react-email';
import type { SendMailOptions } from 'nodemailer';
import type { Draft, Kind, Options, Sample } from '../api.js';
import { folderOf, SAMPLES } from '../samples/samples.js';
import { Ticket } from '../samples/ticket.js';
import { parseTicketProps } from '../samples/ticket-props.js';
import { isMissingFile, MissingFiles } from './missing-files.js';
import type { Uploads } from './uploads.js';

// One for the process, so that the cache optimises each image once.
const optimize = optimizeImages();

export const VISITOR = 'you@example.com';

export interface Outgoing {
  readonly mail: SendMailOptions;
  readonly warnings: readonly Warning[];
}

/** With these, no file is read and nothing is downloaded. */
export function embedOptions({ mode, optimize: isOptimized }: Options): EmbedOptions {
  return { remote: false, mode, transform: isOptimized ? optimize : undefined };
}

/** HTML and MJML are told apart by what they say, whichever tab they were pasted into. */
export function kindOf({ kind, source }: Pick<Sample, 'kind' | 'source'>): Kind {
  if (kind === 'react') return kind;
  return isMjml(source) ? 'mjml' : 'html';
}

/** A draft as the argument of `sendMail()`. */
export async function writeMail(draft: Draft, uploads?: Uploads): Promise<Outgoing> {
  const { kind, subject, mode, layout, isOwn } = draft;
  const options = { ...embedOptions(draft), ...filesFor(draft, uploads) };
  const email = await render(draft, options).catch(async (error) => {
    if (!(error instanceof MailinlayError) || !isMissingFile(error)) throw error;
    // An error names one file. Asked to go on, Mailinlay warns of them all, unless an include is missing.
    const lenient = await render(draft, { ...options, onError: 'keep' }).catch(() => undefined);
    throw new MissingFiles(error, lenient?.warnings.filter(isMissingFile) ?? [error]);
  });
  const warnings = email.warnings.map(withCureOfPage);
  const onWarning = (warning: Warning) => void warnings.push(warning);
  const headers = { from: isOwn ? VISITOR : SAMPLES[kind].from, to: VISITOR, subject };
  // The images are embedded already. The plugin only arranges the tree.
  return { mail: { ...headers, ...email, embed: { mode, layout, onWarning } }, warnings };
}

function withCureOfPage(warning: Warning): Warning {
  if (warning.code !== 'NOT_HOSTED') return warning;
  return { ...warning, message: `${warning.message} Here, use "Add images" to give a file of that name.` };
}

/** The three ways to use Mailinlay. */
async function render(draft: Draft, options: EmbedOptions): Promise<Email> {
  const { kind, source } = draft;
  if (kind === 'react') return renderEmail(<Ticket {...parseTicketProps(source)} />, options);
  const format = await formatOfText(source);
  if (format === 'mail')
    throw new MailinlayError(
      'INVALID_HTML',
      'This is a whole message. Save it as an .eml, and drop that here.',
    );
  if (format !== 'document') throw refusal('the source', format);
  return kindOf(draft) === 'mjml' ? renderMjml(source, options) : embed(source, options);
}

/** All that a draft can read: the uploads, whatever folder it names them in, and the sample's files if it is the sample. */
function filesFor({ kind, isOwn }: Draft, uploads?: Uploads): AdapterOptions {
  if (!uploads) return { baseDir: folderOf(kind) };
  const root = uploads.folder;
  // The draft stands a few nameless folders down, so that "../images/hero.png" is still inside.
  const folders = [join(root, ...Array(8).fill('.below')), root];
  return {
    baseDir: isOwn ? folders : [...folders, folderOf(kind)],
    archive: { root, list: () => [], file: (path) => uploads.find(path) },
    // Such as file:///home/me/hero.png, or http://localhost:3000/hero.png.
    load: (url) => (isHosted(url) ? undefined : uploads.find(percentDecode(url.pathname))?.read()),
  };
}
