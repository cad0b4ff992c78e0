import { FALLBACK, HEIGHT, hex, RED, WIDTH } from './assets.js';

const SIZE = `width="${WIDTH}" height="${HEIGHT}"`;
const BOX = `width:${WIDTH}px;height:${HEIGHT}px`;
/** The samples' options do not allow this host, so it is never asked. */
const HOSTED = 'https://cdn.example.com/red.png';
const CLEAR = 'linear-gradient(transparent, transparent)';

const page = (body: string, head = '', attributes = '') =>
  `<!doctype html><html><head>${head}</head><body${attributes}><p>A sample.</p>${body}</body></html>`;
const img = (attributes: string) => `<img ${attributes} ${SIZE} alt="">`;
const table = (attributes: string, cell = `<td ${SIZE}></td>`) =>
  `<table cellpadding="0" cellspacing="0" ${attributes}><tr>${cell}</tr></table>`;
const cell = (name: string, attributes: string) => table('', `<${name} ${SIZE} ${attributes}></${name}>`);
const background = (url: string) => `style="background:url(${url}) center / cover no-repeat"`;
const styled = (head: string) => page(`<div class="box" style="${BOX}"></div>`, head);
const signed = (cdn: string, file = 'red.png') => `${cdn}/${file}?signature=c2lnbmVk`;
const picture = (url: string) =>
  page(`<picture><source srcset="${url} 1x">${img('src="fallback.png"')}</picture>`);

/** The red letters, on red, fill the box in the monospaced font. In any other, an "i" is far narrower. */
const lettering = (url: string) =>
  page(
    `<div class="ground"><span class="letters">iiiiiiiiii</span></div>`,
    `<style>
      @font-face { font-family: Sample; src: url(${url}) }
      .ground { ${BOX}; background-color: ${hex(FALLBACK)} }
      .letters { float: left; font: 40px/${HEIGHT}px Sample, sans-serif; color: ${hex(RED)}; background-color: ${hex(RED)} }
    </style>`,
  );

/** The HTML for each kind of reference in docs/clients.md. Where the reference works, a red box shows. */
export const REFERENCES: Readonly<Record<string, (cdn: string) => string>> = {
  '`img src`, local': () => page(img('src="red.png"')),
  '`img src`, remote': (cdn) => page(img(`src="${cdn}/red.png"`)),
  '`video poster`': () => page(`<video poster="red.png" ${SIZE}></video>`),
  'Hosted, in CSS and `background=`': () => page(cell('td', `background="${HOSTED}" ${background(HOSTED)}`)),
  '`background=`': () => page(cell('td', 'background="red.png"')),
  '`background=` on `body`': () => page(`<div style="${BOX}"></div>`, '', ' background="red.png"'),
  '`background=` and VML': () =>
    page(
      table(
        '',
        `<td ${SIZE} background="red.png"><!--[if mso]><v:rect><v:fill type="frame" src="red.png"/></v:rect><![endif]--></td>`,
      ),
    ),
  'VML alone, beside an `img`': () =>
    page(`<!--[if mso]><v:image src="green.png"/><![endif]-->${img('src="red.png"')}`),
  'Inline on `td`': () => page(cell('td', background('red.png'))),
  'Inline on `th`, important': () => page(cell('th', 'style="background:url(red.png) !important"')),
  'Inline on `table`, signed': (cdn) => page(table(background(signed(cdn)))),
  'Inline on `body`': () => page(`<div style="${BOX}"></div>`, '', ' style="background-image:url(red.png)"'),
  'Inline on a `div` and its `table`': () =>
    page(
      `<div ${background('red.png')}>${table(`width="100%" background="red.png" ${background('red.png')}`)}</div>`,
    ),
  'Inline on `div`, signed': (cdn) => page(`<div style="${BOX};background-image:url(${signed(cdn)})"></div>`),
  'Inline on `a`, important, under a gradient': () =>
    page(`<a href="#" style="display:block;${BOX};background:${CLEAR},url(red.png) !important"></a>`),
  'Rule for a `td`': () =>
    page(cell('td', 'class="box"'), '<style>.box { background: url(red.png) center / cover }</style>'),
  'Rule for `body`': () => styled('<style>body { background-image: url(red.png) }</style>'),
  'Rule for a `div`': () => styled(`<style>.box { background: ${hex(FALLBACK)} url(red.png) }</style>`),
  'Rule for a `div`, in a fragment': () =>
    `<style>.box { background: url(red.png) }</style><div class="box" style="${BOX}"></div>`,
  // The box has its size only if the rules on both sides of the plain copies are kept.
  'Rule under `@media`': () =>
    page(
      '<div class="box"></div>',
      `<style>
        .box { width: ${WIDTH}px }
        @media (min-width: 100px) { .box { background: url(red.png) } }
        @media (max-width: 99px) { .box { background: url(fallback.png) } }
        .box { height: ${HEIGHT}px }
      </style>`,
    ),
  'Rule for `::before`, in a linked stylesheet': () =>
    page('<p class="badge"></p>', '<link rel="stylesheet" href="badge.css">'),
  '`content: url()` in a rule': () =>
    page('<p class="badge"></p>', '<style>.badge::before { content: url(red.png) }</style>'),
  'SVG, local': () => page(img('src="red.svg"')),
  'SVG, signed': (cdn) => page(img(`src="${signed(cdn, 'red.svg')}"`)),
  WebP: () => page(img('src="red.webp"')),
  AVIF: () => page(img('src="red.avif"')),
  TIFF: () => page(img('src="red.tiff"')),
  '`srcset` beside `src`': () => page(img('src="red.png" srcset="red.png 1x, red@2x.png 2x"')),
  '`srcset` alone, with no size': () => page('<img srcset="red@2x.png 2x" alt="">'),
  '`picture source`, local': () => picture('red.png'),
  '`picture source`, remote': (cdn) => picture(`${cdn}/red.png`),
  '`link` stylesheet, local': () => styled('<link rel="stylesheet" href="red.css">'),
  '`link` stylesheet, remote': (cdn) => styled(`<link rel="stylesheet" href="${cdn}/red.css">`),
  '`@import`, local': () => styled('<style>@import url(red.css);</style>'),
  '`@import`, remote': (cdn) => styled(`<style>@import url(${cdn}/red.css);</style>`),
  'Font, local': () => lettering('mono.ttf'),
  'Font, remote': (cdn) => lettering(`${cdn}/mono.ttf`),
  'Tracking pixel, beside an `img`': (cdn) =>
    page(`${img('src="red.png"')}<img src="${cdn}/pixel.png" width="1" height="1" alt="">`),
  '`link rel=preload` of a remote `img`': (cdn) =>
    page(img(`src="${cdn}/red.png"`), `<link rel="preload" as="image" href="${cdn}/red.png">`),
};
