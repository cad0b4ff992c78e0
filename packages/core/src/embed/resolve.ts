import { imageFormatWarning } from '../common/client-warnings.js';
import type { InlinePart } from '../common/email.js';
import { decodeCss } from '../html/decode.js';
import { type Asset, createAsset } from '../load/asset.js';
import { failed, type Loaded, type Outcome, type Wish } from '../load/fetcher.js';
import { applyTransform } from '../load/hooks.js';
import { inParallel, isFatal, Loader } from '../load/loader.js';
import { toPart } from '../load/part.js';
import { type Base, isRemote } from '../load/source.js';
import type { Settings } from './options.js';
import { type Plan, planStylesheet } from '../rewrite/plan.js';
import type { Resolution, Sheet } from '../rewrite/resolution.js';
import { isConditional, type Stylesheet } from '../css/cascade.js';
import { widestDisplay } from '../references/display-size.js';
import { isLoadable, type Reference, type Scanner } from '../references/scanner.js';
import type { Report } from './report.js';

type LoadPlan = Extract<Plan, { action: 'load' }>;

interface Attempt {
  readonly reference: Reference;
  readonly plan: LoadPlan;
  outcome: Outcome;
}

export interface DocumentBase extends Base {
  /** The URL comes from a `<base href>`, which stays in the message. */
  readonly isDeclared: boolean;
}

const MAX_IMPORT_DEPTH = 16;

/** Carries plans out: loads each reference, and settles what becomes of it under the failure policy. */
export class Resolver {
  readonly resolutions = new Map<Reference, Resolution>();
  readonly #sheets = new Map<Reference, Loaded>();
  readonly #sheetTexts = new Map<Asset['cid'], string>();
  readonly #parts = new Map<Asset['cid'], InlinePart>();
  readonly #loader: Loader;

  constructor(
    private readonly base: DocumentBase,
    private readonly report: Report,
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {
    this.#loader = new Loader(settings, signal);
  }

  /** Loads the stylesheets, and those that they import. Gives them, and the references in them. */
  async stylesheets(references: readonly Reference[], scanner: Scanner) {
    const sheets: Stylesheet[] = [];
    const levels: Reference[][] = [];
    for (let level = references; level.length > 0; level = levels.at(-1) ?? []) {
      const links = level.filter((reference) => reference.role === 'stylesheet' && isLoadable(reference));
      const attempts = await this.#attempt(
        new Map(links.map((link) => [link, planStylesheet(link, this.settings)])),
      );
      const found: (readonly Reference[])[] = [];
      for (const attempt of attempts) {
        const sheet = await this.#stylesheet(attempt, scanner);
        if (!sheet) continue;
        this.resolutions.set(attempt.reference, sheet);
        sheets.push({ css: sheet.css, isConditional: hasConditions(attempt.reference) });
        found.push(sheet.references);
      }
      levels.push(found.flat());
    }
    return { sheets, found: levels.flat() };
  }

  async #stylesheet({ reference, plan, outcome }: Attempt, scanner: Scanner): Promise<Sheet | undefined> {
    if (outcome.status === 'loaded' && this.#isCircular(reference, outcome)) {
      this.resolutions.set(reference, { type: 'remove' });
      return undefined;
    }
    const known = outcome.status === 'loaded' ? this.#sheetTexts.get(outcome.asset.cid) : undefined;
    const loaded = this.#settle({ reference, plan, outcome: known ? this.#loader.repeat(outcome) : outcome });
    if (!loaded) return undefined;
    const css = known ?? (await this.#decodeSheet(reference, loaded));
    this.#sheetTexts.set(loaded.asset.cid, css);
    this.#sheets.set(reference, loaded);
    return {
      type: 'sheet',
      css,
      references: scanner.inSheet(css, reference),
      toPart: (text) => toPart(createAsset(Buffer.from(text)), loaded.path, outcome.remote),
    };
  }

  async images(plans: ReadonlyMap<Reference, Plan>): Promise<void> {
    const { mode } = this.settings;
    const attempts = await this.#attempt(plans);
    await this.#transform(attempts);
    for (const attempt of attempts) {
      const { reference, plan, outcome } = attempt;
      const loaded = this.#settle(attempt);
      if (!loaded) continue;
      const contentType = reference.role === 'font' ? '' : (loaded.asset.type?.contentType ?? '');
      const isSvg = contentType === 'image/svg+xml';
      // More clients show a remote SVG than an embedded one.
      if (isSvg && mode === 'compatible' && outcome.remote) this.#leave(attempt);
      else {
        if (!isSvg || mode !== 'all') this.report.warn(reference, imageFormatWarning(contentType));
        const part = this.#parts.get(loaded.asset.cid) ?? toPart(loaded.asset, loaded.path, outcome.remote);
        this.#parts.set(part.cid, part);
        this.resolutions.set(reference, { type: 'part', part, extraction: plan.extraction });
      }
    }
  }

