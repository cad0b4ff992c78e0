const page = (body: string, css = '', attributes = '') =>
  `<!doctype html><html><head><style>${css}</style></head><body ${attributes}>${body}</body></html>`;
const table = (attributes: string, cells = '<td height="130">Text</td>') =>
  `<table cellpadding="0" cellspacing="0" ${attributes}><tr>${cells}</tr></table>`;
const cell = (style: string, css = '', attributes = '') =>
  page(
    table(
      'width="300" class="outer"',
      `<td class="hero" id="top" height="130" ${attributes} style="${style}">Text</td>`,
    ),
    css,
  );
const inDiv = (divStyle: string, tableAttributes: string, css = '') =>
  page(
    `<div class="around" style="${COVER};${divStyle}">${table(`${tableAttributes} style="${COVER}"`)}</div>`,
    css,
  );

const COVER = 'background:url(a.png) center / cover no-repeat';
const NARROW = '@media (max-width:480px)';
const FRAMED = 'padding:15px;border:10px dashed #333';

/** Inline styles for a `td`. */
const STYLES = [
  'background:url(a.png)',
  'background-image:url(a.png)',
  "BACKGROUND : URL( 'a.png' ) NO-REPEAT Right Bottom",
  'background:url(&quot;a.png&quot;) repeat-x #fc0',
  'background:#222 url(a.png) center top / cover no-repeat',
  'background:#222 url(a.png) center top / cover no-repeat !important',
  'background:url(a.png) 50% 50%/contain no-repeat rgba(0, 80, 160, .5)',
  'background:no-repeat right 10px bottom 20px / 90px auto url(a.png) teal',
  'background:url(a.png) calc(100% - 12px) -.5em / 30% space round',
  'background:url(a.png) fixed',
  'background:/* ground */ hsl(40 90% 60%) url(a.png) /* once */ no-repeat',
  'color:#c06;background:currentColor url(a.png) no-repeat',
  `${FRAMED};background:#fc0 url(a.png) content-box`,
  `${FRAMED};background:#fc0 url(a.png) border-box padding-box`,
  'background-color:#fc0;background-size:20px;background:url(a.png) no-repeat',
  'background:url(a.png) no-repeat;background-color:#fc0;background-size:90px',
  'background:#fc0;background-image:url(a.png);background-repeat:repeat-y',
  'background:#fc0 center;background:url(a.png) no-repeat',
  'background-color:#fc0 !important;background:#222 url(a.png) no-repeat',
  'background:#222 url(a.png) no-repeat !important;background-color:#fc0;background-size:20px',
  'background-image:url(a.png) !important;background:#fc0 no-repeat center',
  'background-position-x:right;background:url(a.png) no-repeat',
  'background:url(a.png) no-repeat center;background-position-y:bottom',
  'background:url(a.png) no-repeat center;background-position:nonsense',
  'background:url(a.png) no-repeat center;background-position:',
  'background:#fc0 url(a.png);background-blend-mode:multiply',
];

/** Each must have its image in the `style` and the `background=` of a cell or a table, and look as it did. */
export const REPAIRABLE: Readonly<Record<string, string>> = {
  ...Object.fromEntries(STYLES.map((style) => [style, cell(style)])),
  'bgcolor under a shorthand with no colour': cell(
    'background:url(a.png) no-repeat',
    '',
    'bgcolor="#ffcc00"',
  ),
  'bgcolor under a shorthand with a colour': cell(
    'background:teal url(a.png) no-repeat',
    '',
    'bgcolor="#ffcc00"',
  ),
  'bgcolor under background-image': cell('background-image:url(a.png)', '', 'bgcolor="#ffcc00"'),
  'background= with the same image': cell(COVER, '', 'background="a.png"'),
  'background= with another image': cell(COVER, '', 'background="b.png"'),
  'a rule with a colour and a size': cell(
    'background:url(a.png)',
    '.hero { background-color:#fc0; background-size:20px }',
  ),
  'a rule with a size, under background-image': cell(
    'background-image:url(a.png)',
    'td { background-size:20px }',
  ),
  'a rule with one axis of the position': cell(
    'background:url(a.png) no-repeat',
    '.hero { background-position-x:right }',
  ),
  'an important rule for narrow screens': cell(
    COVER,
    '@media (max-width:480px) { .hero { background-size:20px !important } }',
  ),
  'an important rule with no image, for narrow screens': cell(
    COVER,
    '@media (max-width:480px) { .hero { background:#fc0 !important } }',
  ),
  'an important rule against an important shorthand': cell(
    'background:url(a.png) !important',
    '#top { background-color:#fc0 !important }',
  ),
  'a rule for another cell': cell(COVER, '.footer td { background:#fc0 }'),
  th: page(table('width="300"', `<th height="130" style="${COVER}">Text</th>`)),
  table: page(table(`width="300" bgcolor="#ffcc00" style="${COVER}"`)),
  'table with a cell of its own image': page(
    table(
      `width="300" style="${COVER}"`,
      '<td height="130"></td><td style="background:url(b.png) repeat-x"></td>',
    ),
  ),
  'from a rule': cell('', `.hero { ${COVER} }`, 'bgcolor="#ffcc00"'),
  'from a rule, over a weaker size': cell(
    '',
    '.outer > tbody td { background:url(a.png) } td { background-size:20px }',
  ),
  'from a rule, under an inline colour': cell('background-color:#fc0', `#top { ${COVER} }`),
  'from an important rule, over an inline colour': cell(
    'background-color:#fc0',
    `td { ${COVER} !important }`,
  ),
  'from a rule, over background=': cell('', `.hero { ${COVER} }`, 'background="b.png"'),
  'from a rule that an important one for narrow screens undoes': cell(
    '',
    `.hero { ${COVER} } ${NARROW} { .hero { background:#fc0 !important } }`,
  ),
  'from a rule whose size narrow screens change': cell(
    '',
    `.hero { ${COVER}; color:#fff } ${NARROW} { .hero { background-size:20px; color:red } }`,
  ),
  'from a rule for one cell of two': page(
    table('width="300"', '<td height="130"></td><td></td>'),
    `td + td { ${COVER} }`,
  ),
  'a div with a colour that its table lacks': inDiv('background-color:#fc0', 'width="100%"'),
  'a div that its table fills': inDiv('max-width:300px', 'width="100%"'),
};

