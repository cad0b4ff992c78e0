import { readFile, stat } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { type Email, type EmbedOptions, embed, MailinlayError } from '@mailinlay/core';
import { decodeText, withReader } from '@mailinlay/core/internal';
import type { MessageFlags } from './flags.js';
import { optional } from './optional.js';
import { showProgress } from './terminal.js';

/** Embeds what the command was given: a file, a page or standard input, as HTML or MJML. */
export async function readEmail(input: string, flags: MessageFlags): Promise<Email> {
  const url = input === '-' ? undefined : inputUrl(input);
  const options = await embedOptions(flags, url);
  if (url?.protocol === 'file:')
    return /\.mjml$/i.test(url.pathname) ? renderMjml(url, options) : embed(url, options);
  if (url && !/\.mjml$/i.test(url.pathname)) return embed(url, options);

  const source = await withReader(options, (reader) => reader.readHtml(url ?? process.stdin));
  const based = { ...options, baseUrl: options.baseUrl ?? source.url };
  const email = await (/<mjml[\s>]/.test(source.text.slice(0, 4096))
    ? renderMjml(source.text, based)
    : embed(source.text, based));
  return { ...email, warnings: [...source.warnings, ...email.warnings] };
}

/** The files that the command reads, which `-o` must not replace. */
export function inputFiles(input: string, { attach = [], text }: MessageFlags): (string | URL)[] {
  return [inputUrl(input), ...attach, ...(text ? [text] : [])];
}

function inputUrl(input: string): URL {
  if (!/^(?:https?|file):\/\//i.test(input)) return pathToFileURL(input);
  if (URL.canParse(input)) return new URL(input);
  throw new MailinlayError('INVALID_URL', 'The input is not a valid URL. Correct its host or port.');
}

async function renderMjml(source: string | URL, options: EmbedOptions): Promise<Email> {
  const mjml = await optional('MJML', ['@mailinlay/mjml', 'mjml'], () => import('@mailinlay/mjml'));
  return mjml.renderMjml(source, options);
}

async function embedOptions(flags: MessageFlags, url: URL | undefined): Promise<EmbedOptions> {
  const { baseDir, baseUrl, mode, onError, remote, privateHost = [] } = flags;
  // Whoever types an address means it, so its host and port may be private. Others still may not.
  const typed = url?.hostname
    ? [`${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`]
    : [];
  const images =
    flags.optimize &&
    (await optional('--optimize', ['@mailinlay/images', 'sharp'], () => import('@mailinlay/images')));
  return {
    baseDir,
    baseUrl,
    mode,
    onError,
    remote,
    privateHosts: [...privateHost, ...typed],
    text: flags.text && (await textPart(flags.text)),
    transform: images ? images.optimizeImages() : undefined,
    onProgress: showProgress,
  };
}

/** A file's content, or else the words themselves. A mistyped file name must not go out as the text. */
async function textPart(value: string): Promise<string> {
  const stats = await stat(value).catch(() => undefined);
  if (stats && !stats.isDirectory()) return (await decodeText(await readFile(value))).text;
  if (!/^[^\n]+\.(?:txt|text|md)$/i.test(value)) return value;
  throw new MailinlayError(
    'FILE_NOT_FOUND',
    `Cannot read "${value}" for --text: there is no such file. Check its path.`,
  );
}
