// One tile for each kind of image. Its markup is what a user would write: `embed` makes of it what it makes of theirs.

import { AVIF, GIF, JPEG, WEBP } from './formats.js';
import { blankPng, GREEN, HEIGHT, tickPng, tickSvg, WIDTH } from './tick.js';

/** Adds a file to the message, and gives its URL. */
export type AddFile = (name: string, content: Buffer) => string;

export interface Tile {
  readonly label: string;
  /** What follows "If it fails,". Code stands in backticks. */
  readonly cure: string;
  /** The tile's picture, and any CSS that it needs in the head. */
  draw(add: AddFile): string | { readonly html: string; readonly css: string };
}

/** What shows where a background does not. */
const RED = '#f3b4ae';
const SIZE = `width="${WIDTH}" height="${HEIGHT}"`;
const BOX = `width:${WIDTH}px;height:${HEIGHT}px`;
export const LAYOUT = 'role="presentation" cellpadding="0" cellspacing="0" border="0"';

const OPTIMIZE = 'set `transform: optimizeImages()` (`--optimize`), which makes a PNG or JPEG of it.';
const HOST =
  'put the image on your site and give its https address, which stays as it is in the default mode. Classic Outlook needs VML besides, as in tile 17.';

const img = (attributes: string, style = '') =>
  `<img ${attributes} alt="Not loaded" style="display:block;color:#b3261e;${style}">`;
const cell = (attributes: string) =>
  `<table ${LAYOUT}><tr><td ${SIZE} bgcolor="${RED}" ${attributes}>&nbsp;</td></tr></table>`;
const png = (add: AddFile, name: string, density = 1) => add(`${name}.png`, tickPng(name, density));

function inFormat(label: string, name: string, content: Buffer, cure: string): Tile {
  return { label, cure, draw: (add) => img(`src="${add(name, content)}" ${SIZE}`) };
}

/** They are numbered from 1, and some cures name another tile by its number. */
export const TILES: readonly Tile[] = [
  {
    label: 'An img, as PNG',
    cure: 'first allow images for this message. Then run the test with `--layout alternative`, and if that cures it, set `layout: \'alternative\'`. Otherwise host your images and keep them out with `data-embed="false"`.',
    draw: (add) => img(`src="${png(add, 'img')}" ${SIZE}`),
  },
  inFormat('An img, as JPEG', 'photo.jpg', JPEG, 'do as for tile 1.'),
  inFormat('An img, as GIF', 'still.gif', GIF, 'do as for tile 1.'),
  inFormat('An img, as WebP', 'modern.webp', WEBP, OPTIMIZE),
  inFormat('An img, as AVIF', 'modern.avif', AVIF, OPTIMIZE),
  inFormat('An img, as SVG', 'drawing.svg', Buffer.from(tickSvg()), OPTIMIZE),
  {
    label: 'An svg element in the HTML',
    cure: OPTIMIZE,
    draw: () => tickSvg().replace('<svg', '<svg style="display:block"'),
  },
  {
    label: 'A 2× img, sized only by CSS',
    cure: 'write `width` and `height` attributes on the img.',
    draw: (add) => img(`src="${png(add, 'css-width', 2)}"`, `width:${WIDTH}px`),
  },
  {
    label: 'A 2× img, sized only by srcset',
    cure: 'give the img a `src`, and `width` and `height` attributes.',
    draw: (add) => img(`srcset="${png(add, 'srcset', 2)} 2x"`),
  },
  {
    label: 'A wide screenshot, fitted by maxImageWidth',
    cure: 'shrink the file itself, with `transform: optimizeImages({ scale: 1, fallbackWidth: 600 })`.',
    draw: (add) => img(`src="${png(add, 'screenshot', 4)}"`),
  },
  {
    label: 'A source in a picture element',
    cure: 'make the `img` inside the picture right for every reader, since that is what shows here.',
    draw: (add) =>
      `<picture><source srcset="${png(add, 'picture')}">${img(`src="${add('fallback.png', blankPng(RED))}" ${SIZE}`)}</picture>`,
  },
  {
    label: 'A background attribute on a cell',
    cure: HOST,
    draw: (add) => cell(`background="${png(add, 'attribute')}"`),
  },
  {
    label: 'A 2× CSS background on a cell',
    cure: `${HOST} If it is cropped, save it at the size of its cell.`,
    draw: (add) => cell(`style="background-image:url(${png(add, 'cell', 2)});background-size:cover"`),
  },
  {
    label: 'A CSS background on a div',
    cure: 'put the background on a table cell, if tile 13 passed. Otherwise do as for tile 12.',
    draw: (add) => `<div style="${BOX};background:${RED} url(${png(add, 'div')})">&nbsp;</div>`,
  },
  {
    label: 'A background from a stylesheet rule',
    cure: 'write the background in the style of the cell itself, if tile 13 passed. Otherwise do as for tile 12.',
    draw: (add) => ({ html: cell('class="rule"'), css: `.rule{background-image:url(${png(add, 'rule')})}` }),
  },
  {
    label: 'A background in a media query',
    cure: 'give the element a background outside the media query too. If tile 18 passed, a hosted image may show here.',
    draw: (add) => ({
      html: cell('class="query"'),
      css: `@media (min-width:1px){.query{background-image:url(${png(add, 'query')})}}`,
    }),
  },
  {
    label: 'A VML background, for classic Outlook',
    cure: 'host the image, and give its https address in the VML.',
    draw: (add) =>
      `<!--[if mso]><v:rect xmlns:v="urn:schemas-microsoft-com:vml" fill="true" stroke="false" style="${BOX}"><v:fill type="frame" src="${png(add, 'vml')}" color="${RED}"/></v:rect><![endif]-->` +
      `<!--[if !mso]><!--><div style="${BOX};line-height:${HEIGHT}px;text-align:center;background:#e5e7eb;color:#374151">Skip this one here</div><!--<![endif]-->`,
  },
  {
    label: 'A style element, with no image',
    cure: 'set `inlineCss: juice` (`--inline-css`), since stylesheets are dropped here.',
    draw: () => ({
      html: `<table ${LAYOUT}><tr><td class="sheet" ${SIZE} bgcolor="${RED}" align="center"><span class="passed" style="display:none">&#10003;</span>&nbsp;</td></tr></table>`,
      css: `.sheet{background-color:${GREEN};color:#fff;font-size:36px}.passed{display:inline!important}`,
    }),
  },
];