  async #attempt(plans: ReadonlyMap<Reference, Plan>): Promise<Attempt[]> {
    const wanted: [Reference, LoadPlan][] = [];
    for (const [reference, plan] of plans) {
      if (plan.action === 'load') wanted.push([reference, plan]);
      else this.resolutions.set(reference, { type: 'remove' });
    }
    if (wanted.length === 0) return [];
    const outcomes = await this.#loader.loadAll(
      wanted.map(([{ url, role, sheet }, { reach }]): Wish => {
        const kind = role === 'font' || role === 'stylesheet' ? role : 'image';
        return { url, kind, reach, base: (sheet && this.#sheets.get(sheet)?.base) ?? this.base };
      }),
    );
    const attempts = wanted.map(([reference, plan], index) => ({
      reference,
      plan,
      outcome: outcomes[index] as Outcome,
    }));
    for (const attempt of attempts) this.#throwIfFatal(attempt);
    return attempts;
  }

  /** Equal bytes are transformed once, for the widest of all their uses. */
  async #transform(attempts: readonly Attempt[]): Promise<void> {
    if (!this.settings.transform) return;
    const groups = new Map<string, { asset: Asset; uses: Attempt[] }>();
    for (const attempt of attempts) {
      if (attempt.outcome.status !== 'loaded' || attempt.reference.role === 'font') continue;
      const { asset } = attempt.outcome;
      if (!groups.has(asset.cid)) groups.set(asset.cid, { asset, uses: [] });
      groups.get(asset.cid)?.uses.push(attempt);
    }
    await inParallel([...groups.values()], async ({ asset, uses }) => {
      // One reference speaks for all in its attribute, which would otherwise be read again for each.
      const byAttribute = new Map(uses.map(({ reference }) => [reference.attribute, reference]));
      const shown = widestDisplay([...byAttribute.values()], asset.type?.extension === 'svg');
      try {
        const changed = await applyTransform(asset, shown, this.settings, this.signal);
        for (const use of uses) use.outcome = { ...(use.outcome as Loaded), asset: changed };
      } catch (error) {
        this.signal.throwIfAborted();
        for (const use of uses) use.outcome = failed(error, use.outcome.remote);
      }
    });
  }

  /** Gives what was loaded, or else records what happens instead. */
  #settle(attempt: Attempt): Loaded | undefined {
    const { reference, outcome, plan } = attempt;
    const { mode, onError } = this.settings;
    if (outcome.status === 'loaded') return outcome;
    this.#throwIfFatal(attempt);
    const isRemoved =
      outcome.status === 'failed' ? onError === 'remove' : plan.isPixel && mode === 'self-contained';
    if (isRemoved) this.resolutions.set(reference, { type: 'remove' });
    else this.#leave(attempt);
    if (outcome.status === 'failed')
      this.report.warn(reference, outcome.error, isRemoved ? 'Removed ' : 'Did not embed ');
    else if (mode === 'self-contained' && !isRemoved) {
      const message =
        '"remote" does not allow it, so clients will show their remote-content banner. Allow it, or give it an alias.';
      this.report.warn(reference, { code: 'STILL_REMOTE', message }, 'Did not embed ');
    }
    return undefined;
  }

  #leave({ reference, outcome: { remote } }: Attempt): void {
    if (!remote || isRemote(reference.url) || (this.base.isDeclared && !reference.sheet)) return;
    // Credentials of the base were for us, not for the reader.
    const fragment = /#.*/s.exec(reference.url)?.[0] ?? '';
    this.resolutions.set(reference, {
      type: 'absolute',
      url: new URL(fragment, remote.origin + remote.pathname + remote.search).href,
    });
  }

  #throwIfFatal({ reference, outcome }: Attempt): void {
    this.signal.throwIfAborted();
    if (outcome.status === 'failed' && isFatal(outcome, this.settings))
      throw this.report.error(reference, outcome.error);
  }

  /** Browsers ignore an import of a sheet that is being imported already. A chain that never ends is cut too. */
  #isCircular({ sheet }: Reference, { asset }: Loaded): boolean {
    for (let outer = sheet, depth = 1; outer; outer = outer.sheet, depth++) {
      if (depth >= MAX_IMPORT_DEPTH || this.#sheets.get(outer)?.asset.cid === asset.cid) return true;
    }
    return false;
  }

  async #decodeSheet(reference: Reference, { asset, charset }: Loaded): Promise<string> {
    const { text, warnings } = await decodeCss(asset.content, charset);
    this.report.warn(reference, warnings[0]);
    return text;
  }
}

function hasConditions({ conditions, element, sheet }: Reference): boolean {
  return Boolean(conditions) || (sheet ? hasConditions(sheet) : isConditional(element));
}
