import { MailinlayError } from '@mailinlay/core';
import { sniff } from '@mailinlay/core/internal';
import { isJsx } from './jsx.js';
import { isMarkdown } from './markdown.js';
import { firstTag } from './markup.js';

/** The formats that people have and that the command does not take, each with its cure. */
const FOREIGN = {
  markdown:
    'Markdown. Convert it to HTML first, such as with "npx marked". If it is HTML, put it inside <html>.',
  jsx: 'JSX or JavaScript. Render it to HTML first, with "npx react-email export", or in code with renderEmail from mailinlay/react-email.',
  rtf: 'RTF. Open it in a word processor and save it as HTML.',
  word: 'a Word document. In Word, save it as "Web Page, Filtered", and give that HTML file.',
  office: 'an office document. Save or export it as HTML, or send it with --attach.',
  pdf: 'a PDF. Give the HTML that it was made from, or send it with --attach.',
  msg: 'an Outlook .msg file. Save the message as .eml or as HTML.',
  webarchive: "a Safari web archive. Give the page's URL, or save it as HTML or MHTML.",
  archive: 'an archive, but not a zip. Unpack it and give the folder.',
  mail: 'a saved message. Give that file alone, and not the zip or folder that holds it.',
  image: 'an image. Give HTML that shows it with <img>, or send it with --attach.',
};

export type ForeignFormat = keyof typeof FOREIGN;

/** gzip, bzip2, xz, 7-Zip, RAR and tar. */
const OTHER_ARCHIVE = /^(?:1f8b|425a683.3141|fd377a58|377abcaf|526172211a|.{514}7573746172(?:00|202000))/;
const COMPOUND_FILE = 'd0cf11e0';
/** The texts of these checks are short, so a long file costs no more than a short one. */
const PROSE_SAMPLE = 16 * 1024;

export function refusal(name: string, format: ForeignFormat): MailinlayError {
  return new MailinlayError('INVALID_HTML', `Cannot use "${name}": it is ${FOREIGN[format]}`);
}

export function foreignBytes(content: Buffer): ForeignFormat | undefined {
  const hex = content.toString('hex', 0, 270);
  const hasStream = (name: string) => content.includes(name, 0, 'utf16le');
  if (hex.startsWith(COMPOUND_FILE)) {
    if (hasStream('__substg1.0_')) return 'msg';
    return hasStream('Workbook') || hasStream('PowerPoint Document') ? 'office' : 'word';
  }
  const head = content.toString('latin1', 0, 64);
  if (/^(?:\xef\xbb\xbf)?\s*%PDF(?:-|\s*$)/.test(head)) return 'pdf';
  if (head.startsWith('bplist') && content.includes('WebMainResource')) return 'webarchive';
  if (OTHER_ARCHIVE.test(hex)) return 'archive';
  // An SVG is also a fragment of HTML.
  return /^image\/(?!svg)/.test(sniff(content)?.contentType ?? '') ? 'image' : undefined;
}

export function foreignText(text: string): ForeignFormat | undefined {
  const sample = text.slice(0, PROSE_SAMPLE);
  if (/^\s*\{\\rtf/.test(sample)) return 'rtf';
  if (/^(?:w:wordDocument|w:document|pkg:package)$/.test(firstTag(sample) ?? '')) return 'word';
  if (isJsx(sample)) return 'jsx';
  return isMarkdown(sample) ? 'markdown' : undefined;
}

/** Office documents are zips too. */
export function foreignZip(names: readonly string[]): ForeignFormat | undefined {
  if (names.some((name) => /^word\/document\d*\.xml$/.test(name))) return 'word';
  const manifests = ['[Content_Types].xml', 'META-INF/manifest.xml', 'Index/Document.iwa'];
  return manifests.some((name) => names.includes(name)) ? 'office' : undefined;
}
