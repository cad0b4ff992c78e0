import { groupBy } from '../../common/group.js';
import { Holds } from '../../css/sheet.js';
import { Edits } from '../../html/edits.js';
import type { Reference } from '../../references/reference.js';
import { isPlaceholder } from '../../template/tags.js';
import type { SheetText, UrlWriter } from '../url-writer.js';

/** How emails hide a font from Outlook, which the added markup is hidden from as well. */
const ON_ANY_SCREEN = /^@media\s+(?:only\s+)?(?:screen|all)$/i;

/**
 * No variable can stand for a font's cid, and Roundcube would drop the whole `<style>` for it. So the
 * `@font-face` moves to a block of its own. Gives the references that this settles.
 */
export function separateFonts(
  { sheet, edits, element }: SheetText,
  references: readonly Reference[],
  urls: UrlWriter,
): Reference[] {
  const { markup } = urls;
  const fonts = references.filter(({ role }) => role === 'font');
  if (!markup || !fonts.some((each) => urls.typeOf(each) === 'part')) return [];
  const hasOtherRules = [...sheet.rules()].some(
    ({ styleRule, declarations }) => styleRule && declarations.length > 0,
  );
  const mayNotApply = markup.styles.whenApplied(element) !== Holds.Always || isPlaceholder(sheet.css);
  if (mayNotApply || !hasOtherRules || !markup.hasPlace) return [];

  return [...groupBy(fonts, ({ rule }) => rule)].flatMap(([face, sources]) => {
    const types = sources.map((each) => urls.typeOf(each));
    const extent = sources[0].extent;
    const isEverywhere =
      face?.atName === 'font-face' && face.atRules.every((head) => ON_ANY_SCREEN.test(head));
    if (!extent || !isEverywhere || !types.includes('part') || types.includes('remove')) return [];
    const written = edits.source.slice(extent.start, extent.end);
    if (written.includes('<') || !written.endsWith('}')) return [];
    const copy = new Edits(edits.source);
    copy.remove({ start: 0, end: extent.start });
    copy.remove({ start: extent.end, end: edits.source.length });
    for (const source of sources) urls.write(copy, source);
    markup.fontFace(copy.toString());
    edits.remove(extent);
    return sources;
  });
}
