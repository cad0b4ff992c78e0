export interface Relatable {
  readonly cid?: string | undefined;
  readonly contentType?: string | undefined;
  readonly content?: unknown;
}

const CID_URL = /cid:([^\s"'<>()&,]*(?:&amp;[^\s"'<>()&,]*)?)/gi;
const OPENS_A_REFERENCE =
  /(?:\b(?:src|srcset|href|background|poster)\s*=\s*["']?|url\(\s*(?:["']|&#?\w+;)?)\s*$/i;

/** A Content-ID without its angle brackets. */
export function bareCid(cid: string): string {
  return cid.replace(/^<(.*)>$/s, '$1');
}

/**
 * Sorts attachments into those that the HTML uses, directly or through a stylesheet part, and the
 * others. `missing` lists the references that no attachment answers.
 */
export function relate<Part extends Relatable>(html: string, attachments: readonly Part[]) {
  const byCid = new Map<string, Part[]>();
  for (const part of attachments) {
    const cid = part.cid && bareCid(String(part.cid));
    if (cid) byCid.set(cid, [...(byCid.get(cid) ?? []), part]);
  }
  const used = new Set<Part>();
  const missing = new Map<string, number>();
  const texts = [html];
  for (const text of texts) {
    for (const { 1: written = '', index } of text.matchAll(CID_URL)) {
      const parts =
        byCid.get(written) ?? byCid.get(unescapeCid(written)) ?? oddlyNamed(byCid, text, index + 4);
      for (const part of parts ?? []) {
        if (!used.has(part) && String(part.contentType).startsWith('text/css'))
          texts.push(String(part.content));
        used.add(part);
      }
      // Prose may mention a cid, and a template may fill one in later.
      if (parts || text !== html || missing.has(written) || /[{*$]|^$/.test(written)) continue;
      if (OPENS_A_REFERENCE.test(text.slice(Math.max(0, index - 24), index))) missing.set(written, index);
    }
  }
  return {
    related: attachments.filter((part) => used.has(part)),
    ordinary: attachments.filter((part) => !used.has(part)),
    missing: [...missing].map(([cid, offset]) => ({ cid, offset })),
  };
}

/** RFC 2392 §2: the URL is the percent-encoded Content-ID. */
function unescapeCid(written: string): string {
  return written.replace(/&amp;|%([\da-f]{2})/gi, (_, hex) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : '&',
  );
}

/** People use file names such as "logo (1).png" as cids: then the quotes around it say where it ends. */
function oddlyNamed<Part>(byCid: Map<string, Part[]>, text: string, start: number): Part[] | undefined {
  const quote = text[start - 5];
  return quote === '"' || quote === "'"
    ? byCid.get(text.slice(start, start + 256).split(quote)[0] ?? '')
    : undefined;
}
