import type { MailinlayError } from '../common/errors.js';
import { isHttp, isRemote } from '../common/url.js';
import { NOT_HOSTED, whyNotHosted } from '../load/hosted.js';
import type { Kind } from '../load/kind.js';
import { Loader, type LoadSettings } from '../load/loader.js';
import type { Failed, Loaded, Outcome } from '../load/outcome.js';
import type { Base } from '../load/source.js';
import type { Reference } from '../references/reference.js';
import type { LoadPlan, Mode, Plan } from '../rewrite/plan.js';
import type { Reason, Resolution, Weighed } from '../rewrite/resolution.js';
import type { AdapterOptions } from './options.js';
import type { Report } from './report.js';

interface ResolverSettings extends LoadSettings, Pick<AdapterOptions, 'onError' | 'keepGoing'> {
  readonly mode: Mode;
}

export interface DocumentBase extends Base {
  /** The URL comes from a `<base href>` that a template fills in, so nothing can be made absolute with it. */
  readonly hasTags?: boolean;
}

const STILL_REMOTE = {
  code: 'STILL_REMOTE',
  message:
    '"remote" does not allow it, so clients will show their remote-content banner. Allow it, or give it an alias.',
};

/** It starts with a folder, so whatever a template fills in, it is a relative path. */
const PLAIN_PATH = /^(?:[\w.-]+\/|\/(?!\/))/;

/** Loads what the plans ask for, and applies the failure policy to what cannot be had. */
export class Resolver {
  /** What is to be written for each reference. */
  readonly resolutions = new Map<Reference, Resolution>();
  /** What each link or `@import` loaded, which the references in that sheet are relative to. */
  readonly sheets = new Map<Reference, Loaded>();
  readonly loader: Loader;

