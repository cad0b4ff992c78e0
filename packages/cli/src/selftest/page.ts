import type { EmbedOptions } from '@mailinlay/core';
import { WIDTH } from './tick.js';
import { LAYOUT, TILES, type Tile } from './tiles.js';

const TEXT = 'font:14px/20px Arial,Helvetica,sans-serif;color:#1b2422';
const HEADING = 'margin:0;padding:8px 0 6px;border-top:1px solid #d5d9e0;font-weight:bold';
const INTRODUCTION =
  'Open this message in each mail program that your readers use. A tile passes if it is green, with one white tick, and exactly as wide as the blue bar under it. Every image is inside the message, so nothing here is fetched from the web.';
const ATTACHMENTS =
  'This message has no attachment, so look for a paperclip or file names, here and in the list of messages. A file’s name starts with the number of its tile: if that tile failed, follow its advice. If images that show are listed too, run the test with `--layout alternative`. If they still are, host them and keep them out with `data-embed="false"`, or only the heavy ones with `budget` (`--budget`).';

/** The HTML of the test, and the options that give it its images. */
export function selftestPage(): { html: string; options: EmbedOptions } {
  const files = new Map<string, Buffer>();
  const styles: string[] = [];
  const rows = TILES.map((tile, index) => {
    const number = index + 1;
    const drawn = tile.draw((name, content) => {
      const url = `selftest:/${number}-${name}`;
      files.set(url, content);
      return url;
    });
    // A block for each, since a client may drop a whole block for one rule in it.
    if (typeof drawn !== 'string') styles.push(`<style>${drawn.css}</style>`);
    return row(number, tile, typeof drawn === 'string' ? drawn : drawn.html);
  });
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Mailinlay self-test: which images show here?</title>
${styles.join('\n')}
</head>
<body style="margin:0;background-color:#ffffff">
<div style="max-width:680px;padding:12px;${TEXT}">
<h1 style="margin:0 0 8px;font-size:20px;line-height:26px">Which images show here?</h1>
<p style="margin:0 0 12px">${INTRODUCTION}</p>
${rows.join('\n')}
<p style="${HEADING}">${TILES.length + 1}. Are images listed as attachments?</p>
<p style="margin:0">${withCode(ATTACHMENTS)}</p>
</div>
</body>
</html>
`;
  return { html, options: { remote: false, load: (url) => files.get(url.href), maxImageWidth: WIDTH } };
}

/** One above the other, so that a picture that is too large squeezes neither its bar nor its cure. */
function row(number: number, { label, cure }: Tile, picture: string): string {
  return `<p style="${HEADING}">${number}. ${label}</p>
<div>${picture}</div>
<table ${LAYOUT} width="${WIDTH}" style="margin-top:3px"><tr><td style="border-top:4px solid #2563eb;font-size:1px;line-height:1px">&nbsp;</td></tr></table>
<p style="margin:3px 0 8px;font-size:13px;line-height:18px;color:#4b5563">If it fails, ${withCode(cure)}</p>`;
}

function withCode(text: string): string {
  return text.replace(/`(.*?)`/g, '<code>$1</code>');
}
