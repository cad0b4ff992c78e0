import type { Email, EmbedOptions, Warning } from '@mailinlay/core';
import { findProblems } from '../checks/find-problems.js';
import { htmlSentAsText } from '../checks/markup-as-text.js';
import { isAttachedFile, usageOf } from '../checks/usage.js';
import { Body } from '../email/body.js';
import { isRepeatOf } from '../email/files.js';
import { textAsHtml } from '../email/join.js';
import { piecesOf } from '../email/pieces.js';
import { bodyOf } from '../read/body.js';
import {
  ancestorsOf,
  holdsBody,
  isBody,
  isMultipart,
  isRelated,
  type Mail,
  type Part,
} from '../read/part.js';

/** An HTML part of the body. Apple Mail and mailing lists write several. */
export interface Page {
  readonly part: Part;
  /** What replaces it and its images. */
  readonly email: Email;
  /** The parts that it shows, with its stylesheets. */
  readonly images: ReadonlySet<Part>;
  readonly isBroken: boolean;
}

/** What is to change in a saved message. All else is carried over. */
export interface Plan {
  readonly body: Body;
  readonly pages: readonly Page[];
  /** The plain text that stands for the HTML, or that is the body. */
  readonly texts: readonly Part[];
  /** What replaces those. `false` removes them. */
  readonly newText?: string | false | undefined;
  /** The attachments that are inside a multipart/related. */
  readonly hidden: readonly Part[];
  readonly warnings: readonly Warning[];
}

/** The problems that a new body cures. */
const CURED = new Set([
  'LOCATION_ONLY',
  'CID_IN_CSS',
  'CID_IN_SRCSET',
  'CID_SPELLING',
  'CID_STYLESHEET',
  'DATA_URI',
  'DUPLICATE_CID',
  'HTML_AS_TEXT',
  'HTML_NOT_LAST',
  'HTML_NOT_ROOT',
  'MALFORMED_CID',
  'NO_TEXT_PART',
  'NOT_RELATED',
  'RELATED_START',
  'RELATED_TYPE',
  'TYPE_MISMATCH',
]);

/** Each page gets its own copy of an image, so many of them could make a small message huge. */
const MAX_PAGES = 50;

export async function planRepair(mail: Mail, options: EmbedOptions): Promise<Plan> {
  const retyped = retypeBody(mail, options);
  const body = new Body(mail);
  const pieces = body.pieces.filter(({ contentType, text }) => contentType === 'text/html' && text?.trim());
  if (mail.ending.type === 'limit' || pieces.length > MAX_PAGES) {
    const message =
      'The message is too complex to repair, and its parts are written as they came. Simplify it.';
    const warnings = [{ code: 'TOO_COMPLEX', message }];
    return { body, pages: [], texts: [], hidden: [], warnings };
  }

  const texts = pieces[0]
    ? textsFor(pieces[0])
    : body.pieces.filter(({ text }) => text !== undefined).slice(0, 1);
  const problems = findProblems(mail, body.sources).filter(
    ({ code }) => CURED.has(code) && (code !== 'NO_TEXT_PART' || options.text !== false),
  );
  const faulty = new Set([retyped?.path, ...problems.map(({ part }) => part)]);
  const pages: Page[] = [];
  for (const part of pieces) {
    const images = imagesOf(part, body);
    const concerned = [part, ...ancestorsOf(part), ...images, ...textsFor(part)];
    const kept = new Set(mail.parts.filter((each) => !images.has(each)));
    const { email } = await body.embed([part], options, { kept });
    const isBroken =
      email.warnings.some(({ code }) => code === 'MISSING_PART') ||
      body.sources.get(part)?.links.some(({ reference }) => reference.url.startsWith('//')) ||
      concerned.some(({ path }) => faulty.has(path)) ||
      // What the defaults change, such as a <meta charset>, is no fault unless a check says so.
      email.html !== (await body.embed([part], { remote: false, text: false }, { kept })).email.html;
    pages.push({ part, email, images, isBroken });
  }

  const [first] = pages;
  const markup = new Set(htmlSentAsText(mail));
  const hasText = texts.some((part) => part.text?.trim() && !markup.has(part));
  const generated = first?.isBroken && !hasText ? first.email.text : undefined;
  const { used } = usageOf(body.own);
  const inBody = new Set([...used, ...body.pieces, ...texts, ...pages.flatMap(({ images }) => [...images])]);
  return {
    body,
    pages,
    texts,
    newText: typeof options.text === 'function' ? first?.email.text : (options.text ?? generated),
    hidden: mail.parts.filter((part) => !inBody.has(part) && isHidden(part)),
    warnings: [
      ...body.warnings(pages.filter(({ isBroken }) => isBroken).map(({ part }) => part)),
      ...pages.flatMap(({ email }) => email.warnings),
    ],
  };
}

/** Makes the body HTML, if it is that under another type or is to have no text. Gives the part that changed. */
function retypeBody(mail: Mail, { text }: EmbedOptions): Part | undefined {
  const body = piecesOf(mail, new Set()).find((part) => part.text !== undefined);
  if (!body || holdsBody(mail.root, 'text/html')) return undefined;
  if (!htmlSentAsText(mail).includes(body)) {
    if (text !== false) return undefined;
    body.text = textAsHtml(body.text ?? '');
  }
  body.contentType = 'text/html';
  return body;
}

/** Its alternative in plain text. Some programs put that beside the HTML in a multipart/related. */
function textsFor(page: Part): Part[] {
  const lineage = new Set([page, ...ancestorsOf(page)]);
  const textsIn = (contentType: string) =>
    [...lineage]
      .filter((container) => container.contentType === contentType)
      .flatMap(({ children }) => children.filter((child) => !lineage.has(child)))
      .map((other) =>
        bodyOf(other, new Set(), 'text/plain').filter((part) => isBody(part, 'text/plain') && !part.filename),
      )
      .find((texts) => texts.length > 0);
  return textsIn('multipart/alternative') ?? textsIn('multipart/related') ?? [];
}

/** With the copies that some programs send of an image, one for each use. */
function imagesOf(page: Part, { own, mail }: Body): Set<Part> {
  const links = own.filter((source) => source.page === page).flatMap(({ links }) => links);
  const shown = new Set(links.flatMap(({ target }) => target ?? []));
  return new Set([...shown, ...mail.parts.filter(isRepeatOf(shown))]);
}

function isHidden(part: Part): boolean {
  const { parent } = part;
  const isBesideBody =
    isRelated(parent) && (holdsBody(parent, 'text/html') || holdsBody(parent, 'text/plain'));
  return isBesideBody && !isMultipart(part) && isAttachedFile(part);
}
