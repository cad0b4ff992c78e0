import {
  ART,
  dataUrl,
  filtered,
  image,
  photo,
  rect,
  STOPS,
  styled,
  svg,
  text,
} from './samples.test.helper.js';

const each = (values, make) => Object.fromEntries(values.map((value) => [value, make(value)]));
const painted = (server) => svg(server + rect('fill="url(#p)"'));
const clipped = (clip) => svg(clip + rect('clip-path="url(#c)"'));
const declaration = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>`;
const picture = async (type, source = photo()) =>
  image(dataUrl(type, await source.toFormat(type, type === 'avif' ? { effort: 0 } : {}).toBuffer()));

/** Each must become a PNG that looks as Chromium draws the SVG. */
export const DRAWN = {
  ...each(
    [
      'width="90pt" height="45pt"',
      'width="30mm" height="2cm"',
      'width="8em" height="5em"',
      'width="50" viewBox="0,0,120,80"',
      'width="100%" height="40" viewBox="0 0 120 80"',
      'width="50" height="50" viewBox="10 0 120 80" preserveAspectRatio="xMaxYMin slice"',
      'width="50" height="50" viewBox="0 0 120 80" style="background:#fe0;opacity:.5"',
      'viewBox="0 0 120 80" style="width:1em;height:1em;vertical-align:middle"',
    ],
    (root) => svg(ART, root),
  ),
  ...each(
    [
      'fill="#f008"',
      'fill="rgb(10 200 30 / 50%)"',
      'fill="hsla(480,50%,40%,.4)"',
      'fill="currentColor" color="RebeccaPurple"',
      'fill="url(#missing) red" filter="url(#missing)"',
      'fill="var(--brand, teal)"',
      'fill="undefined" name="x" data-index="1"',
      'ry="50%" opacity="50%"',
      'transform="translate(10-5)rotate(20,50,40)skewX(10)"',
      'stroke="red" stroke-width="2mm" stroke-dasharray="5%,3" stroke-dashoffset="-7"',
      'stroke="red" stroke-width=".8em" paint-order="stroke" stroke-linejoin="round"',
    ],
    (attributes) => svg(rect(attributes)),
  ),
  ...each(
    [
      '#r{fill:red} .a.b{fill:blue}',
      'rect{fill:red!important} #r{fill:blue}',
      'svg > rect:not(.c):last-child, circle{fill:red}',
      '[class~="b"]{fill:red} /* } */ rect:hover{fill:blue}',
      ':root{--a:#d21;--brand:var(--a)} .a{fill:var(--brand)}',
      '.unused{transform:scale(2)} @media print{rect{fill:red}} @keyframes k{to{fill:red}}',
    ],
    (css) => styled(css),
  ),
  ...each(
    'multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light difference exclusion hue saturation color luminosity'.split(
      ' ',
    ),
    (mode) => svg(ART + rect(`fill="#7a4" style="mix-blend-mode:${mode}"`)),
  ),
  ...each(
    [
      '<feGaussianBlur stdDeviation="8 0"/>',
      '<feDropShadow dx="4" dy="4" stdDeviation="2" flood-color="#084"/>',
      '<feMorphology operator="dilate" radius="2"/>',
      '<feColorMatrix type="hueRotate" values="90"/>',
      '<feComponentTransfer><feFuncR type="table" tableValues="1 0"/><feFuncG type="gamma" exponent=".4"/></feComponentTransfer>',
      '<feOffset dx="8"/><feComposite in2="SourceGraphic" operator="arithmetic" k1=".3" k2=".5" k3=".4"/>',
      '<feFlood flood-color="#7a4"/><feBlend in2="SourceGraphic" mode="overlay"/>',
      '<feFlood x="30" y="20" width="20" height="20"/><feMerge><feMergeNode in="SourceGraphic"/><feMergeNode/></feMerge>',
    ],
    (primitives) => filtered(primitives),
  ),
  ...each(
    [
      'font-size="14pt" font-weight="bold" font-style="italic"',
      'style="font:bold 20px/2 DejaVu Serif"',
      'letter-spacing=".2em" transform="rotate(20)"',
      'x="40" text-anchor="middle" dominant-baseline="central"',
      'dominant-baseline="middle"',
      'dominant-baseline="text-after-edge"',
    ],
    (attributes) => text(attributes),
  ),
  'a blur over the edge': filtered('<feGaussianBlur stdDeviation="8"/>', 'transform="translate(-40 -25)"'),
  'an offset from outside': filtered('<feOffset dx="30"/>', 'transform="translate(-50)"'),
  'text with no font or size': svg('<text x="5" y="40">Harbour</text>'),
  'line breaks in text': text('', '\n  a   <tspan> b </tspan>\n c\nd '),
  'kept spaces': text('style="white-space:pre"', ' a    b'),
  'centred lines': text(
    'text-anchor="middle"',
    '\n <tspan x="40">one</tspan>\n <tspan x="40" dy="1.2em">three</tspan>\n',
  ),
  'an empty tspan': text('', 'ab<tspan x="40" y="20"/>cd'),
  'dy twice': text('dy="10"', '<tspan dy="10" text-anchor="middle">ab</tspan>'),
  'a link in text': text('', 'a <a href="#">link</a>'),
  'Hebrew and Arabic': text('', 'שלום مرحبا!'),
  'a linear gradient': painted(
    `<linearGradient id="p" x2=".3" spreadMethod="reflect">${STOPS}</linearGradient>`,
  ),
  'a radial gradient': painted(
    `<linearGradient id="a">${STOPS}</linearGradient><radialGradient id="p" href="#a" fx=".2"/>`,
  ),
  'a pattern': painted(
    '<pattern id="p" width="10" height="10" patternUnits="userSpaceOnUse" patternTransform="rotate(30)"><circle cx="5" cy="5" r="4"/></pattern>',
  ),
  'a clip of two rectangles': clipped(
    '<clipPath id="c"><rect width="50" height="40"/><rect x="40" y="30" width="30" height="40"/></clipPath>',
  ),
  'a clipped clip': clipped(
    '<clipPath id="d"><circle r="60"/></clipPath><clipPath id="c" clip-path="url(#d)"><rect width="120" height="40"/></clipPath>',
  ),
  'a clip of text': clipped('<clipPath id="c"><text y="40" font-size="24">Harbour</text></clipPath>'),
  'a blend in a clip': svg(
    `${ART}<clipPath id="c"><circle r="90"/></clipPath><g clip-path="url(#c)">${rect('fill="#7a4" style="mix-blend-mode:multiply"')}</g>`,
  ),
  'a mask': svg(`<mask id="m">${ART}</mask>${rect('mask="url(#m)"')}`),
  arrows: svg(
    '<marker id="m" viewBox="0 0 10 10" refX="5" refY="5" orient="auto-start-reverse"><path d="M0 0L10 5 0 10z" fill="context-stroke"/></marker><path d="M20 20L60 50Q80 9 100 50" fill="none" stroke="red" stroke-width="5" style="marker:url(#m)"/>',
  ),
  'a symbol': svg(
    `<symbol id="s" viewBox="0 0 120 80">${ART}</symbol><use href="#s" x="9" width="60" height="60"/>`,
  ),
  'a nested svg': svg(`<svg x="10" y="10" width="50%" height="40">${ART}</svg>`),
  'terse path data': svg('<path d="M10,40,a20 20 0 1150 0a5 5 0 0030 0z"/>'),
  'a script': svg(`${ART}<script>document.documentElement.remove()</script>`),
  'a PNG': await picture('png'),
  'a GIF': await picture('gif'),
  'a WebP': await picture('webp'),
  'an AVIF': await picture('avif'),
  'a turned JPEG': await picture('jpeg', photo().withMetadata({ orientation: 6 })),
  'a JPEG in Display P3': await picture('jpeg', photo().withIccProfile('p3')),
  'a prefix for SVG':
    '<s:svg xmlns:s="http://www.w3.org/2000/svg" viewBox="0 0 12 8"><s:circle r="6"/><rect width="9" height="9"/></s:svg>',
  'UTF-16BE': Buffer.from(`\ufeff${declaration('UTF-16')}${text('', 'Café')}`, 'utf16le').swap16(),

  'in the manner of Illustrator': `${declaration('utf-8')}<!-- Generator -->
    <!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [
      <!ENTITY ns_ai "http://ns.adobe.com/AdobeIllustrator/10.0/"> <!ENTITY st1 "fill:#27c;">
    ]>${svg(
      `<style type="text/css"><![CDATA[.st0{fill-rule:evenodd;clip-path:url(#c);fill:#E63;}]]></style>
      <switch><foreignObject requiredExtensions="&ns_ai;" width="1" height="1"><i:pgfRef/></foreignObject>
        <g i:extraneous="self"><defs><circle id="o" r="70"/></defs>
          <clipPath id="c"><use xlink:href="#o" style="overflow:visible;"/></clipPath>
          ${rect('class="st0"')}<polygon style="&st1;" points="70,40 110,40 90,70 	"/></g>
      </switch><i:pgf>AAAA</i:pgf>`,
      'version="1.1" xmlns:i="&ns_ai;" x="0px" y="0px" viewBox="0 0 120 80" style="enable-background:new 0 0 120 80;" xml:space="preserve"',
    )}`,
  'in the manner of Figma': svg(
    `<mask id="m" style="mask-type:alpha" maskUnits="userSpaceOnUse" x="0" y="0" width="120" height="80"><rect width="120" height="80" rx="30" fill="#D9D9D9"/></mask>
    <g mask="url(#m)"><rect width="120" height="80" fill="url(#p)"/></g>
    <g filter="url(#f)">${rect('fill="#888" style="fill:#888;fill:color(display-p3 0.533 0.533 0.533);fill-opacity:1;"')}</g>
    <text fill="white" xml:space="preserve" style="white-space: pre" font-family="DejaVu Sans" font-size="12" letter-spacing="0em"><tspan x="26" y="40">Sale&#10;</tspan></text>
    <defs><filter id="f" x="10" y="9" width="80" height="60" filterUnits="userSpaceOnUse" color-interpolation-filters="sRGB">
      <feFlood flood-opacity="0" result="BackgroundImageFix"/>
      <feColorMatrix in="SourceAlpha" type="matrix" values="0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 127 0" result="hardAlpha"/>
      <feOffset dy="4"/><feGaussianBlur stdDeviation="3"/><feComposite in2="hardAlpha" operator="out"/>
      <feBlend mode="normal" in2="BackgroundImageFix" result="shadow"/><feBlend mode="normal" in="SourceGraphic" in2="shadow"/></filter>
    <pattern id="p" patternContentUnits="objectBoundingBox" width="1" height="1"><use xlink:href="#i" transform="scale(0.00208333 0.003125)"/></pattern>
    <image id="i" width="480" height="320" preserveAspectRatio="none" xlink:href="${dataUrl('jpeg', await photo().jpeg().toBuffer())}"/></defs>`,
    'width="120" height="80" viewBox="0 0 120 80" fill="none"',
  ),
  'in the manner of Inkscape': svg(
    `<sodipodi:namedview pagecolor="#ffffff"/><metadata>Untitled</metadata><g inkscape:groupmode="layer">
    <path d="m 2,2 h 12 v 8 z" style="color:#000000;font-variant-ligatures:none;text-indent:0;writing-mode:lr-tb;white-space:normal;shape-padding:0;isolation:auto;mix-blend-mode:normal;color-interpolation:sRGB;solid-color:#000000;vector-effect:none;fill:#e63;stroke:none;marker:none;-inkscape-stroke:none;enable-background:accumulate"/>
    <text xml:space="preserve" x="4" y="16" style="font-variant:normal;font-stretch:normal;font-size:4.23333px;line-height:1.25;font-family:sans-serif;-inkscape-font-specification:'sans-serif, Normal';letter-spacing:0px;word-spacing:0px;stroke-width:0.264583"><tspan sodipodi:role="line" x="4" y="16">Harbour</tspan></text></g>`,
    'width="30mm" height="20mm" viewBox="0 0 30 20" xmlns:inkscape="urn:inkscape" xmlns:sodipodi="urn:sodipodi"',
  ),
  'in the manner of Sketch': svg(
    `<title>Group</title><defs>${rect('id="path-1"')}<filter x="-25.0%" y="-30.0%" width="150.0%" height="175.0%" filterUnits="objectBoundingBox" id="filter-2">
    <feOffset dx="0" dy="2" in="SourceAlpha" result="o"/><feGaussianBlur stdDeviation="2" in="o"/></filter></defs>
    <g stroke="none" stroke-width="1" fill="none" fill-rule="evenodd"><use fill="black" filter="url(#filter-2)" xlink:href="#path-1"/><use fill="#E63" xlink:href="#path-1"/></g>`,
    'width="120px" height="80px" viewBox="0 0 120 80" version="1.1"',
  ),
  'in the manner of a QR library': svg(
    '<path fill="#ffffff" d="M0 0h12v12H0z"/><path stroke="#000000" d="M1 1.5h7m1 0h2M1 2.5h1m5 0h1M1 3.5h1m1 0h3m1 0h3"/>',
    'viewBox="0 0 12 12" shape-rendering="crispEdges" role="img"',
  ),
};