  constructor(
    readonly base: DocumentBase,
    readonly report: Report,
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
      if (plan.action !== 'load') {
        if (plan.action === 'leave') this.leave(reference, plan.reason);
        else this.resolutions.set(reference, { type: 'remove', reason: plan.reason });
        continue;
      }
      // In source order, so that the same reference is the one too many however the downloads were timed.
      const outcome = this.loader.totalBytes.admit(outcomes.get(reference) as Outcome);
      if (outcome.status === 'loaded') loaded.set(reference, outcome);
      else if (outcome.status === 'failed') this.fail(reference, outcome, plan);
      else this.#notLoaded(reference, plan, outcome.remote);
    }
    return loaded;
  }

  /** The URL and the base to load it by. After `inlineCss`, those of the stylesheet that it came from. */
  sourceOf(reference: Pick<Reference, 'url' | 'sheet' | 'origin'>): { url: string; base: Base } {
    const { url, sheet } = reference.origin ?? reference;
    return { url, base: (sheet && this.sheets.get(sheet)?.base) ?? this.base };
  }

  /** Throws, or else keeps or removes the reference with a warning. */
  fail(reference: Reference, outcome: Failed, plan?: LoadPlan): void {
    this.#unlessFatal(reference, outcome, plan);
    const isIgnored = plan?.onFailure === 'ignore';
    const isRemoved = this.settings.onError === 'remove' && !isIgnored;
    const reason = outcome.error.code as Reason;
    if (isRemoved) this.resolutions.set(reference, { type: 'remove', reason });
    else this.leave(reference, reason);
    if (!isIgnored) this.report.warn(reference, outcome.error, isRemoved ? 'Removed ' : 'Did not embed ');
  }

  /** It stays a URL, which is made to work from an inbox. */
  leave(reference: Reference, reason: Reason, weighed?: Weighed, address?: URL): void {
    const url = address && !isRemote(reference.url) ? address.href : this.#absolute(reference, reason);
    this.resolutions.set(reference, { type: 'link', reason, url, weighed });
  }

  /** A path that a template fills in gets the base URL in front, unless a later pass may still find it as a file. */
  leavePlaceholder(reference: Reference, isOptedOut: boolean): void {
    const { url: base, folders, hasTags } = this.base;
    const { url, sheet } = reference;
    const isLink = (isOptedOut || folders.length === 0) && !sheet && !hasTags && PLAIN_PATH.test(url);
    if (isLink && base && isHttp(base)) {
      const folder = url.startsWith('/') ? '' : base.pathname.replace(/[^/]*$/, '');
      this.resolutions.set(reference, {
        type: 'link',
        reason: 'placeholder',
        url: base.origin + folder + url,
      });
    } else this.leave(reference, 'placeholder');
  }

  /** A tracking pixel stays remote, unless nothing may. */
  leavePixel(reference: Reference): void {
    if (this.settings.mode !== 'self-contained') this.leave(reference, 'tracking-pixel');
    else this.resolutions.set(reference, { type: 'remove', reason: 'tracking-pixel' });
  }

  /** For a URL that stays though the sender did not ask for that. */
  warnOfStaying(reference: Reference, why: keyof typeof NOT_HOSTED | undefined, cure: string): void {
    const message =
      why && `${NOT_HOSTED[why]}, so readers may not get it. ${cure}, or use a public URL that lasts.`;
    if (message) this.report.warn(reference, { code: 'NOT_HOSTED', message }, 'Did not embed ');
  }

  #absolute(reference: Reference, reason: Reason): string | undefined {
    if (reference.url.startsWith('//')) return `https:${reference.url}`;
    const { url, base } = this.sourceOf(reference);
    const isMadeAbsolute =
      base.url && !isRemote(reference.url) && reason !== 'unused' && reason !== 'placeholder';
    if (!isMadeAbsolute || (base === this.base && this.base.hasTags)) return undefined;
    const absolute = URL.parse(url, base.url?.href);
    // Credentials of the base were for us, not for the reader.
    return absolute && isHttp(absolute)
      ? absolute.origin + absolute.pathname + absolute.search + absolute.hash
      : undefined;
  }

  async #outcomesOf(plans: ReadonlyMap<Reference, Plan>): Promise<Map<Reference, Outcome>> {
    const outcomes = new Map<Reference, Outcome>();
    const awaited = new Map<Reference, Promise<Outcome>>();
    const checked = (reference: Reference, outcome: Outcome) =>
      this.#unlessFatal(reference, outcome, plans.get(reference) as LoadPlan);
    for (const [reference, plan] of plans) {
      if (plan.action !== 'load') continue;
      const { url, base } = this.sourceOf(reference);
      const outcome = this.loader.load(url, kindOf(reference), plan.reach, base);
      if (outcome instanceof Promise) awaited.set(reference, outcome);
      // A limit that the whole HTML breaks says more than the first bad path in it.
      else outcomes.set(reference, this.loader.isOverCount(outcome) ? checked(reference, outcome) : outcome);
    }
    for (const [reference, outcome] of outcomes) checked(reference, outcome);
    await Promise.all([
      this.loader.reportProgress(),
      ...[...awaited].map(async ([reference, outcome]) =>
        outcomes.set(reference, checked(reference, await outcome)),
      ),
    ]);
    return outcomes;
  }

  #notLoaded(reference: Reference, { reach, isPixel, onFailure }: LoadPlan, remote: URL | undefined): void {
    if (isPixel) {
      this.leavePixel(reference);
      return;
    }
    const why = remote && whyNotHosted(remote, this.settings);
    const wasRefused = reach === 'anywhere' || (reach === 'unless-hosted' && why);
    this.leave(reference, wasRefused ? 'not-allowed' : remote && !why ? 'hosted' : 'mode');
    if (onFailure === 'ignore') return;
    if (this.settings.mode === 'self-contained') this.report.warn(reference, STILL_REMOTE, 'Did not embed ');
    // A `fetch` that was never asked says nothing about this URL.
    else if (why !== 'fetch')
      this.warnOfStaying(reference, why, wasRefused ? 'Let "remote" allow it' : 'Give it data-embed="true"');
  }

  #unlessFatal(reference: Reference, outcome: Outcome, plan: LoadPlan | undefined): Outcome {
    this.signal.throwIfAborted();
    if (outcome.status !== 'failed' || plan?.onFailure) return outcome;
    const { onError } = this.settings;
    if (onError ? onError === 'throw' : !this.#isRemoteFault(reference, outcome))
      this.#refuse(reference, outcome.error);
    return outcome;
  }

  /** The message cannot go out with this reference. Under `keepGoing` that is told, and not thrown. */
  #refuse(reference: Reference, error: MailinlayError): void {
    if (!this.settings.keepGoing) throw this.report.error(reference, error);
    this.report.warn(reference, { code: error.code, message: error.message, fatal: true }, 'Cannot embed ');
  }

  /**
   * A local reference would arrive broken, but a remote one still works as a URL. A malformed web address,
   * or whatever a downloaded stylesheet holds, must not stop a send either.
   */
  #isRemoteFault(reference: Reference, { remote, error }: Failed): boolean {
    const isMalformed = isRemote(reference.url) && error.code === 'INVALID_URL';
    return remote !== undefined || isMalformed || this.sourceOf(reference).base.isDownloaded === true;
  }
}

function kindOf({ role }: Reference): Kind {
  return role === 'font' || role === 'stylesheet' ? role : 'image';
}
