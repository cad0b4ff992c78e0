import { escapeUTF8 } from 'entities/escape';
import { Parser } from 'htmlparser2';

/** HTML reads these names in any letter case, and XML in only one (HTML §13.2.6.1, §13.2.6.5). */
const CAMEL_CASE = new Map(
  `baseFrequency clipPath clipPathUnits diffuseConstant edgeMode feBlend feColorMatrix feComponentTransfer
  feComposite feConvolveMatrix feDiffuseLighting feDisplacementMap feDistantLight feDropShadow feFlood feFuncA
  feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge feMergeNode feMorphology feOffset fePointLight
  feSpecularLighting feSpotLight feTile feTurbulence filterUnits gradientTransform gradientUnits kernelMatrix
  kernelUnitLength lengthAdjust limitingConeAngle linearGradient markerHeight markerUnits markerWidth
  maskContentUnits maskUnits numOctaves pathLength patternContentUnits patternTransform patternUnits pointsAtX
  pointsAtY pointsAtZ preserveAlpha preserveAspectRatio primitiveUnits radialGradient refX refY
  requiredExtensions specularConstant specularExponent spreadMethod startOffset stdDeviation stitchTiles
  surfaceScale systemLanguage tableValues targetX targetY textLength textPath viewBox xChannelSelector
  yChannelSelector animateMotion animateTransform`
    .split(/\s+/)
    .map((name) => [name.toLowerCase(), name]),
);
const NAMESPACES = ' xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';
/** Editors' own prefixes mean nothing to a browser, and XML would want each declared. */
const KNOWN_NAME = /^(?!xmlns$)(?:xlink:|xml:)?[a-z][\w.-]*$/;

/** Writes an `<svg>` of an HTML page as a file of its own. `root` replaces attributes of the outer element. */
export function svgDocument(source: string, root: Readonly<Record<string, string>>): string {
  let xml = '';
  const inXml = (name: string) =>
    CAMEL_CASE.get(name.toLowerCase()) ?? name.toLowerCase().replace(/[^\w-]/g, '-');
  new Parser(
    {
      onopentag(name, given) {
        const attributes = Object.entries(xml ? given : { ...given, ...root })
          .filter(([key]) => KNOWN_NAME.test(key))
          .map(([key, value]) => ` ${CAMEL_CASE.get(key) ?? key}="${escapeUTF8(value)}"`);
        xml += `<${inXml(name)}${xml ? '' : NAMESPACES}${attributes.join('')}>`;
      },
      ontext(text) {
        xml += escapeUTF8(text);
      },
      onclosetag(name) {
        xml += `</${inXml(name)}>`;
      },
    },
    { recognizeCDATA: true },
  ).end(source);
  return xml;
}
