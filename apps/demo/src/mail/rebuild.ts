import { composeContent, embedInput } from '@mailinlay/cli/internal';
import type { Warning } from '@mailinlay/core';
import type { Options } from '../api.js';
import { isMissingFile } from './missing-files.js';
import { embedOptions, type Outgoing, VISITOR } from './write-mail.js';

// The visitor's own files, read as `mailinlay build` reads them.

/** A zip cannot be edited here, so an image that it lacks is a warning, and the rest still shows. */
export async function writeExport(
  name: string,
  zip: Buffer,
  entry: string | undefined,
  options: Options,
): Promise<Outgoing> {
  const content = await embedInput(
    { name, content: zip },
    { ...embedOptions(options), entry, onError: 'keep' },
  );
  const { mail, warnings } = await build(content, { from: VISITOR, to: VISITOR, layout: options.layout });
  return { mail, warnings: warnings.map(inTermsOfZip) };
}

export async function repairMail(name: string, raw: Buffer, options: Options) {
  return build(await embedInput({ name, content: raw }, embedOptions(options)), { layout: options.layout });
}

async function build(...[content, fields]: Parameters<typeof composeContent>) {
  const warnings = [...content.email.warnings];
  const message = composeContent(content, { ...fields, onWarning: (warning) => warnings.push(warning) });
  return { mail: { raw: await message.toBuffer() }, warnings };
}

function inTermsOfZip(warning: Warning): Warning {
  if (!isMissingFile(warning)) return warning;
  return { ...warning, message: `The zip lacks "${warning.url}". Put it in, and send the zip again.` };
}