const BOX = '<div class="box" style="height:130px">Text</div>';
const INLINE = `<div style="height:130px;${COVER}">Text</div>`;

const headed = (head: string) => `<!doctype html><html><head>${head}</head><body>${BOX}</body></html>`;

/** In each, a rule's image must go into the `style` of its elements, with no variable, and look as it did. */
export const ONTO_ELEMENTS: Readonly<Record<string, string>> = {
  'with its size and colours': page(BOX, `.box { ${COVER}; background-color:#fc0; color:#fff }`),
  'with a size and colour from other rules': page(
    BOX,
    'div { background-size:20px; color:red } .box { background-image:url(a.png) } * { background-color:#fc0 }',
  ),
  'under one axis of a position': page(BOX, `.box { ${COVER} } div.box { background-position-y:top }`),
  'under an important colour': page(BOX, `div { background-color:#fc0 !important } .box { ${COVER} }`),
  'over a weaker image': page(BOX, `div.box { ${COVER} } .box { background:#fc0 }`),
  'on one element of two': page(
    `${BOX}<p class="box">Text</p>`,
    `.box { ${COVER} } p.box { background:#fc0 }`,
  ),
  'in layers': page(BOX, '.box { background:url(a.png) 0 0 / 20px repeat-x, url(b.png) #fc0 }'),
  'over a rule in a cascade layer': page(
    BOX,
    `@layer base { div.box { background:#fc0 } } .box { ${COVER} }`,
  ),
  'with a colour that hovering changes': page(BOX, `.box { ${COVER}; color:#fff } .box:hover { color:red }`),
  'under an important rule for hovering': page(
    BOX,
    `.box { ${COVER} } .box:hover { background:#fc0 !important }`,
  ),
  'from a linked stylesheet': headed('<link rel="stylesheet" href="plain.css">'),
  'from a style in the body': page(`<style>.box { ${COVER} }</style>${BOX}`),
};

/** In each, the image cannot be inline. Its `<style>` must be split around a plain copy, and look as it did. */
export const WITH_PLAIN_COPY: Readonly<Record<string, string>> = {
  'a rule that narrow screens undo': cell('', `.hero { ${COVER} } ${NARROW} { .hero { background:#fc0 } }`),
  'a rule that hovering undoes': page(BOX, `.box { ${COVER} } .box:hover { background:#fc0 }`),
  'a rule for hovering': page(BOX, `.box { ${COVER} } .box:hover { background-image:url(b.png) }`),
  'between declarations and rules that compete': page(
    BOX,
    `.box { color:red } ${NARROW} { .box { background-size:20px; ${COVER}; background-color:#fc0 } div { margin:9px } } .box { color:teal }`,
  ),
  'an important rule, over an inline colour': page(
    BOX.replace('height', 'background:#fc0;height'),
    `${NARROW} { .box { ${COVER} !important } }`,
  ),
  'in a style for narrow screens': headed(
    `<style media="(max-width:480px)">.box { ${COVER} } .box { margin:40px }</style>`,
  ),
  'in a style in the body': page(`${BOX}<style>${NARROW} { .box { ${COVER} } }</style>`),
  'in a linked stylesheet': headed('<link rel="stylesheet" href="narrow.css">'),
  'in a stylesheet linked for narrow screens': headed(
    '<link rel="stylesheet" href="plain.css" media="(max-width:480px)">',
  ),
  'in an imported stylesheet': headed('<style>@import url(narrow.css); .box { color:teal }</style>'),
  'in a stylesheet imported for narrow screens': headed(
    '<style>@import url(plain.css) (max-width:480px); .box { margin:40px }</style>',
  ),
};

