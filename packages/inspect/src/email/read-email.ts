import type { Email, EmbedOptions, Warning } from '@mailinlay/core';
import { checkOptions, invalidOption, messageOf } from '@mailinlay/core/internal';
import { linksIn } from '../links.js';
import { printable } from '../printable.js';
import { toFragment } from '../quote/fragment.js';
import { TRANSFORMED, transformOnce } from '../quote/transform-once.js';
import type { EmlInput } from '../read/input.js';
import { readMail } from '../read/split.js';
import { Body } from './body.js';
import { type AttachedFile, filesOf } from './files.js';
import { type Original, originalOf } from './original.js';
import { plainTextOf } from './pieces.js';

export interface ReceivedEmail extends Email {
  /** Everything attached that the HTML does not use. */
  files: AttachedFile[];
  /** Apart, so that a spread of the email sends to nobody. */
  original: Original;
}

interface ReadOptions extends Pick<EmbedOptions, 'transform' | 'inlineCss'> {
  /** Gives HTML for the inside of a `blockquote`, which cannot change what stands around it. It does not sanitise. */
  readonly fragment?: boolean;
}

/** Turns a message into an `Email`, so that a reply or a forward carries its images. It reads no file and fetches nothing. */
export async function readEmail(eml: EmlInput, options?: ReadOptions): Promise<ReceivedEmail> {
  const { fragment = false, transform, inlineCss } = options ?? {};
  if (typeof fragment !== 'boolean') throw invalidOption('fragment', 'true or false');
  checkOptions({ transform, inlineCss });
  const mail = await readMail(eml);
  const body = new Body(mail);
  const failures: Warning[] = [];
  const inline = inlineCss && forgiving(inlineCss, failures);
  // The stylesheets are in the HTML by then, and the images are not yet loaded or repaired.
  const asFragment = async (html: string) =>
    toFragment(inline ? await inline(html) : html, transform && TRANSFORMED);
  const settings = {
    remote: false,
    text: plainTextOf(mail),
    transform: transform && transformOnce(transform, body.own),
    inlineCss: fragment ? asFragment : inline,
  };
  const { email, used } = await body.embed(body.pieces, settings, { undoesRepairs: fragment });
  const warnings = [...body.warnings(body.pieces), ...failures, ...email.warnings.flatMap(aboutTheSender)];
  // An image that only Outlook's comments show goes with them.
  const files = filesOf(mail, new Set([...body.pieces, ...used, ...(fragment ? body.linked : [])]));
  const original = originalOf(mail, warnings);
  return { ...email, ...optedOut(email.html), warnings, files, original };
}

/** The CSS is a stranger's, so the caller cannot correct what their inliner refuses. */
function forgiving(inlineCss: NonNullable<ReadOptions['inlineCss']>, warnings: Warning[]) {
  return async (html: string) => {
    try {
      return await inlineCss(html);
    } catch (error) {
      const message = `"inlineCss" failed (${printable(messageOf(error))}), so the sender's rules stay in <style>. Look at the quote before you send it.`;
      warnings.push({ code: 'INLINE_CSS_FAILED', message });
      return html;
    }
  };
}

/** Whatever embeds the reply must not fetch a stranger's URLs, or look for their paths on our disk. */
function optedOut(html: string): Pick<Email, 'html' | 'leftAlone'> {
  const urls = linksIn(html)
    .filter(
      ({ kind, reference }) => (kind === 'remote' || kind === 'local') && reference.target !== 'nothing',
    )
    .map(({ reference }) => reference.url);
  return {
    // The attribute would overrule leftAlone. Written so, it reads the same as text, and is another name in a tag.
    html: html.replace(/(?<=[\s"'/])(data)-(embed)(?=\s*=)/gi, '$1&#45;$2'),
    ...(urls.length > 0 && { leftAlone: [...new Set(urls)] }),
  };
}

/** `embed` advises the author of the HTML, who is someone else, with files on another machine. */
function aboutTheSender(warning: Warning): Warning | [] {
  if (/^(?:NOT_HOSTED|LAZY_IMAGE|PATH_IN_TEMPLATE)$/.test(warning.code)) return [];
  if (!/^(?:NO_BASE_DIR|OUTSIDE_BASE_DIR|UNSUPPORTED_URL)$/.test(warning.code)) return warning;
  const url = printable(warning.url ?? '');
  const message = `"${url}" is a path on the sender's machine, and the message does not hold it. Ask its sender for the file.`;
  return { code: 'LOCAL_PATH', message, url };
}
