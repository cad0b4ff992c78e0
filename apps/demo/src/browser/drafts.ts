import type { Kind, Sample } from '../api.js';
import { composerAlert, noteView } from './alerts.js';

const MOST_SET_ASIDE = 10;
/** Shorter lines, such as `</table>`, are in anybody's email. */
const DISTINCTIVE_LENGTH = 30;

/** The drafts of one tab, which the browser keeps: the one in the editor, and those that it replaced. */
export class Drafts {
  readonly #key: `draft:${Kind}`;

  constructor(readonly sample: Sample) {
    this.#key = `draft:${sample.kind}`;
  }

  get current(): Sample {
    return recall<Sample>(this.#key) ?? this.sample;
  }

  set current(draft: Sample) {
    remember(this.#key, this.#isSample(draft) ? undefined : draft);
  }

  get earlier(): Sample[] {
    return recall<Sample[]>(`earlier ${this.#key}`) ?? [];
  }

  /** Puts another draft in the editor, and sets this one aside. */
  replace(draft: Sample): void {
    this.#setAside([this.current, ...this.earlier]);
    this.current = draft;
  }

  /** The current draft goes to the end of the line, so that going back again and again visits them all. */
  goBack(): void {
    const [latest = this.current, ...rest] = this.earlier;
    this.#setAside([...rest, this.current]);
    this.current = latest;
  }

  /** Whether the source is the visitor's own, and no edit of the sample: they share few lines. */
  isOwn(source: string): boolean {
    if (this.sample.kind === 'react') return false;
    const [theirs, ours] = [distinctiveLines(source), distinctiveLines(this.sample.source)];
    const shared = [...theirs].filter((line) => ours.has(line));
    return shared.length <= Math.min(theirs.size, ours.size) / 2;
  }

  #setAside(drafts: readonly Sample[]): void {
    remember(
      `earlier ${this.#key}`,
      drafts.filter((draft) => !this.#isSample(draft)).slice(0, MOST_SET_ASIDE),
    );
  }

  #isSample({ subject, source }: Sample): boolean {
    return subject === this.sample.subject && source === this.sample.source;
  }
}

function distinctiveLines(source: string): Set<string> {
  const lines = source.split('\n').map((line) => line.trim());
  return new Set(lines.filter((line) => line.length >= DISTINCTIVE_LENGTH));
}

/** What this page has stored. It outlasts a storage that is full or turned off, and a second window's writes. */
const stored = new Map<string, unknown>();

export function recall<T>(key: string): T | undefined {
  try {
    if (!stored.has(key)) stored.set(key, JSON.parse(localStorage.getItem(key) ?? 'null'));
  } catch {
    // There is nothing to recall.
  }
  return (stored.get(key) ?? undefined) as T | undefined;
}

export function remember(key: string, value: unknown): void {
  stored.set(key, value);
  try {
    localStorage.setItem(key, JSON.stringify(value ?? null));
  } catch {
    composerAlert.clear();
    composerAlert.add(noteView('The browser has no room to keep this draft. Copy it before you reload.'));
  }
}
