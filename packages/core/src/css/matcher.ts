import type { CheerioAPI } from 'cheerio/slim';
import { attributeValue, type Document, type Element } from '../html/document.js';
import type { Budget } from './budget.js';
import { Mirror } from './mirror.js';

let engine: CheerioAPI | undefined;

export class EngineNeeded extends Error {}

/**
 * Runs work that may match selectors. Most mail never needs cheerio, and importing it would double the
 * time of a first message. So the first work that does need it stops, and runs again once it is there.
 */
export async function withEngine<T>(work: () => T): Promise<T> {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EngineNeeded)) throw error;
    engine ??= (await import('cheerio/slim')).load('');
    return work();
  }
}

/** Its `tag`, `#id` and each `.class`. */
export function namesOf(element: Element): ReadonlySet<string> {
  const classes = attributeValue(element, 'class')?.match(/\S+/g) ?? [];
  const id = attributeValue(element, 'id');
  return new Set([element.name, ...classes.map((name) => `.${name}`), ...(id ? [`#${id}`] : [])]);
}

/** Matches selectors against the elements of one document. Use it inside `withEngine`. */
export class Matcher {
  readonly #names = new Map<Element, ReadonlySet<string>>();
  #mirror: Mirror | undefined;

  constructor(
    private readonly document: Document,
    private readonly budget: Budget,
    private readonly options: { readonly asWritten: boolean },
  ) {}

  namesOf(element: Element): ReadonlySet<string> {
    const names = this.#names.get(element) ?? namesOf(element);
    this.#names.set(element, names);
    return names;
  }

  hasNames(element: Element, names: readonly string[]): boolean {
    this.budget.spend(1 + names.length);
    const own = this.namesOf(element);
    return names.every((name) => own.has(name));
  }

  hasAncestors(element: Element, ancestors: readonly (readonly string[])[]): boolean {
    let found = 0;
    for (let above = element.parent; above && found < ancestors.length; above = above.parent)
      if (this.hasNames(above, ancestors[found] ?? [])) found++;
    return found === ancestors.length;
  }

  /** The elements that have all the names, and that match the selector if there is one. */
  select(elements: readonly Element[], names: readonly string[], selector: string | undefined): Element[] {
    const named = elements.filter((element) => this.hasNames(element, names));
    if (selector === undefined || named.length === 0) return named;
    if (!engine) throw new EngineNeeded();
    const $ = engine;
    // Our own parse keeps only the attributes that it reads, and a selector may ask for any.
    const attributesOf = (tag: string) => $(tag).attr() ?? {};
    this.#mirror ??= new Mirror(this.document, this.budget, { ...this.options, attributesOf });
    const mirror = this.#mirror;
    // One step of the engine may try every part of the selector.
    mirror.stepCost = 1 + (selector.length >> 5);
    this.budget.spend(selector.length);
    const nodes = $(named.map((element) => mirror.nodeOf(element)) as never);
    const matched = new Set<unknown>(nodes.filter(selector).toArray());
    return named.filter((element) => matched.has(mirror.nodeOf(element)));
  }
}
