import { STEPS } from '../common/work-budget.js';
import { atRulesOfImport, type Sheet } from '../css/sheet.js';
import { hasTag } from '../css/syntax.js';
import { attributeValue, type Element, rawText } from '../html/document.js';
import { Edits } from '../html/edits.js';
import type { Reference } from '../references/reference.js';
import { styleTag } from './added-markup.js';
import { separateFonts } from './repairs/font.js';
import { moveToElements } from './repairs/rule-background.js';
import { moveToVariables } from './repairs/rule-variable.js';
import type { LoadedSheet } from './resolution.js';
import { cssSafe, NEW_BLOCK, replaceUrl, type SheetText, type UrlWriter } from './url-writer.js';

/** As in `@media print{#top{`, which would start a comment in Nunjucks and Twig. */
const BRACE_BEFORE_ID = /(?<!\{)\{(?=#[\w-][^{}]*\{)/g;

/** A loaded stylesheet becomes a part in mode `all`, and otherwise a `<style>` in place of its `<link>`. */
export function rewriteLink(link: Reference, edits: Edits, urls: UrlWriter, withMediaRule = false): void {
  const sheet = urls.resolutions.get(link);
  if (sheet?.type !== 'sheet') return;
  const { imports, rules } = rewriteSheet(sheet, link.element, urls);
  if (urls.mode === 'all') {
    replaceUrl(edits, link, urls.use(sheet.toPart(imports + rules), link));
    return;
  }
  const media = attributeValue(link.element, 'media');
  const css =
    imports + (withMediaRule && media ? `@media ${media}{${rules}${closerOf(sheet.sheet)}}` : rules);
  edits.replace(link.element, `${styleTag(media)}${asStyleText(css, link.element)}</style>`);
}

/** An `@import` counts only before all rules, so those that stay go ahead of the first that is written out. */
export function rewriteStyle(
  style: Element,
  sheet: Sheet,
  references: readonly Reference[],
  edits: Edits,
  urls: UrlWriter,
): void {
  const inlined = urls.mode === 'all' ? undefined : references.find((each) => urls.typeOf(each) === 'sheet');
  const from = inlined?.extent?.start;
  const text = {
    sheet,
    start: rawText(style).start,
    edits,
    element: style,
    escape: (css: string) => asStyleText(css, style),
  };
  const imports = rewriteCss(text, references, urls, from ?? Number.POSITIVE_INFINITY);
  if (from !== undefined) edits.insert(from, asStyleText(imports, style));
}

function rewriteSheet(
  { sheet, references }: LoadedSheet,
  element: Element,
  urls: UrlWriter,
  inherited = '',
): { imports: string; rules: string } {
  const edits = new Edits(sheet.css);
  const imports = rewriteCss(
    { sheet, element, start: 0, edits, escape: (css) => css },
    references,
    urls,
    0,
    inherited,
  );
  return { imports, rules: edits.toString() };
}

/** Cuts out the imports that stay, from the offset `liftFrom` on, and gives them for the caller to place. */
function rewriteCss(
  sheet: SheetText,
  references: readonly Reference[],
  urls: UrlWriter,
  liftFrom: number,
  inherited = '',
): string {
  const { edits } = sheet;
  const done = new Set([...repairImages(sheet, references, urls), ...separateFonts(sheet, references, urls)]);
  let imports = '';
  const isRemovedFont = (each: Reference) => each.role === 'font' && urls.typeOf(each) === 'remove';
  const removedFontFaces = new Set(references.filter(isRemovedFont).map(({ extent }) => extent?.start));
  for (const reference of references) {
    const { role, extent, element, conditions = '' } = reference;
    const resolution = urls.resolutions.get(reference);
    if (extent && role === 'font' && removedFontFaces.has(extent.start)) {
      edits.remove(extent);
      urls.drop([reference]);
    } else if (resolution?.type === 'sheet' && urls.mode === 'all') {
      rewriteLink(reference, edits, urls);
    } else if (extent && resolution?.type === 'sheet') {
      const inner = rewriteSheet(resolution, element, urls, conditions || inherited);
      imports += inner.imports;
      const rules = atRulesOfImport(conditions).reduceRight(
        (css, head) => `${head}{${css}}`,
        inner.rules + closerOf(resolution.sheet),
      );
      edits.replace(extent, sheet.escape(rules));
    } else if (extent && role === 'stylesheet' && extent.start >= liftFrom && resolution?.type !== 'remove') {
      sheet.sheet.budget.spendOnReading(STEPS.character * inherited.length);
      const url = resolution?.type === 'link' ? resolution.url : undefined;
      const rule = url
        ? `@import url("${cssSafe(url)}") ${conditions}`
        : edits.source.slice(extent.start, extent.end);
      imports += `${`${rule.replace(/;$/, '').trimEnd()} ${conditions ? '' : inherited}`.trimEnd()};\n`;
      edits.remove(extent);
    } else if (!done.has(reference)) urls.write(edits, reference);
  }
  return imports;
}

/** Takes the cids out of the rules of a sheet. Gives the references that this settles. */
function repairImages(text: SheetText, references: readonly Reference[], urls: UrlWriter): Reference[] {
  const { markup } = urls;
  // What we add elsewhere would stay, and keep the part in the message, when a template drops the rule.
  if (!markup || text.element.outlookOnly || markup.styles.document.template.isInBranch(text.element.start))
    return [];
  return urls.embeddedByDeclaration(references).flatMap(({ declaration, embedded }) => {
    const rule = embedded[0]?.reference.rule;
    if (!rule?.styleRule || !declaration.property || declaration.isInBranch || hasTag(declaration.text))
      return [];
    const image = { declaration, rule, embedded };
    const isMoved = moveToElements(image, text, urls, markup) || moveToVariables(image, text, urls, markup);
    return isMoved ? embedded.map(({ reference }) => reference) : [];
  });
}

/** The end of a file ends its comment and blocks. Written out, they would swallow the rules that follow. */
function closerOf({ css, unclosed }: Sheet): string {
  const comment = css.lastIndexOf('/*');
  const isInComment = comment > css.lastIndexOf('*/') && !/["')]/.test(css.slice(comment));
  return (isInComment ? '*/' : '') + '}'.repeat(unclosed);
}

/** CSS must not end the element, or the conditional comment, that it is written into. Both escapes mean the same to CSS. */
function asStyleText(css: string, element: Element): string {
  const safe = css.replace(/<\/(?=style)/gi, '<\\/').replace(BRACE_BEFORE_ID, '{ ');
  if (element.outlookOnly) return safe.replace(/(--!?)>/g, '$1\\>');
  return safe.replaceAll(NEW_BLOCK, () => `</style>${styleTag(attributeValue(element, 'media'))}`);
}
