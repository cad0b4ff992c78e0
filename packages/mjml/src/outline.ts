import { Parser } from 'htmlparser2';

/** MJML takes what is inside these as text, so an include there is none. */
const ENDING_TAG =
  /^mj-(?:accordion-(?:text|title)|breakpoint|button|carousel-image|navbar-link|preview|raw|social-element|style|table|text|title)$/;

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Include extends Span {
  readonly attributes: Readonly<Record<string, string | undefined>>;
  /** The name of the element that holds it. */
  readonly parent: string;
}

/** The spans are of what is between the tags. */
export interface Outline {
  mjml?: Span;
  'mj-head'?: Span;
  'mj-body'?: Span;
  readonly includes: Include[];
}

/** Finds the head, the body and the includes, with the parser and the settings that MJML uses. */
export function outline(mjml: string): Outline {
  const found: Outline = { includes: [] };
  const open: (Include & { readonly name: string })[] = [];
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        const parent = open.at(-1)?.name ?? '';
        open.push({
          name: ENDING_TAG.test(parent) ? 'mj-raw' : name,
          attributes,
          parent,
          start: parser.startIndex,
          end: parser.endIndex + 1,
        });
      },
      onclosetag(_, isImplied) {
        const tag = open.pop();
        if (tag?.name === 'mj-include') {
          // Anything inside one that was left open is MJML that follows it.
          found.includes.push(tag);
          return;
        }
        const isSection = (tag?.name === 'mj-head' || tag?.name === 'mj-body') && open.length <= 1;
        if (!tag || !(isSection || tag.name === 'mjml') || (isImplied && mjml[tag.end - 2] === '/')) return;
        found[tag.name as 'mjml'] ??= { start: tag.end, end: Math.max(tag.end, parser.startIndex) };
      },
    },
    {
      recognizeCDATA: true,
      decodeEntities: false,
      recognizeSelfClosing: true,
      lowerCaseAttributeNames: false,
    },
  );
  parser.end(mjml);
  found.includes.sort((a, b) => a.start - b.start);
  return found;
}
