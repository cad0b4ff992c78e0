import { Parser } from '@mailinlay/core/internal-parser';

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

/** Its own span is what is between its tags. */
interface Section extends Span {
  readonly outer: Span;
}

export interface Outline {
  mjml?: Section;
  'mj-head'?: Section;
  'mj-body'?: Section;
  readonly includes: Include[];
  /** The end tags of the elements that are still open at the end. */
  missingEndTags: string;
}

/** Finds the head, the body and the includes, with the parser and the settings that MJML uses. */
export function outline(mjml: string): Outline {
  const found: Outline = { includes: [], missingEndTags: '' };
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
        // Only the tag: what seems to be inside one that was left open is the MJML that follows it.
        if (tag?.name === 'mj-include') found.includes.push(tag);
        if (!tag || !isSection(tag.name) || open.length > 1 || mjml[tag.end - 2] === '/') return;
        const end = Math.max(tag.end, parser.startIndex);
        const outer = { start: tag.start, end: isImplied ? end : parser.endIndex + 1 };
        found[tag.name] ??= { start: tag.end, end, outer };
      },
    },
    {
      recognizeCDATA: true,
      decodeEntities: false,
      recognizeSelfClosing: true,
      lowerCaseAttributeNames: false,
    },
  );
  parser.write(mjml);
  for (const { name, parent } of open) {
    if (!ENDING_TAG.test(parent) && name !== 'mj-include')
      found.missingEndTags = `</${name}>${found.missingEndTags}`;
  }
  parser.end();
  found.includes.sort((a, b) => a.start - b.start);
  return found;
}

function isSection(name: string): name is 'mjml' | 'mj-head' | 'mj-body' {
  return name === 'mjml' || name === 'mj-head' || name === 'mj-body';
}
