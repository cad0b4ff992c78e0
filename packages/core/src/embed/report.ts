import { basename, join } from 'node:path';
import { MailinlayError, type Place, redact, type Warning } from '../common/errors.js';
import { type Position, positionsIn } from '../html/position.js';
import type { Loaded } from '../load/outcome.js';
import type { Reference } from '../references/reference.js';
import { isSurePlaceholder, Template } from '../template/tags.js';

/** A place in a file that a person wrote. */
export interface SourcePlace {
  /** Only for an included file: what a message calls it, and its absolute path. */
  readonly file?: { readonly name: string; readonly path: string } | undefined;
  readonly line: number;
  readonly column?: number;
}

/** What the HTML was compiled from, such as MJML. Its author never sees the HTML, so problems are told in its terms. */
export interface Origin {
  /** What a message says of a URL that no file has: "in MJML's output". */
  readonly elsewhere: string;
  /** A URL of the HTML, as it was written. */
  asWritten(url: string): string;
  /** Where a URL of the HTML is first written in each file that has it. */
  placesOf(url: string): readonly SourcePlace[];
}

/** A warning with what `check` gets besides, under `keepGoing`. */
export interface Fault extends Warning {
  /** It would have stopped the message. */
  readonly fatal?: boolean;
  /** Its place in a stylesheet or an include. `file` is an absolute path, or the URL of a download. */
  readonly source?: { readonly file: string; readonly line?: number; readonly column?: number };
}

interface ReportSettings {
  readonly origin?: Origin | undefined;
  readonly keepGoing?: boolean | undefined;
}

interface Problem {
  readonly reference: Reference;
  readonly lead: string;
  readonly warning: Fault;
}

/** Places problems where their author wrote them, and says each of them once. */
export class Report {
  readonly #problems = new Map<string, Problem>();
  readonly #sheets = new Map<Reference, { file: string; positionOf(offset: number): Position }>();
  readonly #positionOf: (offset: number) => Position;

  constructor(
    html: string,
    private readonly settings: ReportSettings = {},
  ) {
    this.#positionOf = positionsIn(html);
  }

  /** Makes a loaded stylesheet known, so that a fault can be placed in it. */
  addSheet(link: Reference, { path, base, remote }: Loaded, css: string): void {
    const folder = base.isDownloaded ? undefined : base.folders[0];
    const file = folder ? join(folder, basename(path)) : redact(remote?.href ?? link.url);
    this.#sheets.set(link, { file, positionOf: positionsIn(css) });
  }

  warn(given: Reference, warning: Fault | undefined, lead = ''): void {
    if (!warning) return;
    const reference = given.origin ?? given;
    const { url, start, sheet } = reference;
    // The same URL in two stylesheets may mean two files.
    const key = `${warning.code} ${sheet && this.#sheets.get(sheet)?.file} ${url.length > 2048 ? start : url}`;
    if (!this.#problems.has(key)) this.#problems.set(key, { reference, lead, warning });
  }

  error(reference: Reference, error: MailinlayError): MailinlayError {
    const problem = { reference: reference.origin ?? reference, lead: 'Cannot embed ', warning: error };
    const { code, message, ...place } = this.#told(problem, this.#placesOf(problem.reference)[0]);
    return new MailinlayError(code, message, { ...place, cause: error.cause });
  }

  warnings(): Warning[] {
    const problems = [...this.#problems.values()];
    problems.sort((a, b) => inHtml(a.reference).start - inHtml(b.reference).start);
    return problems.flatMap((problem) => {
      const [first, ...others] = this.#placesOf(problem.reference);
      return [first, ...(this.settings.keepGoing ? others : [])].map((place) => this.#told(problem, place));
    });
  }

  /** A reference as a warning names it: its URL, redacted, and where it is written. */
  placeOf(reference: Reference): Place & { readonly url: string } {
    const { file: _, ...position } = this.#placesOf(reference)[0] ?? {};
    return { url: this.#urlOf(reference), ...position };
  }

  #placesOf(reference: Reference): readonly SourcePlace[] {
    if (reference.origin === null) return [];
    const { url, start } = inHtml(reference);
    return this.settings.origin?.placesOf(url) ?? [this.#positionOf(start)];
  }

  #urlOf({ url }: Reference): string {
    return redactTemplate(this.settings.origin?.asWritten(url) ?? url);
  }

  #told({ reference, lead, warning }: Problem, place: SourcePlace | undefined): Fault {
    const { origin, keepGoing } = this.settings;
    const url = this.#urlOf(reference);
    const sheet = reference.sheet ? `in "${this.#urlOf(reference.sheet)}", from ` : '';
    const where = place ? inWords(place, !origin) : (origin?.elsewhere ?? 'in what "inlineCss" gave');
    const { file: _, ...position } = place ?? {};
    const source = keepGoing && (this.#placeInSheet(reference) ?? sourceOf(place));
    return {
      code: warning.code,
      message: `${lead}"${url}" (${sheet}${where}): ${warning.message}`,
      url,
      ...position,
      ...(warning.fatal && { fatal: true }),
      ...(source && { source }),
    };
  }

  #placeInSheet({ sheet, start }: Reference): Fault['source'] {
    const known = sheet && this.#sheets.get(sheet);
    return known && { file: known.file, ...known.positionOf(start) };
  }
}

/** The "#" of `{{#if}}` and the "?" of `a ? b : c` start no fragment or query, so two noncharacters stand in for them. */
function redactTemplate(url: string): string {
  if (!isSurePlaceholder(url)) return redact(url);
  const shielded = new Template(url).changedInTags((tag) =>
    tag.replaceAll('#', '\ufdd1').replace(/\?(?!\w+=)/g, '\ufdd2'),
  );
  return redact(shielded).replaceAll('\ufdd1', '#').replaceAll('\ufdd2', '?');
}

export function inWords({ file, line, column }: SourcePlace, withColumn = false): string {
  return `line ${line}${withColumn ? `, column ${column}` : ''}${file ? ` of ${file.name}` : ''}`;
}

export function sourceOf(place: SourcePlace | undefined): Fault['source'] {
  return place?.file && { ...place, file: place.file.path };
}

/** A reference in a loaded stylesheet is reported at the link or `@import` in the HTML. */
function inHtml(reference: Reference): Reference {
  return reference.sheet ? inHtml(reference.sheet) : reference;
}
