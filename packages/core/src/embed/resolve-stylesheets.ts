import { decodeCss } from '../css/syntax.js';
import { createAsset } from '../load/asset.js';
import type { Loaded } from '../load/outcome.js';
import { toPart } from '../load/part.js';
import { isLoadable, type Reference } from '../references/reference.js';
import type { Scanner } from '../references/scanner.js';
import { type Mode, planStylesheet } from '../rewrite/plan.js';
import type { Resolver } from './resolver.js';

const MAX_IMPORT_DEPTH = 16;

/** Loads the stylesheets, and those that they import. Gives the references in them. */
export async function resolveStylesheets(
  references: readonly Reference[],
  scanner: Scanner,
  resolver: Resolver,
  mode: Mode,
): Promise<Reference[]> {
  const levels: Reference[][] = [];
  const texts = new Map<string, string>();
  for (let links = linksIn(references); links.length > 0; links = linksIn(levels.at(-1) ?? [])) {
    const found: Reference[][] = [];
    for (const [link, loaded] of await resolver.load(
      new Map(links.map((each) => [each, planStylesheet(each, mode)])),
    )) {
      const css = await textOf(link, loaded, resolver, texts);
      if (css === undefined) continue;
      resolver.sheets.set(link, loaded);
      resolver.report.addSheet(link, loaded, css);
      const { sheet, references: inner } = scanner.inLoadedSheet(css, link);
      resolver.resolutions.set(link, {
        type: 'sheet',
        sheet,
        references: inner,
        source: loaded.asset,
        isRemote: loaded.base.isDownloaded === true,
        toPart: (text) => toPart(createAsset(Buffer.from(text)), loaded.path, loaded.remote),
      });
      found.push(inner);
    }
    levels.push(found.flat());
  }
  return levels.flat();
}

function linksIn(references: readonly Reference[]): Reference[] {
  return references.filter((reference) => reference.role === 'stylesheet' && isLoadable(reference));
}

/** Undefined for a sheet that is not to be written out. `texts` has those that already are, by cid. */
async function textOf(link: Reference, loaded: Loaded, resolver: Resolver, texts: Map<string, string>) {
  const { asset, charset } = loaded;
  if (isCircular(link, asset.cid, resolver))
    return void resolver.resolutions.set(link, { type: 'remove', reason: 'unused' });
  if (texts.has(asset.cid)) {
    const again = resolver.loader.totalBytes.admit(loaded, true);
    return again.status === 'failed' ? void resolver.fail(link, again) : texts.get(asset.cid);
  }
  const { text, warnings } = await decodeCss(asset.content, charset);
  resolver.report.warn(link, warnings[0]);
  texts.set(asset.cid, text);
  return text;
}

/** Browsers ignore an import of a sheet that is being imported already. A chain that never ends is cut too. */
function isCircular({ sheet }: Reference, cid: string, { sheets }: Resolver): boolean {
  for (let outer = sheet, depth = 1; outer; outer = outer.sheet, depth++) {
    if (depth >= MAX_IMPORT_DEPTH || sheets.get(outer)?.asset.cid === cid) return true;
  }
  return false;
}
