import { isTraversal, parse as parseSelector, type Selector as Token } from 'css-what';
import { sheetsOf } from '../css/cascade.js';
import { asDeclaration, type Statement, statements } from '../css/statements.js';
import type { Document, Element } from '../html/document.js';
import { isPlaceholder, mayGainNames } from './placeholder.js';
import type { Reference } from './reference.js';

/** Browsers and mail clients put these around the HTML, and emails select by them. */
const ADDED_BY_CLIENTS =
  /^(?:html|body|colgroup|tbody|tr|div|u|[.#](?:ExternalClass|ReadMsgBody|MessageViewBody|MessageWebViewDiv|outlook|rcmBody|message|moz-|gmail|yiv|mail|apple|x_).*)$/i;
const NAMES_A_RULE = /^(?:font|(?:-\w+-)?animation|--)/i;
/** The parser skips most conditional comments, but Outlook applies rules to what they hold. */
const FOR_OUTLOOK = /<!--\[if[^\]]{0,200}\]>(?!<!--|\s*-->)(.*?)(?:-->|$)/gis;
const NAMED = /<([a-z][\w:]*)|\s(class|id)\s*=\s*("[^"<]*|'[^'<]*|[^\s<>]+)/gi;
const MAX_SELECTOR_LENGTH = 4096;

interface Block {
  readonly head: string;
  readonly outer: Block | undefined;
  /** The name that an `@font-face` or `@keyframes` defines. */
  defines?: string | undefined;
  canApply?: boolean;
}

/**
 * The references in CSS that cannot apply: under a selector that asks for a name which no element has, or in
 * an `@font-face` or `@keyframes` that nothing uses. In doubt, CSS applies. `sheets` has the text of each link.
 */
export function findUnusedCss(
  document: Document,
  references: readonly Reference[],
  sheets: ReadonlyMap<Reference, string>,
): Set<Reference> {
  const inRules = references.filter(
    ({ role, attribute }) => !attribute && (role === 'css' || role === 'font'),
  );
  if (inRules.length === 0 || mayGainNames(document)) return new Set();
  const usage = new Usage(document);
  const blocks = new Map<Reference | undefined, Map<number, Block | undefined>>();
  const inDocument = new Map<number, Block | undefined>();
  blocks.set(undefined, inDocument);
  for (const { css, start } of sheetsOf(document)) usage.read(css, start, inDocument);
  for (const [link, css] of sheets) blocks.set(link, usage.read(css, 0, new Map()));
  return new Set(inRules.filter(({ sheet, start }) => !usage.canApply(blocks.get(sheet)?.get(start))));
}

/** What the elements are called, and which fonts and animations they and their rules ask for. */
class Usage {
  readonly #names = new Set<string>();
  readonly #asked = new Set<string>();
  #isAskedKnown = true;

  constructor({ html, elements }: Document) {
    for (const element of elements) this.#addElement(element);
    for (const [, markup = ''] of html.matchAll(FOR_OUTLOOK)) {
      for (const [, tag, name = '', value = ''] of markup.matchAll(NAMED)) {
        if (tag) this.#names.add(tag.toLowerCase());
        else this.#addNames(name.toLowerCase(), value.replace(/^["']/, ''));
      }
    }
  }

  /** Notes what a stylesheet asks for, and adds the block around each of its URLs, by offset. */
  read(css: string, offset: number, blocks: Map<number, Block | undefined>): Map<number, Block | undefined> {
    let block: Block | undefined;
    for (const statement of statements(css)) {
      const { text, terminator, urls } = statement;
      if (terminator === '{') {
        block = { head: text, outer: block, defines: /^@(?:-\w+-)?keyframes\s+(\S+)/i.exec(text)?.[1] };
        continue;
      }
      for (const { start } of urls) blocks.set(offset + start, block);
      if (NAMES_A_RULE.test(text)) this.#addDeclaration(statement, block);
      if (terminator === '}') block = block?.outer;
    }
    return blocks;
  }

  canApply(innermost: Block | undefined): boolean {
    // Real CSS is not nested deeper, and the walk must stay short.
    for (let block = innermost, depth = 0; block && depth < 8; block = block.outer, depth++) {
      if (block.defines) {
        if (this.#isAskedKnown && !this.#asked.has(plain(block.defines))) return false;
      } else if (!block.head.startsWith('@') && !block.outer?.defines) {
        block.canApply ??= this.#maySelect(block.head);
        if (!block.canApply) return false;
      }
    }
    return true;
  }

  #maySelect(list: string): boolean {
    if (list.length > MAX_SELECTOR_LENGTH) return true;
    try {
      return parseSelector(list).some((tokens) => {
        const subject = tokens.findLastIndex(isTraversal);
        return tokens.every((token, index) => this.#mayHave(nameOf(token), index < subject));
      });
    } catch {
      return true;
    }
  }

  #mayHave(name: string | undefined, isAround: boolean): boolean {
    if (name === undefined || this.#names.has(name)) return true;
    return isAround ? ADDED_BY_CLIENTS.test(name) : /^(?:html|body|colgroup|tbody|tr)$/.test(name);
  }

  #addElement(element: Element): void {
    this.#names.add(element.name);
    for (const attribute of element.attributes) {
      const { name } = attribute;
      if (name !== 'class' && name !== 'id' && name !== 'style' && name !== 'face' && name !== 'font-family')
        continue;
      const { value } = attribute;
      if (name === 'class' || name === 'id') this.#addNames(name, value);
      else if (name !== 'style' || isPlaceholder(value)) this.#ask(value);
      else
        for (const each of statements(value))
          if (NAMES_A_RULE.test(each.text)) this.#addDeclaration(each, undefined);
    }
  }

  #addNames(attribute: string, value: string): void {
    for (const word of value.match(/\S+/g) ?? [])
      this.#names.add(`${attribute === 'id' ? '#' : '.'}${word.toLowerCase()}`);
  }

  #addDeclaration(statement: Statement, block: Block | undefined): void {
    const declaration = asDeclaration(statement);
    if (block && /^@font-face/i.test(block.head)) {
      if (declaration?.property === 'font-family') block.defines = declaration.value;
    } else if (declaration && (block?.outer?.defines || this.canApply(block))) {
      // Here a brace opens a template's tag, or closes the rule after an empty value.
      this.#ask(statement.terminator === '{' ? '{{' : declaration.value);
    }
  }

  /** In a shorthand, a name of several words follows a size, so each run of words at an end is a candidate. */
  #ask(value: string): void {
    if (isPlaceholder(value)) this.#isAskedKnown = false;
    for (const item of value.slice(0, 2000).split(/[,()]/)) {
      const words = plain(item).split(' ').slice(-8);
      for (const [index, word] of words.entries()) this.#asked.add(word).add(words.slice(index).join(' '));
    }
  }
}

/** In lower case, as a document with no doctype matches classes. */
function nameOf(token: Token): string | undefined {
  if (token.type === 'tag') return token.name.toLowerCase();
  if (token.type !== 'attribute' || token.ignoreCase !== 'quirks') return undefined;
  return `${token.name === 'id' ? '#' : '.'}${token.value.toLowerCase()}`;
}

function plain(name: string): string {
  return name
    .replace(/\/\*.*?\*\/|["'\\]/g, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .toLowerCase();
}
