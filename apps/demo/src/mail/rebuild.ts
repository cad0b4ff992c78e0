import { composeContent, embedInput } from '@mailinlay/cli/internal';
import type { Message, Warning } from '@mailinlay/core';
import type { SendMailOptions } from 'nodemailer';
import type { Options } from '../api.js';
import { embedOptions, VISITOR } from './write-mail.js';

// The visitor's own files, read as `mailinlay build` reads them.

export interface Letter {
  readonly mail: SendMailOptions;
  readonly warnings: readonly Warning[];
}

/** A zip cannot be edited here, so an image that it lacks is a warning, and the rest still shows. */
export async function writeExport(
  name: string,
  zip: Buffer,
  entry: string | undefined,
  options: Options,
): Promise<Letter> {
  const content = await embedInput(
    { name, content: zip },
    { ...embedOptions(options), entry, onError: 'keep' },
  );
  const message = composeContent(content, { from: VISITOR, to: VISITOR, layout: options.layout });
  return { mail: await asMail(message), warnings: content.email.warnings };
}

export async function repairMail(name: string, raw: Buffer, options: Options): Promise<Letter> {
  const content = await embedInput({ name, content: raw }, embedOptions(options));
  const message = composeContent(content, { layout: options.layout });
  return { mail: await asMail(message), warnings: content.email.warnings };
}

async function asMail(message: Message): Promise<SendMailOptions> {
  return { envelope: { from: VISITOR, to: [VISITOR] }, raw: await message.toBuffer() };
}
