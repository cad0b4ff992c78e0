import { unescape as percentDecode } from 'node:querystring';
import { ancestorsOf, isMultipart, isRelated, type Part } from './read/part.js';

/** Where a URL leads. */
export interface Address {
  /** `location` is a URL that a part answers to by its Content-Location. */
  readonly kind: 'cid' | 'location' | 'data' | 'remote' | 'local';
  readonly target?: Part | undefined;
  /** The target shares a multipart/related with the HTML, which is where clients look. */
  readonly isInReach?: boolean;
  /** What a relative URL comes to, when its base is on the web. */
  readonly absolute?: string;
}

/** RFC 2557 §5: the base of a message that declares none. */
const THIS_MESSAGE = new URL('thismessage:/');
/** Each reference is resolved against the base, so a long one would cost its length many times over. */
const MAX_BASE_LENGTH = 4096;
const locations = new WeakMap<Part, URL>();

/** RFC 2557 §5: `<base href>`, then the part's own Content-Location, then that of the multipart around it. */
export function baseOf(part: Part | undefined, href?: string): URL {
  if (!part) return against(THIS_MESSAGE, href);
  const location = locations.get(part) ?? against(baseOf(part.parent), part.location);
  locations.set(part, location);
  return against(location, href);
}

function against(base: URL, url: string | undefined): URL {
  const absolute = url ? URL.parse(url, base.href) : undefined;
  return absolute && absolute.href.length <= MAX_BASE_LENGTH ? absolute : base;
}

/** The parts of a message, by the names that one HTML part can call them. */
export class Directory {
  readonly #byCid = new Map<string, Part>();
  readonly #byLocation = new Map<string, Part>();
  readonly #inReach: ReadonlySet<Part>;

  constructor(parts: readonly Part[], page?: Part) {
    // RFC 2557 §7: the HTML's own multipart/related comes first, then those around it.
    const around = page ? [...ancestorsOf(page)] : [];
    this.#inReach = new Set(around.filter(isRelated).flatMap(({ children }) => children));
    for (const part of [...this.#inReach, ...parts].reverse()) {
      if (isMultipart(part) || part === page) continue;
      if (part.cid) this.#byCid.set(part.cid, part);
      if (part.location) this.#byLocation.set(keyOf(baseOf(part)), part);
    }
  }

  find(url: string, base: URL): Address {
    if (/^data:/i.test(url)) return { kind: 'data' };
    if (/^cid:/i.test(url)) {
      // RFC 2392 §2: the URL is the percent-encoded Content-ID.
      const cid = url.slice(4);
      const names = [cid, percentDecode(cid), cid.replace(/#.*/s, '')];
      const target = names.map((name) => this.#byCid.get(name)).find(Boolean);
      return this.#address('cid', target ?? this.#byLocation.get(url));
    }
    const absolute = URL.parse(url, base.href);
    const target = absolute && /^[^#]/.test(url) && this.#byLocation.get(keyOf(absolute));
    if (target) return this.#address('location', target);
    if (url.startsWith('//')) return { kind: 'remote' };
    if (!absolute || !/^https?:$/.test(absolute.protocol)) return { kind: 'local' };
    return URL.canParse(url) ? { kind: 'remote' } : { kind: 'remote', absolute: absolute.href };
  }

  #address(kind: Address['kind'], target: Part | undefined): Address {
    return { kind, target, isInReach: target !== undefined && this.#inReach.has(target) };
  }
}

function keyOf({ href }: URL): string {
  return href.includes('#') ? href.slice(0, href.indexOf('#')) : href;
}
