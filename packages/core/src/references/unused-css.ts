import { STEPS } from '../common/work-budget.js';
import { IMPLIED_NAME, Matcher } from '../css/match.js';
import { compoundsOf, type Selector } from '../css/selector.js';
import { Rule } from '../css/sheet.js';
import type { Styles } from '../css/styles.js';
import { type Declaration, hasTag } from '../css/syntax.js';
import { attributeOf, attributeValue, type Document, type Element } from '../html/document.js';
import { parse } from '../html/parse.js';
import { isPlaceholder } from '../template/tags.js';
import type { Reference } from './reference.js';

/** Browsers and mail clients put these around the HTML, and emails select by them. */
const ADDED_BY_CLIENTS =
  /^(?:html|body|colgroup|tbody|tr|div|u|[.#](?:ExternalClass|ReadMsgBody|MessageViewBody|MessageWebViewDiv|outlook|rcmBody|message|moz-|gmail|yiv|mail|apple|x_).*)$/i;
const ATTRIBUTE_OF_CLIENTS = /\[(?:data-og|data-outlook|x-apple|owa)/i;
const MAY_NAME_A_DEFINITION = /^(?:font|(?:-\w+-)?animation|--)/;
/** The value of an attribute other than `class` and `id`. */
const OTHER_VALUE = /(?<!class|\bid)=(?:"[^"]*"|'[^']*')/gi;

/** Whether a template may fill in a class, an id, a whole attribute or more markup, which a rule could then select. */
export function mayGainNames({ html, elements, template }: Document): boolean {
  const isNamedLater = ({ start, end }: Element) => {
    const tag = html.slice(start, end);
    return isPlaceholder(tag) && isPlaceholder(tag.replace(OTHER_VALUE, ''));
  };
  return template.includesMore || (isPlaceholder(html) && elements.some(isNamedLater));
}

/**
 * Tells a reference in CSS that cannot apply: under selectors that no element fits, or in an `@font-face` or
 * `@keyframes` that nothing uses. In doubt, CSS applies.
 */
export function unusedCssFinder(styles: Styles): (reference: Reference) => boolean {
  const { document, budget } = styles;
  const inPage = new Usage(styles, document, styles.matcher);
  let inOutlook: Usage | undefined;
  let isOpen: boolean | undefined;

  // The parser skips most conditional comments, but Outlook applies rules to what they hold.
  const withComments = () => {
    if (!/<!--\s*\[if/i.test(document.html)) return inPage;
    budget.spend((STEPS.character / 2) * document.html.length);
    const whole = parse(document.html, { maxElements: Number.POSITIVE_INFINITY, moreAttributes: new Set() });
    return new Usage(styles, whole, new Matcher(whole, budget));
  };
  const isUnused = (rule: Rule) => {
    if (inPage.uses(rule)) return false;
    isOpen ??= mayGainNames(document);
    if (isOpen) return false;
    inOutlook ??= withComments();
    return !inOutlook.uses(rule);
  };
  return ({ role, rule }) =>
    role !== 'stylesheet' && rule !== undefined && budget.attempt(() => isUnused(rule)) === true;
}

/** Whether a selector may be for something here, once a client has put its own markup around the message. */
export function maySelect(selector: Selector, matcher: Matcher, { template }: Document): boolean {
  const exists = (name: string) => matcher.named(name).length > 0;
  if (!selector.names.every((name) => exists(name) || IMPLIED_NAME.test(name))) return false;
  if (!selector.namesAround.every((name) => exists(name) || ADDED_BY_CLIENTS.test(name))) return false;
  const subject = compoundsOf(selector).at(-1)?.selector ?? selector;
  const { text, names, isBare } = subject;
  if (
    !text ||
    names.some((name) => IMPLIED_NAME.test(name)) ||
    /:root/.test(text) ||
    ATTRIBUTE_OF_CLIENTS.test(text)
  )
    return true;
  // A template may yet fill in an attribute, or repeat an element.
  return (!isBare && template.tags.length > 0) || matcher.select(subject).size > 0;
}

/** Which rules a document's elements use, and which fonts and animations they ask for. */
class Usage {
  readonly #known = new Map<Rule, boolean>();
  /** Null when a template fills one in. */
  #asked: Set<string> | null | undefined;
  readonly #families = new Map<Rule, string>();

  constructor(
    private readonly styles: Styles,
    private readonly document: Document,
    private readonly matcher: Matcher,
  ) {}

  uses({ definition, styleRule }: Rule): boolean {
    const rule = definition ?? styleRule;
    if (!rule) return true;
    let isUsed = this.#known.get(rule);
    if (isUsed === undefined) {
      const mayMatch = (selector: Selector) => maySelect(selector, this.matcher, this.document);
      isUsed = definition
        ? this.#asksFor(rule)
        : rule.selectors.length === 0 || rule.selectors.some(mayMatch);
      this.#known.set(rule, isUsed);
    }
    return isUsed;
  }

  #asksFor(definition: Rule): boolean {
    if (this.#asked === undefined) this.#readAsked();
    const name = this.#families.get(definition) ?? /keyframes\s+(\S+)/i.exec(definition.head)?.[1];
    return !name || hasTag(name) || (this.#asked?.has(plain(name)) ?? true);
  }

  #readAsked(): void {
    const asked = new Set<string>();
    let isKnown = true;
    const ask = (value: string) => {
      this.styles.budget.spend(100);
      isKnown &&= !hasTag(value) && !isPlaceholder(value);
      for (const name of namesIn(value)) asked.add(name);
    };
    // A malformed one may be cut by a placeholder's brace, as in `font-family:{font}`.
    const mayName = ({ property, value }: Declaration) =>
      MAY_NAME_A_DEFINITION.test(property || value) || (!property && hasTag(value));
    const askIn = ({ property, value }: Declaration) => ask(property ? value : '{unknown}');

    const seen = new Set<readonly Declaration[]>();
    for (const element of this.document.elements) {
      seen.add(this.styles.inline(attributeOf(element, 'style')));
      const family = attributeValue(element, 'face') ?? attributeValue(element, 'font-family');
      if (family) ask(family);
    }
    for (const declarations of seen) declarations.filter(mayName).forEach(askIn);
    this.styles.forEachStatement((statement) => {
      if (statement instanceof Rule) isKnown &&= !/^font(?:-family)?\s*:/i.test(statement.head);
      else if (statement.rule?.definition?.atName === 'font-face') {
        if (statement.property === 'font-family')
          this.#families.set(statement.rule.definition, statement.value);
      } else if (mayName(statement) && (!statement.rule?.styleRule || this.uses(statement.rule)))
        askIn(statement);
    });
    this.#asked = isKnown ? asked : null;
  }
}

/** In a shorthand, a name of several words follows a size, so each run of words at an end is a candidate. */
function namesIn(value: string): string[] {
  return value
    .slice(0, 2000)
    .split(/[,()]/)
    .flatMap((item) => {
      const words = plain(item).split(' ').slice(-8);
      return words.flatMap((word, index) => [word, words.slice(index).join(' ')]);
    });
}

function plain(name: string): string {
  return name
    .replace(/["'\\]/g, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .toLowerCase();
}
