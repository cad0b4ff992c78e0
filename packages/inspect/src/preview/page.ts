import { formatBytes } from '@mailinlay/core/internal';
import { usageOf } from '../checks/usage.js';
import { escapeHtml, escapingCost } from '../escape.js';
import type { Sources } from '../links.js';
import { printable } from '../printable.js';
import { bodyOf } from '../read/body.js';
import { fieldText } from '../read/fields.js';
import { allMails, isMultipart, type Mail, type Part } from '../read/part.js';
import { disarm } from './disarm.js';
import { Inliner } from './inliner.js';

const SHOWN_FIELDS = ['From', 'To', 'Cc', 'Date'];
/** A srcdoc frame inherits the policy of its page. */
const POLICY =
  "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline' data:; base-uri 'none'; form-action 'none'";
const STYLE = `
body { margin: 0; font: 14px/1.5 system-ui, sans-serif; color: #1d2330; background: #f4f5f7 }
article { display: flex; flex-direction: column; min-height: 100vh }
header { padding: 12px 20px; border-block: 1px solid #d5d9e0; overflow-wrap: anywhere }
h1 { margin: 0 0 4px; font-size: 18px }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0 12px; margin: 0 }
dt { color: #5b6474 }
dd { margin: 0 }
p { margin: 4px 0 0; color: #7a4b00 }
iframe { flex: 1; width: 100%; min-height: 60vh; border: 0; background: #fff }`;

/** The message, and after it those that are attached to it. */
export function previewPage(file: Mail, sources: Sources): string {
  const inliner = new Inliner(sources);
  const articles = allMails(file).map((mail) => article(mail, mail === file, sources, inliner));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="referrer" content="no-referrer">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${subjectOf(file)}</title>
<style>${STYLE}
</style>
</head>
<body>
${articles.join('\n')}
</body>
</html>
`;
}

function article(mail: Mail, isFile: boolean, sources: Sources, inliner: Inliner): string {
  const own = mail.parts.flatMap((part) => sources.get(part) ?? []);
  const { used, images } = usageOf(own);
  const body = bodyOf(mail.root, images);
  const html = body.map((part) => render(part, sources, inliner)).join('\n');

  const isListed = (part: Part) =>
    !isMultipart(part) &&
    !body.includes(part) &&
    (used.has(part) ? !images.has(part) && part.disposition === 'attachment' : isFileLike(part));
  const files = mail.parts
    .filter(isListed)
    .map(
      ({ filename, contentType, content }) =>
        `${printable(filename ?? contentType)} (${formatBytes(content.length)})`,
    );
  const rows = [
    ...SHOWN_FIELDS.map((name) => [name, fieldText(mail, name)] as const),
    ['Attachments', files.join(', ')] as const,
  ]
    .filter(([, value]) => value)
    .map(([name, value]) => `<dt>${name}</dt><dd>${asText(value)}</dd>`);
  const notes = [
    (mail.ending.type === 'cut' || mail.ending.type === 'limit') && 'This is only the start of the message.',
    mail.ending.type === 'partial' && 'Apple Mail keeps the attachments apart from this file.',
    mail.others && 'This is the first of several messages in the file.',
    own.some(({ links }) => links.some(({ kind }) => kind === 'remote')) && 'Remote content is not loaded.',
    inliner.hasOmitted && 'Some of the message is left out, because it is too large to show.',
    body.length === 0 && 'The message has no text or HTML to show.',
  ];
  return `<article>
<header>
<h1>${isFile ? '' : 'Attached: '}${subjectOf(mail)}</h1>
<dl>${rows.join('')}</dl>
${notes.flatMap((note) => (note ? `<p>${note}</p>` : [])).join('')}
</header>
<iframe title="Message body" sandbox="" srcdoc="${escapeHtml(disarm(html))}"></iframe>
</article>`;
}

function render(part: Part, sources: Sources, inliner: Inliner): string {
  if (part.text === undefined) {
    const alt = asText(part.filename ?? '');
    return `<img src="${inliner.urlOf(part) ?? ''}" alt="${alt}" style="display:block;max-width:100%;margin:12px">`;
  }
  if (!inliner.admits(escapingCost(part.text))) return '';
  const source = sources.get(part);
  if (source) return inliner.resolve(source);
  return `<pre style="margin:12px;white-space:pre-wrap;overflow-wrap:anywhere">\n${escapeHtml(part.text)}</pre>`;
}

/** Anything but an alternative that was not chosen. */
function isFileLike({ filename, disposition, contentType }: Part): boolean {
  return Boolean(filename) || disposition === 'attachment' || !/^text\/(?:plain|.*html)$/.test(contentType);
}

function subjectOf(mail: Mail): string {
  return asText(fieldText(mail, 'Subject') || '(no subject)');
}

function asText(value: string): string {
  return escapeHtml(printable(value, 10_000));
}
