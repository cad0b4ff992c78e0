import type { MailinlayError } from '../common/errors.js';
import { isRemote } from '../common/url.js';
import type { Kind } from '../load/kind.js';
import { Loader, type LoadSettings } from '../load/loader.js';
import type { Failed, Loaded, Outcome } from '../load/outcome.js';
import type { Base } from '../load/source.js';
import type { Reference } from '../references/reference.js';
import type { Mode } from '../rewrite/mode.js';
import type { Plan } from '../rewrite/plan.js';
import type { Resolution } from '../rewrite/resolution.js';
import type { DocumentBase } from './base.js';
import type { AdapterOptions } from './options.js';
import type { Report } from './report.js';

interface ResolverSettings extends LoadSettings, Pick<AdapterOptions, 'onError' | 'keepGoing'> {
  readonly mode: Mode;
}

/** Loads what the plans ask for, and applies the failure policy to what cannot be had. */
export class Resolver {
  /** What is to be written for each reference. */
  readonly resolutions = new Map<Reference, Resolution>();
  /** What each link or `@import` loaded, which the references in that sheet are relative to. */
  readonly sheets = new Map<Reference, Loaded>();
  readonly loader: Loader;

  constructor(
    private readonly base: DocumentBase,
    readonly report: Report,
    /** A failure in CSS that cannot apply stops nothing. */
    private readonly isUnused: (reference: Reference) => boolean,
    private readonly settings: ResolverSettings,
    private readonly signal: AbortSignal,
  ) {
    this.loader = new Loader(settings, signal);
  }

  /** Gives what was loaded, in source order. A fatal failure is thrown without waiting for the other downloads. */
  async load(plans: ReadonlyMap<Reference, Plan>): Promise<Map<Reference, Loaded>> {
    const outcomes = await this.#outcomesOf(plans);
    const loaded = new Map<Reference, Loaded>();
    for (const [reference, plan] of plans) {
      const arrived = outcomes.get(reference);
      // In source order, so that the same reference is the one too many however the downloads were timed.
      const outcome = arrived && this.loader.totalBytes.admit(arrived);
      if (outcome?.status === 'loaded') loaded.set(reference, outcome);
      else if (outcome?.status === 'failed') this.fail(reference, outcome);
      else if (outcome) this.#notLoaded(reference, outcome, plan.action === 'load' && plan.isPixel === true);
    }
    return loaded;
  }

  hasFile(url: string, sheet: Reference | undefined): boolean {
    return this.loader.hasFile(url, this.#baseOf({ sheet }));
  }

  /** It is a tracking pixel, which stays remote unless nothing may. */
  leavePixel(reference: Reference, outcome: Outcome): void {
    if (this.settings.mode === 'self-contained') this.resolutions.set(reference, { type: 'remove' });
    else this.leave(reference, outcome);
  }

  /** Throws, or else keeps or removes the reference with a warning. */
  fail(reference: Reference, outcome: Failed): void {
    this.#unlessFatal(reference, outcome);
    const isRemoved = this.settings.onError === 'remove';
    if (isRemoved) this.resolutions.set(reference, { type: 'remove' });
    else this.leave(reference, outcome);
    this.report.warn(reference, outcome.error, isRemoved ? 'Removed ' : 'Did not embed ');
  }

  /** The message cannot go out with this reference. Under `keepGoing` that is told, and not thrown. */
  refuse(reference: Reference, error: MailinlayError): void {
    if (!this.settings.keepGoing) throw this.report.error(reference, error);
    const fatal = { code: error.code, message: error.message, fatal: true };
    this.report.warn(reference, fatal, 'Cannot embed ');
  }

  /** It stays a URL, made absolute if it was relative to a base that the message will not have. */
  leave(reference: Reference, { remote }: Outcome): void {
    if (!remote || isRemote(reference.url) || (this.base.isDeclared && !reference.sheet)) return;
    // Credentials of the base were for us, not for the reader.
    const fragment = /#.*/s.exec(reference.url)?.[0] ?? '';
    const url = new URL(fragment, remote.origin + remote.pathname + remote.search).href;
    this.resolutions.set(reference, { type: 'absolute', url });
  }

  async #outcomesOf(plans: ReadonlyMap<Reference, Plan>): Promise<Map<Reference, Outcome>> {
    const outcomes = new Map<Reference, Outcome>();
    const awaited = new Map<Reference, Promise<Outcome>>();
    for (const [reference, plan] of plans) {
      const outcome =
        plan.action === 'load' &&
        this.loader.load(reference.url, kindOf(reference), plan.reach, this.#baseOf(reference));
      if (!outcome) this.resolutions.set(reference, { type: 'remove' });
      else if (outcome instanceof Promise) awaited.set(reference, outcome);
      // A limit that the whole HTML breaks says more than the first bad path in it.
      else
        outcomes.set(
          reference,
          this.loader.isOverCount(outcome) ? this.#unlessFatal(reference, outcome) : outcome,
        );
    }
    for (const [reference, outcome] of outcomes) this.#unlessFatal(reference, outcome);
    await Promise.all([
      this.loader.reportProgress(),
      ...[...awaited].map(async ([reference, outcome]) =>
        outcomes.set(reference, this.#unlessFatal(reference, await outcome)),
      ),
    ]);
    return outcomes;
  }

  #notLoaded(reference: Reference, outcome: Outcome, isPixel: boolean): void {
    if (isPixel) this.leavePixel(reference, outcome);
    else this.leave(reference, outcome);
    if (isPixel || this.settings.mode !== 'self-contained') return;
    const message =
      '"remote" does not allow it, so clients will show their remote-content banner. Allow it, or give it an alias.';
    this.report.warn(reference, { code: 'STILL_REMOTE', message }, 'Did not embed ');
  }

  #unlessFatal(reference: Reference, outcome: Outcome): Outcome {
    this.signal.throwIfAborted();
    if (outcome.status !== 'failed') return outcome;
    const { onError } = this.settings;
    const isFatal = onError ? onError === 'throw' : !this.#isRemoteFault(reference, outcome);
    if (isFatal && !this.isUnused(reference)) this.refuse(reference, outcome.error);
    return outcome;
  }

  /**
   * A local reference would arrive broken, but a remote one still works as a URL. A malformed web address,
   * or whatever a downloaded stylesheet holds, must not stop a send either.
   */
  #isRemoteFault(reference: Reference, { remote, error }: Failed): boolean {
    const isMalformed = isRemote(reference.url) && error.code === 'INVALID_URL';
    return remote !== undefined || isMalformed || this.#baseOf(reference).isDownloaded === true;
  }

  #baseOf({ sheet }: Pick<Reference, 'sheet'>): Base {
    return (sheet && this.sheets.get(sheet)?.base) ?? this.base;
  }
}

function kindOf({ role }: Reference): Kind {
  return role === 'font' || role === 'stylesheet' ? role : 'image';
}
