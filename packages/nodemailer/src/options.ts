import type { EmbedOptions, MessageFields, Resource, Warning } from '@mailinlay/core';
import {
  type AdapterOptions,
  checkOptions as checkEmbedOptions,
  invalidOption,
} from '@mailinlay/core/internal';
import type { SendMailOptions } from 'nodemailer';
import type { MailData } from './mail.js';

export interface EmbedImagesOptions
  extends Omit<EmbedOptions, 'onResource'>,
    Pick<MessageFields, 'layout' | 'contentLocation'> {
  /** Gets every warning, and the fields that `sendMail` was given. With none, each is printed once as a process warning. */
  readonly onWarning?: (warning: Warning, message: SendMailOptions) => void;
  /** Told what became of each reference, in source order, and of which message. */
  readonly onResource?: (resource: Resource, message: SendMailOptions) => void;
}

export function checkOptions(options: EmbedImagesOptions): void {
  checkEmbedOptions(options as EmbedOptions);
  if (![undefined, 'related', 'alternative'].includes(options.layout))
    throw invalidOption('layout', "'related' or 'alternative'");
  if (!['undefined', 'function'].includes(typeof options.onWarning))
    throw invalidOption('onWarning', 'a function');
}

/** The plugin's options, then the message's, then Nodemailer's own switches, which nothing can undo. */
export function optionsFor(data: MailData, defaults: EmbedImagesOptions): EmbedImagesOptions {
  let options = defaults;
  if (data.embed !== true && data.embed !== undefined && data.embed !== null) {
    const given = data.embed as EmbedImagesOptions;
    checkOptions(given);
    const own = Object.entries(given).filter(([, value]) => value !== undefined);
    options = {
      ...defaults,
      ...Object.fromEntries(own),
      limits: { ...defaults.limits, ...given.limits },
      budget: (defaults.budget || given.budget) && { ...defaults.budget, ...given.budget },
    };
  }
  if (data.disableFileAccess) options = withoutFiles(options);
  if (data.disableUrlAccess) options = { ...options, remote: false, load: except(options.load, /^https?:$/) };
  return options;
}

/** What the message itself says about embedding: it may have a text, and an `Email`'s opt-outs. */
export function readerOptions(message: MailData, options: EmbedImagesOptions): AdapterOptions {
  const { text, leftAlone } = message;
  const { onResource } = options;
  return {
    ...options,
    onResource: onResource && ((resource) => onResource(resource, message as SendMailOptions)),
    text: text ? false : options.text,
    leftAlone: Array.isArray(leftAlone) ? leftAlone : undefined,
  };
}

function withoutFiles(options: EmbedImagesOptions): EmbedImagesOptions {
  const { aliases, remote } = checkEmbedOptions(options as EmbedOptions);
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
