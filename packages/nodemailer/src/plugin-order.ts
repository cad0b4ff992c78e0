import type { Warning } from '@mailinlay/core';
import {
  isBackground,
  isHosted,
  isPlaceholder,
  type Reference,
  redact,
  scanHtml,
} from '@mailinlay/core/internal';
import { type Content, isEntry, listOf, type Mail, type MailData } from './mail.js';
import type { EmbedImagesOptions } from './options.js';

/** What core adds to CSS to show an image: the declaration of a variable, and the two values of its rules for Thunderbird. */
const REPAIR = /--mailinlay-[a-z-]+(?=\s*:\s*url)|(?<=-moz-element\()#mailinlay-[a-p]+|revert-layer/g;

/** What the plugin left in a message, before the plugins that come after it. */
export interface Left {
  readonly html: Content | undefined;
  /** Only a text that it generated. */
  readonly text: Content | undefined;
  /** The attachments that it was given. */
  readonly given: MailData['attachments'];
}

/** Whether no other plugin comes after this one. Nodemailer has no public way to ask, so in doubt one does. */
export function isLastPlugin({ mailer }: Mail, plugin: unknown): boolean {
  return mailer._userPlugins?.compile?.at(-1) === plugin;
}

/** A later plugin may change the HTML, as a CSS inliner does. That is worth a warning only if we missed something by it. */
export function orderWarning(data: MailData, left: Left, options: EmbedImagesOptions): Warning | undefined {
  if (!data.html || data.html === left.html) return undefined;
  const harm = harmDone(data, left, options);
  if (harm)
    return pluginOrder(
      `wrote the HTML after embedImages() had run, so ${harm}. Change their order: register embedImages() last, after the template plugin.`,
    );
  if (!hasLostRepairs(data, left)) return undefined;
  return pluginOrder(
    'removed CSS that embedImages() had added, so some readers lose a background image. If it is a CSS inliner, give it to ours instead: embedImages({ inlineCss: juice }). Otherwise change their order: register embedImages() last.',
  );
}

function pluginOrder(problem: string): Warning {
  return { code: 'PLUGIN_ORDER', message: `Another plugin ${problem}` };
}

/** An inliner drops the variables that it has resolved, and the rules that match no element, as Thunderbird's do. */
function hasLostRepairs(data: MailData, left: Left): boolean {
  const kept = new Set(textOf(data.html)?.match(REPAIR));
  return (
    textOf(left.html)
      ?.match(REPAIR)
      ?.some((repair) => !kept.has(repair)) ?? false
  );
}

function harmDone(data: MailData, left: Left, options: EmbedImagesOptions): string | undefined {
  const html = textOf(data.html);
  if (html === undefined) return 'its images are not embedded';
  const known = new Set(imagesIn(textOf(left.html) ?? '').map(({ url }) => url));
  const hasCid = (entries: MailData['attachments'], url: string) =>
    listOf(entries).some(({ cid }) => `cid:${cid}` === url);
  const isMissed = (reference: Reference) => {
    const { url, target } = reference;
    if (target === 'part') return hasCid(left.given, url) && !hasCid(data.attachments, url);
    return target === 'resource' && !mayStayRemote(reference, options);
  };
  const missed = imagesIn(html).find((reference) => !known.has(reference.url) && isMissed(reference));
  if (missed) return `"${redact(missed.url)}" is not embedded`;
  const isUnfilled = data.text === left.text && isPlaceholder(String(left.text)) && !isPlaceholder(html);
  return isUnfilled ? 'the text part is made from the unfilled template' : undefined;
}

function mayStayRemote(reference: Reference, { remote, mode = 'compatible' }: EmbedImagesOptions): boolean {
  const url = /^(?:https?:)?\/\//i.test(reference.url) && URL.parse(reference.url, 'https://base.invalid');
  if (!url) return false;
  if (remote === false) return true;
  return isBackground(reference) ? mode === 'compatible' && isHosted(url) : reference.role !== 'image';
}

/** Without tracking pixels and opt-outs, which would not be embedded anyway. */
function imagesIn(html: string): Reference[] {
  const { references, isOnePixel, isOptedOut } = scanHtml(html, { limit: Number.POSITIVE_INFINITY });
  return references.filter(({ element }) => !isOnePixel(element) && !isOptedOut(element));
}

function textOf(content: Content | undefined): string | undefined {
  if (typeof content === 'string' || Buffer.isBuffer(content)) return String(content);
  return content && isEntry(content) ? textOf(content.content) : undefined;
}
