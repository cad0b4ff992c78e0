import { statements } from '../css/statements.js';
import { attributeValue, type Element, rawText } from '../html/document.js';
import { Edits, escapeValue } from '../html/edits.js';
import type { Reference } from '../references/reference.js';
import { separateFonts } from './repairs/roundcube-font.js';
import { liftCids } from './repairs/roundcube-style-block.js';
import { moveBackgrounds } from './repairs/thunderbird-background.js';
import type { Sheet } from './resolution.js';
import type { SheetText } from './sheet-text.js';
import { cssSafe, replaceUrl, type UrlWriter } from './url-writer.js';

const CONDITIONS = /^(layer(?:\([^()]*\))?(?![\w-]))?\s*(supports\((?:[^()]|\([^()]*\))*\))?\s*(.*)$/is;

/** A loaded stylesheet becomes a part in mode `all`, and otherwise a `<style>` in place of its `<link>`. */
export function rewriteLink(link: Reference, edits: Edits, urls: UrlWriter): void {
  const sheet = urls.resolutions.get(link);
  if (sheet?.type !== 'sheet') return;
  const { imports, rules } = rewriteSheet(sheet, { element: link.element, atRules: [] }, urls);
  if (urls.mode === 'all') {
    replaceUrl(edits, link, urls.use(sheet.toPart(imports + rules), link));
    return;
  }
  const media = attributeValue(link.element, 'media');
  const tag = media ? `<style media="${escapeValue(media, '"')}">` : '<style>';
  edits.replace(link.element, `${tag}${asStyleText(imports + rules, link.element)}</style>`);
}

/** An `@import` counts only before all rules, so those that stay go ahead of the first that is written out. */
export function rewriteStyle(
  style: Element,
  references: readonly Reference[],
  edits: Edits,
  urls: UrlWriter,
): void {
  const inlined = urls.mode === 'all' ? undefined : references.find((each) => urls.typeOf(each) === 'sheet');
  const from = inlined?.extent?.start;
  const { start, end } = rawText(style);
  const sheet = { css: edits.source.slice(start, end), start, edits, element: style, atRules: [] };
  const imports = rewriteCss(sheet, references, urls, from ?? Number.POSITIVE_INFINITY);
  if (from !== undefined) edits.insert(from, asStyleText(imports, style));
}

function rewriteSheet(
  { css, references }: Sheet,
  home: Pick<SheetText, 'element' | 'atRules'>,
  urls: UrlWriter,
  inherited = '',
): { imports: string; rules: string } {
  const edits = new Edits(css);
  const imports = rewriteCss({ ...home, css, start: 0, edits }, references, urls, 0, inherited);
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
  const moved = new Set(moveBackgrounds(references, edits, urls));
  const staying = references.filter((each) => !moved.has(each));
  const done = new Set([...moved, ...liftCids(sheet, staying, urls), ...separateFonts(sheet, staying, urls)]);
  let imports = '';
  const isRemovedFont = (each: Reference) => each.role === 'font' && urls.typeOf(each) === 'remove';
  const removedFontFaces = new Set(references.filter(isRemovedFont).map(({ extent }) => extent));
  for (const reference of references) {
    const { role, extent, element, conditions = '' } = reference;
    const resolution = urls.resolutions.get(reference);
    if (extent && removedFontFaces.has(extent)) {
      edits.remove(extent);
    } else if (resolution?.type === 'sheet' && urls.mode === 'all') {
      rewriteLink(reference, edits, urls);
    } else if (extent && resolution?.type === 'sheet') {
      const atRules = atRulesFor(conditions);
      const inner = rewriteSheet(
        resolution,
        { element, atRules: [...sheet.atRules, ...atRules] },
        urls,
        conditions || inherited,
      );
      imports += inner.imports;
      const rules = atRules.reduceRight((css, head) => `${head}{${css}}`, closed(inner.rules));
      edits.replace(extent, asStyleText(rules, element));
    } else if (extent && role === 'stylesheet' && extent.start >= liftFrom && resolution?.type !== 'remove') {
      const url = resolution?.type === 'absolute' ? resolution.url : undefined;
      const rule = url
        ? `@import url("${cssSafe(url)}") ${conditions}`
        : edits.source.slice(extent.start, extent.end);
      imports += `${`${rule.replace(/;$/, '').trimEnd()} ${conditions ? '' : inherited}`.trimEnd()};\n`;
      edits.remove(extent);
    } else if (!done.has(reference)) urls.write(edits, reference);
  }
  return imports;
}

/** The end of a file ends its comment and blocks. Written out, they would swallow the rules that follow. */
function closed(css: string): string {
  const ended =
    css.lastIndexOf('/*') > css.lastIndexOf('*/') && !/["')]/.test(css.slice(css.lastIndexOf('/*')))
      ? `${css}*/`
      : css;
  let depth = 0;
  for (const { terminator } of statements(ended))
    depth = Math.max(0, depth + (terminator === '{' ? 1 : terminator === '}' ? -1 : 0));
  return ended + '}'.repeat(depth);
}

/** CSS Cascade 5 §2: an import may name a layer, a feature and a medium. */
function atRulesFor(conditions: string): string[] {
  const [, layer, supports, media] = CONDITIONS.exec(conditions.slice(0, 1000)) ?? [];
  return [
    media && `@media ${media}`,
    supports && `@supports ${supports.slice('supports'.length)}`,
    layer && `@layer ${layer.slice('layer('.length, -1)}`,
  ].flatMap((head) => head || []);
}

/** CSS must not end the element, or the conditional comment, that it is written into. Both escapes mean the same to CSS. */
function asStyleText(css: string, { outlookOnly }: Element): string {
  const safe = css.replace(/<\/(?=style)/gi, '<\\/');
  return outlookOnly ? safe.replace(/(--!?)>/g, '$1\\>') : safe;
}
