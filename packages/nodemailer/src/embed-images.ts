import { callbackify } from 'node:util';
import type { Warning } from '@mailinlay/core';
import { type Reader, withReader } from '@mailinlay/core/internal';
import { embedMail } from './embed-mail.js';
import type { Callback, Mail } from './mail.js';
import { checkOptions, type EmbedImagesOptions, optionsFor } from './options.js';
import { watchingStreams } from './streams.js';
import { putRelatedOutside, useOwnEncoders } from './tree.js';

const REMEMBERED_WARNINGS = 1000;

const mailersWithStreamStep = new WeakSet<object>();
const embedded = new WeakMap<Mail, EmbedImagesOptions>();

/** The plugin: `transporter.use('compile', embedImages({ baseDir }))`. */
export function embedImages(defaults: EmbedImagesOptions = {}): (mail: object, callback: Callback) => void {
  checkOptions(defaults);
  const warnOnce = processWarner();

  return callbackify(async (given: object) => {
    const mail = given as Mail;
    const { data, mailer } = mail;
    if (data.raw || data.embed === false) return;
    const options = optionsFor(data, defaults);
    // The JSON transport would print it, and a second embedImages() would apply it again.
    delete data.embed;

    const embedAll = (reader: Reader) => watchingStreams(data, () => embedMail(mail, options, reader));
    const warnings = await withReader(options, embedAll, [data.signal]);
    for (const warning of warnings) (options.onWarning ?? warnOnce)(warning);

    // The tree exists only at the stream step. Adding that step from here keeps the set-up to one line.
    embedded.set(mail, options);
    if (!mailersWithStreamStep.has(mailer)) mailer.use('stream', finishTree);
    mailersWithStreamStep.add(mailer);
  });
}

function finishTree(mail: Mail, callback: Callback): void {
  const options = embedded.get(mail);
  if (options && options.layout !== 'alternative') putRelatedOutside(mail.message);
  if (options) useOwnEncoders(mail.message, mail.data);
  callback();
}

/** A bulk send repeats its warnings, so each is printed once. */
function processWarner(): (warning: Warning) => void {
  const seen = new Set<string>();
  return ({ code, url, message }) => {
    const key = `${code} ${url}`;
    if (seen.has(key)) return;
    if (seen.size >= REMEMBERED_WARNINGS) seen.clear();
    seen.add(key);
    process.emitWarning(message, { type: 'MailinlayWarning', code });
  };
}
