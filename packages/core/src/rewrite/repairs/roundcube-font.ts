import { isConditional } from '../../css/cascade.js';
import { statements } from '../../css/statements.js';
import { styleRules } from '../../css/style-rules.js';
import type { Span } from '../../html/document.js';
import { Edits } from '../../html/edits.js';
import { isPlaceholder } from '../../references/placeholder.js';
import type { Reference } from '../../references/reference.js';
import type { SheetText } from '../sheet-text.js';
import type { UrlWriter } from '../url-writer.js';

/** How emails hide a font from Outlook, which the added markup is hidden from as well. */
const ON_ANY_SCREEN = /^@media\s+(?:only\s+)?(?:screen|all)\s*$/i;

/**
 * No variable can stand for a font's cid, and Roundcube would drop the whole `<style>` for it. So the
 * `@font-face` moves to a block of its own. Gives the references that this settles.
 */
export function separateFonts(
  sheet: SheetText,
  references: readonly Reference[],
  urls: UrlWriter,
): Reference[] {
  const { markup } = urls;
  const fonts = references.filter(({ role }) => role === 'font');
  if (!markup || !fonts.some((each) => urls.typeOf(each) === 'part')) return [];
  const { css, edits, element, atRules } = sheet;
  const mayNotApply = atRules.length > 0 || isConditional(element) || markup.isInBranch(element.start);
  if (mayNotApply || isPlaceholder(css) || styleRules(sheet).next().done || !markup.hasPlace) return [];

  const faces = new Map<Span | undefined, Reference[]>();
  for (const font of fonts) if (!faces.get(font.extent)?.push(font)) faces.set(font.extent, [font]);
  const starts = unconditionalStarts(css);
  return [...faces].flatMap(([face, sources]) => {
    const types = sources.map((each) => urls.typeOf(each));
    if (!face || !starts.has(face.start - sheet.start) || !types.includes('part') || types.includes('remove'))
      return [];
    const written = edits.source.slice(face.start, face.end);
    if (written.includes('<') || !written.endsWith('}')) return [];
    const copy = new Edits(edits.source);
    copy.remove({ start: 0, end: face.start });
    copy.remove({ start: face.end, end: edits.source.length });
    for (const source of sources) urls.write(copy, source);
    markup.fontFace(copy.toString());
    edits.remove(face);
    return sources;
  });
}

/** Where the blocks start that apply on every screen. */
function unconditionalStarts(css: string): Set<number> {
  const starts = new Set<number>();
  const applies: boolean[] = [];
  for (const { start, text, terminator } of statements(css)) {
    if (terminator === '}') applies.pop();
    if (terminator !== '{') continue;
    const isUnconditional = applies.at(-1) ?? true;
    if (isUnconditional) starts.add(start);
    applies.push(isUnconditional && ON_ANY_SCREEN.test(text));
  }
  return starts;
}
