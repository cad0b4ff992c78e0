import { callbackify } from 'node:util';
import type { Warning } from '@mailinlay/core';
import { processWarner, type Reader, withReader } from '@mailinlay/core/internal';
import type { SendMailOptions } from 'nodemailer';
import { embedMail } from './embed-mail.js';
import type { Callback, Mail } from './mail.js';
import { checkOptions, type EmbedImagesOptions, optionsFor, readerOptions } from './options.js';
import { isLastPlugin, type Left, orderWarning } from './plugin-order.js';
import { watchingStreams } from './streams.js';
import { joinRepeatedHeaders, listUnusedParts, putRelatedOutside } from './tree.js';
import { useOwnWriter } from './write-tree.js';

/** What the `stream` step needs to know of a message. */
interface Embedded extends Left {
  readonly options: EmbedImagesOptions;
  readonly warn: (warning: Warning) => void;
}

const mailersWithStreamStep = new WeakSet<object>();
const embedded = new WeakMap<Mail, Embedded>();

/** The plugin: `transporter.use('compile', embedImages({ baseDir }))`. */
export function embedImages(defaults: EmbedImagesOptions = {}): (mail: object, callback: Callback) => void {
  checkOptions(defaults);
  const warnOnce = processWarner();

  const plugin = callbackify(async (message: object) => {
    const mail = message as Mail;
    const { data, mailer } = mail;
    if (data.raw || data.embed === false) return;
    const options = optionsFor(data, defaults);
    // Embedding changes `data`, and the caller's functions get the fields as they were given.
    const fields = { ...data };
    // The JSON transport would print it, and a second embedImages() would apply it again.
    if ('embed' in data) delete data.embed;

    const { text, attachments: given } = data;
    const isLast = isLastPlugin(mail, plugin);
    const embedAll = (reader: Reader) =>
      watchingStreams(data, () => embedMail(mail, options, reader, isLast));
    const warn = (warning: Warning) => (options.onWarning ?? warnOnce)(warning, fields as SendMailOptions);
    for (const warning of await withReader(readerOptions(fields, options), embedAll, [data.signal]))
      warn(warning);

    // The tree exists only at the stream step. Adding that step from here keeps the set-up to one line.
    embedded.set(mail, { options, warn, given, html: data.html, text: text ? undefined : data.text });
    if (!mailersWithStreamStep.has(mailer)) mailer.use('stream', finishTree);
    mailersWithStreamStep.add(mailer);
  });
  return plugin;
}

function finishTree(mail: Mail, callback: Callback): void {
  const left = embedded.get(mail);
  if (!left) return void callback();
  // A WeakMap would keep the HTML alive past the young generation.
  embedded.delete(mail);
  let failure: Error | undefined;
  try {
    const warning = orderWarning(mail.data, left, left.options);
    if (warning) left.warn(warning);
    joinRepeatedHeaders(mail.message);
    listUnusedParts(mail.message);
    if (left.options.layout !== 'alternative') putRelatedOutside(mail.message);
    useOwnWriter(mail.message, mail.data);
  } catch (error) {
    // Throwing from onWarning is how a caller stops a send.
    failure = error as Error;
  }
  callback(failure);
}
