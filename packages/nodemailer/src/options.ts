import type { EmbedOptions, MessageFields, Warning } from '@mailinlay/core';
import {
  type AdapterOptions,
  checkOptions as checkEmbedOptions,
  invalidOption,
} from '@mailinlay/core/internal';
import type { SendMailOptions } from 'nodemailer';
import type { MailData } from './mail.js';

export interface EmbedImagesOptions extends EmbedOptions, Pick<MessageFields, 'layout' | 'contentLocation'> {
  /** Gets every warning, and the fields that `sendMail` was given. With none, each is printed once as a process warning. */
  readonly onWarning?: (warning: Warning, message: SendMailOptions) => void;
}

export type PerMessage = boolean | EmbedImagesOptions | undefined;

export function checkOptions(options: EmbedImagesOptions): void {
  checkEmbedOptions(options);
  if (![undefined, 'related', 'alternative'].includes(options.layout))
    throw invalidOption('layout', "'related' or 'alternative'");
  if (!['undefined', 'function'].includes(typeof options.onWarning))
    throw invalidOption('onWarning', 'a function');
}

/** The plugin's options, then the message's, then Nodemailer's own switches, which nothing can undo. */
export function optionsFor(data: MailData, defaults: EmbedImagesOptions): EmbedImagesOptions {
  let options = defaults;
  if (data.embed !== true && data.embed !== undefined && data.embed !== null) {
    checkOptions(data.embed as EmbedImagesOptions);
    const own = Object.entries(data.embed).filter(([, value]) => value !== undefined);
    options = {
      ...defaults,
      ...Object.fromEntries(own),
      limits: { ...defaults.limits, ...(data.embed as EmbedImagesOptions).limits },
    };
  }
  if (data.disableFileAccess) options = withoutFiles(options);
  if (data.disableUrlAccess) options = { ...options, remote: false, load: except(options.load, /^https?:$/) };
  return options;
}

/** What the message itself says about embedding: it may have a text, and an `Email`'s opt-outs. */
export function readerOptions({ text, leftAlone }: MailData, options: EmbedImagesOptions): AdapterOptions {
  return {
    ...options,
    text: text ? false : options.text,
    leftAlone: Array.isArray(leftAlone) ? leftAlone : undefined,
  };
}

function withoutFiles(options: EmbedImagesOptions): EmbedImagesOptions {
  const { aliases, remote } = checkEmbedOptions(options);
  return {
    ...options,
    baseDir: undefined,
    aliases: undefined,
    // What has an alias is never fetched, also when it cannot be read.
    remote: (url) => !aliases.some(({ prefix }) => url.href.startsWith(prefix)) && remote(url),
    load: except(options.load, /^file:$/),
  };
}

function except(load: EmbedOptions['load'], protocol: RegExp): EmbedOptions['load'] {
  return load && ((url, context) => (protocol.test(url.protocol) ? undefined : load(url, context)));
}