/** For these, `background=` is not enough. Each must get added markup, and look as it did. */
export const WITH_MARKUP: Readonly<Record<string, string>> = {
  body: page('Text', '', 'style="background:#fc0 url(a.png) top center repeat-y"'),
  'body, as an attribute': page('Text', '', 'background="a.png" bgcolor="#ffcc00"'),
  'body, important': page('Text', 'body { background-size:20px !important }', `style="${COVER} !important"`),
  'body under a rule for html': page(BOX, 'html { background:teal }', `style="${COVER}"`),
  'body, from a rule': page(BOX, `body { ${COVER} }`, 'bgcolor="#ffcc00"'),
  'body, from a rule that narrow screens undo': page(
    BOX,
    `body { ${COVER} } ${NARROW} { body { background:#fc0 } }`,
  ),
  'a div': page(INLINE),
  'a link': page(`Read <a href="#" style="padding:30px;border-radius:20px;${COVER}">this</a> first`),
  'an important background': page(
    INLINE.replace(COVER, `${COVER} !important`),
    'div { background:red !important }',
  ),
  'a div, where every img is shown': page(
    INLINE,
    'img { display:block !important; width:50px; height:50px }',
  ),
  'a div that is the last child': page(BOX + INLINE, 'div:last-child { margin-left:40px }'),
  'a div among first and last children': page(
    `<div><p>Text</p></div>${INLINE}`,
    'div:first-child { margin-left:40px } div:last-child { margin-right:40px }',
  ),
  'a div in a branch of a template': page(
    `<p>One</p>{{#if vip}}${INLINE}{{/if}}`,
    'p + div { margin-left:40px }',
  ),
  'a rule for a div': page(BOX, `.box { background:#fc0 url(a.png) no-repeat right 10px top / 90px }`),
  'a rule with layers': page(
    BOX,
    '.box { background:linear-gradient(#0008, #0000), url(a.png) repeat-x, url(b.png) }',
  ),
  'a rule with a later longhand': page(
    BOX,
    '.box { background:url(a.png) !important; background-size:20px }',
  ),
  'a rule with a variable': page(
    BOX,
    '.box { --ground:#fc0; background:var(--ground) url(a.png) no-repeat }',
  ),
  'a variable that is an image': page(BOX, ':root { --hero:url(a.png) } .box { background:var(--hero) }'),
  'a rule for html': page(BOX, 'html { background:url(a.png) repeat-x }'),
  'a rule that selects html without its name': page(BOX, ':not(body, div) { background:url(a.png) }'),
  'a rule for ::before': page(BOX, `.box::before { content:""; float:left; padding:40px; ${COVER} }`),
  'a rule for each width': page(BOX, `.box { background:url(b.png) } ${NARROW} { .box { ${COVER} } }`),
  'a rule that loses to a stronger one': page(BOX, `div.box { ${COVER} } .box { background:url(b.png) }`),
  'a rule for a cell, over a weaker one': cell('', `.hero { ${COVER} } td { background:#fc0 }`),
  'a rule for a cell and a div': page(table('width="300" class="box"') + BOX, `.box { ${COVER} }`),
  'a rule in a fragment': `<style>.box { ${COVER} }</style>Text ${BOX}<center>${BOX}</center>`,
  'an image for Outlook alone': page(`<!--[if mso]><v:image src="b.png"/><![endif]--><img src="a.png"> Text`),
  'a gradient over the image': cell('background:linear-gradient(#0008, #0000), url(a.png)'),
  'a gradient as the fallback': cell('background:linear-gradient(red, blue);background:url(a.png)'),
  'two images': cell('background:url(a.png) no-repeat, url(b.png)'),
  'a colour as a layer of its own': cell('background:url(a.png)no-repeat 0 0,#fc0'),
  'a variable': cell('--ground:#fc0;background:var(--ground) url(a.png) no-repeat'),
  'a rule with a shorthand': cell(COVER, '.hero { background:#fc0 }'),
  'a rule with another image': cell(COVER, '.outer td { background-image:url(b.png) }'),
  'a rule for every element': cell(COVER, '* { background:none }'),
  'a rule by attribute': cell(COVER, 'td[height] { background:#fc0 }'),
  'a rule by position': cell(COVER, 'tr > :first-child { background:#fc0 }'),
  'a rule with :is()': cell(COVER, ':is(.hero, .footer) { background:#fc0 }'),
  'a rule with :not() and a list': cell(COVER, 'td:not(.header, .footer) { background:#fc0 }'),
  'a nested rule': cell(COVER, '.hero { @media (min-width:1px) { background:#fc0 } }'),
  'a rule for narrow screens': cell(
    COVER,
    '@media (max-width:480px) { td[class="hero"] { background:#fc0 } }',
  ),
  'a rule after forty others': cell(
    COVER,
    `${Array.from({ length: 40 }, (_, n) => `.block${n} td { background-color:#eee }`).join('')} .outer td { background:#fc0 }`,
  ),
  'a div wider than its table': inDiv('', 'width="200" align="center"'),
  'a div with padding around its table': inDiv('padding:30px', 'width="100%"'),
  'a div taller than its table': inDiv('height:250px', 'width="100%"'),
};

/** No repair makes these show everywhere. Each must keep its look, and get a warning. */
export const BEYOND_REPAIR: Readonly<Record<string, string>> = {
  'image-set()': cell('background-image:image-set(url(a.png) 2x)'),
  'image-set() in a rule': page(BOX, '.box { background-image:image-set("a.png" 2x) }'),
  'a bullet': page('<ul style="margin-left:60px"><li>Text</li></ul>', 'ul { list-style-image:url(a.png) }'),
  'a rule under @supports': page(BOX, `@supports (color:red) { .box { ${COVER} } }`),
  "a vendor's gradient that browsers drop": page(
    BOX,
    `.box { ${COVER}; background:-o-linear-gradient(red, blue), url(b.png) }`,
  ),
  'a rule for body in a fragment': `<style>body { ${COVER} }</style>${BOX}`,
};

/** In each, the image does not show, and a repair must not bring it out. */
export const OVERRULED: Readonly<Record<string, string>> = {
  'a later shorthand': cell('background-image:url(a.png);background:#fc0'),
  'a later none': cell('background:#fc0 url(a.png);background-image:none'),
  'an important rule': cell(COVER, '.hero { background:#fc0 !important }'),
  'a later reset': page(BOX, `.box { ${COVER} } .box { all:unset }`),
  'a stronger rule': page(BOX, `.box { ${COVER} } div.box { background:#fc0 }`),
  'an inline colour over a rule': cell('background:#fc0', `.hero { ${COVER} }`),
  'a rule that is invalid': page(BOX, '.box { background:#fc0; background:url(a.png) norepeat }'),
  'a rule for a state': cell('', `.hero:focus { ${COVER} }`),
  'a rule that forgets tbody': cell('', `table > tr > td { ${COVER} }`),
  'a size with no position, which is invalid': cell('background:url(a.png) / cover'),
  'a misspelt keyword, which is invalid': cell('background:url(a.png) norepeat'),
};

const column = '<mj-column><mj-text>Text</mj-text><mj-spacer height="90px" /></mj-column>';
const section = (attributes: string) => `<mj-section ${attributes}>${column}</mj-section>`;
const hero = (attributes: string) =>
  `<mj-hero background-url="a.png" background-width="600px" background-height="200px" ${attributes}><mj-text>Text</mj-text></mj-hero>`;

/** The content of an `mj-body`. Each must be repaired as a cell is. */
export const MJML_BODIES: Readonly<Record<string, string>> = {
  'a tiled section': section('background-url="a.png"'),
  'a covered section': section(
    'background-url="a.png" background-size="cover" background-repeat="no-repeat" background-color="#fc0"',
  ),
  'a positioned section': section(
    'background-url="a.png" background-size="90px 40px" background-repeat="no-repeat" background-position="bottom right"',
  ),
  'a full-width section': section('background-url="a.png" full-width="full-width" background-color="#fc0"'),
  'a rounded section': section('background-url="a.png" border-radius="30px"'),
  'a section with a border': section('background-url="a.png" border="4px dashed #333"'),
  'a wrapper': `<mj-wrapper background-url="a.png" background-size="contain" padding="30px">${section('')}</mj-wrapper>`,
  'a section in a wrapper, each with an image': `<mj-wrapper background-url="b.png" padding="30px">${section('background-url="a.png" background-repeat="no-repeat"')}</mj-wrapper>`,
  'a hero of fixed height': hero('mode="fixed-height" height="200px" background-color="#fc0"'),
  'a fluid hero': hero('mode="fluid-height" background-position="top left"'),
};
