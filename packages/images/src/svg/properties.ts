import {
  byName,
  COLOUR,
  fraction,
  type Grammar,
  LENGTH,
  LOCAL_URL,
  length,
  lengths,
  listOf,
  matching,
  NUMBER,
  names,
  SIZE,
  size,
} from './values.js';

// The CSS that librsvg draws as Chromium does. apps/e2e/src/images holds the comparison.

/** Smaller letters are drawn out of shape, however much they are scaled up. */
const MIN_FONT_SIZE = 2;

const fontSize: Grammar = (value) => {
  const checked = size(value === 'medium' ? '16px' : value);
  const pixels = Number(checked?.replace('px', ''));
  return pixels > 0 && pixels < MIN_FONT_SIZE ? undefined : checked;
};

export const PROPERTIES = byName<Grammar>({
  'fill stroke': matching(`none|context-fill|context-stroke|${COLOUR}|${LOCAL_URL}(?: none| ${COLOUR})?`),
  'color stop-color flood-color lighting-color': matching(COLOUR),
  'opacity fill-opacity stroke-opacity stop-opacity flood-opacity': fraction,
  'fill-rule clip-rule': matching('nonzero|evenodd'),
  'stroke-width': size,
  'stroke-dashoffset': length,
  'stroke-dasharray': lengths(`none|${listOf(SIZE)}`),
  'stroke-linecap': matching('butt|round|square'),
  'stroke-linejoin': matching('miter|round|bevel'),
  'stroke-miterlimit': matching(NUMBER),
  'paint-order': matching('normal|(?:(?:fill|stroke|markers) ?){1,3}'),
  'clip-path mask filter marker-start marker-mid marker-end': matching(`none|${LOCAL_URL}`),
  'mask-type': matching('luminance|alpha'),
  'mix-blend-mode': matching(
    'normal|multiply|screen|overlay|darken|lighten|color-dodge|color-burn|hard-light|soft-light|difference|exclusion|hue|saturation|color|luminosity',
  ),
  isolation: matching('auto|isolate'),
  display: matching('none|inline|block|inline-block'),
  visibility: matching('visible|hidden|collapse'),
  overflow: matching('visible|hidden|auto|scroll'),
  'shape-rendering': matching('auto|crispEdges|geometricPrecision|optimizeSpeed'),
  'image-rendering': matching('auto|optimizeQuality|pixelated'),
  'color-interpolation-filters': matching('auto|sRGB|linearRGB'),
});

/** These matter only to text, and Inkscape writes them on every shape. */
export const TEXT_PROPERTIES = byName<Grammar>({
  'font-family': matching(listOf(String.raw`(?:"[^"\\]*"|'[^'\\]*'|[^\s"'\\,;(){}!]+)`)),
  'font-size': fontSize,
  'font-weight': matching('normal|bold|bolder|lighter|[1-9]00'),
  'font-style': matching('normal|italic|oblique'),
  'font-stretch': matching('normal|(?:semi-)?condensed'),
  'text-anchor': matching('start|middle|end'),
  'letter-spacing': lengths(`normal|${LENGTH}(?<!%)`),
  'dominant-baseline': matching('auto|alphabetic|middle|central|text-after-edge'),
  'white-space': matching('normal|nowrap|pre'),
});

/** librsvg does not follow these, which is right only while they have the value that changes nothing. */
export const AT_REST = byName<Grammar>({
  'color-interpolation': matching('auto|sRGB'),
  clip: matching('auto'),
  'transform-box': matching('view-box'),
  'image-rendering': matching('optimizeSpeed'),
  'vector-effect': matching('none'),
  'transform-origin': matching('0(?:px|%)? 0(?:px|%)?'),
  'transform animation animation-name box-shadow border outline': matching('none|0'),
  'margin padding top left right bottom': matching('auto|0(?:px)?'),
  'background background-color': matching('none|transparent'),
});

export const TEXT_AT_REST = byName<Grammar>({
  // Charts ask for digits of equal width, which most fonts have anyway.
  'font-variant font-variant-numeric': matching('normal|tabular-nums'),
  'font-variant-ligatures font-variant-caps font-variant-position': matching('normal'),
  'font-variant-east-asian font-variant-alternates font-feature-settings font-variation-settings unicode-bidi':
    matching('normal'),
  'text-transform text-shadow text-decoration text-decoration-line font-size-adjust': matching('none'),
  'word-spacing baseline-shift alignment-baseline': matching('normal|auto|baseline|alphabetic|0(?:px|em)?'),
  'font-kerning': matching('auto|normal'),
  direction: matching('ltr'),
  'writing-mode': matching('lr|lr-tb|horizontal-tb'),
});

/** They change nothing in an image: they are for pointers, for the boxes of HTML, or for an editor. */
export const WITHOUT_EFFECT = names(`
  cursor pointer-events user-select touch-action transition will-change
  position z-index float flex flex-shrink vertical-align box-sizing max-width max-height
  line-height text-align text-indent text-orientation text-decoration-style text-decoration-color
  text-rendering color-rendering enable-background solid-color solid-opacity block-progression kerning
  shape-padding shape-margin shape-inside inline-size font-optical-sizing
`);

export const EDITOR_PREFIX =
  /^-(?:inkscape|moz|ms)-|^-webkit-(?:user-select|font-smoothing|tap-highlight-color)$/;

/** SVG 2 §6.6: the properties that a browser also reads from an attribute. It ignores any other. */
export const PRESENTATION_ATTRIBUTES = names(`
  alignment-baseline baseline-shift clip clip-path clip-rule color color-interpolation
  color-interpolation-filters direction display dominant-baseline fill fill-opacity fill-rule filter
  flood-color flood-opacity font-family font-size font-size-adjust font-stretch font-style font-variant
  font-weight image-rendering letter-spacing lighting-color marker-end marker-mid marker-start mask mask-type
  opacity overflow paint-order shape-rendering stop-color stop-opacity stroke stroke-dasharray
  stroke-dashoffset stroke-linecap stroke-linejoin stroke-miterlimit stroke-opacity stroke-width text-anchor
  text-decoration transform-origin unicode-bidi vector-effect visibility word-spacing writing-mode
`);
