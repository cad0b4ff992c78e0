import { imageValue } from '../../css/background-shorthand.js';
import { asDeclaration, type Declaration, replaceUrls } from '../../css/statements.js';
import { type StyleRule, styleRules } from '../../css/style-rules.js';
import type { Element } from '../../html/document.js';
import type { Reference } from '../../references/reference.js';
import { type AddedMarkup, nameFor } from '../added-markup.js';
import type { SheetText } from '../sheet-text.js';
import { branchFinder } from '../template.js';
import type { Embedded, UrlWriter } from '../url-writer.js';
import { overrideVariable, paintable } from './thunderbird-css-image.js';
import { keepForThunderbird } from './thunderbird-media-query.js';

// Roundcube drops a whole <style> that holds a cid, but loads one from a `style` attribute. So the cid
// becomes a CSS variable that is declared on `body`, and the rule reads that.

/** They say nothing but an image, so a client that knows no variables loses nothing else with them. */
const ONLY_AN_IMAGE = /^(?:list-style-image|border-image-source|(?:-webkit-)?mask-image|content)$/;
/** A background goes with its placing, and with the colour of the text on it. */
const PART_OF_THE_LOOK = /^(?:background|color\s*:|--)/i;
/** A rule under a media query is repeated for each. */
const MAX_IN_A_RULE = 20;

/** Takes the cids out of the rules of a sheet. Gives the references that this settles. */
export function liftCids(sheet: SheetText, references: readonly Reference[], urls: UrlWriter): Reference[] {
  const { markup } = urls;
  const images = references.filter((each) => each.role === 'css' && urls.typeOf(each) === 'part');
  if (!markup || images.length === 0 || sheet.element.outlookOnly) return [];
  // The variable would stay, and keep the part in the message, when a template drops the rule.
  if (markup.isInBranch(sheet.element.start)) return [];
  const isInBranch = branchFinder(sheet.css);
  const byStart = new Map(images.map((each) => [each.start - sheet.start, each]));

  const settled: Reference[] = [];
  for (const rule of styleRules(sheet)) {
    const withUrls = rule.statements.filter((each) => each.urls.length > 0);
    for (const statement of withUrls.length > MAX_IN_A_RULE ? [] : withUrls) {
      const declaration = !isInBranch(statement.start) && asDeclaration(statement);
      const embedded = declaration && urls.partsFor(statement.urls.map(({ start }) => byStart.get(start)));
      const hosts = embedded && markup.hostsFor(rule.selectors);
      if (!hosts || !lift(declaration, { rule, sheet, embedded, hosts }, urls, markup)) continue;
      for (const { reference } of embedded) settled.push(reference);
    }
  }
  return settled;
}

interface Setting {
  readonly rule: StyleRule;
  readonly sheet: SheetText;
  readonly embedded: readonly Embedded[];
  readonly hosts: readonly Element[];
}

function lift(declaration: Declaration, setting: Setting, urls: UrlWriter, markup: AddedMarkup): boolean {
  const { rule, sheet, embedded, hosts } = setting;
  // Those that Thunderbird cannot paint have names of their own, which tells `inspect` as much.
  const variable = (index: number, isPainted: boolean) =>
    `--${nameFor(`cid:${embedded[index]?.part.cid}`)}${isPainted ? '' : '-plain'}`;
  const written = (isPainted: boolean) =>
    withVariables(declaration, (index) => `var(${variable(index, isPainted)},none)`);
  const text = written(true);
  if (text === undefined) return false;

  const isPainted =
    isPaintable(declaration) &&
    markup.hasPlace &&
    keepForThunderbird(rule, sheet, lookOf(rule, declaration, text), markup);
  const { start, end } = declaration;
  sheet.edits.replace({ start: sheet.start + start, end: sheet.start + end }, `${written(isPainted)}`);
  for (const [index, { reference, part }] of embedded.entries()) {
    const cidUrl = urls.use(part, reference);
    const name = variable(index, isPainted);
    for (const host of hosts) markup.declare(host, `${name}:url(${cidUrl})`);
    if (isPainted) overrideVariable(name, paintable(cidUrl, markup), markup);
    else urls.inCss.push(reference);
  }
  return true;
}

/** A browser accepts any declaration with a variable in it, so one that it might have dropped gives undefined. */
function withVariables(declaration: Declaration, variable: (index: number) => string): string | undefined {
  const { property, value, important, text } = declaration;
  const bang = important ? ' !important' : '';
  const head = text.slice(0, property.length);
  const inPlace = `${head}:${replaceUrls(declaration, variable)}${bang}`;
  if (property.startsWith('--') || ONLY_AN_IMAGE.test(property) || isImageSet(declaration)) return inPlace;
  const images = /^background(?:-image)?$/.test(property) ? imageValue(declaration, variable) : undefined;
  if (images === undefined) return undefined;
  if (property === 'background-image' || /\bvar\(/i.test(value)) return inPlace;
  // Gmail is reported to strip variables, and must keep the colour.
  return `${head}:${replaceUrls(declaration, () => 'none ').trimEnd()}${bang};background-image:${images}${bang}`;
}

function isImageSet({ property, value }: Declaration): boolean {
  return property === 'background-image' && /^(?:-webkit-)?image-set\(/i.test(value);
}

function isPaintable(declaration: Declaration): boolean {
  return !ONLY_AN_IMAGE.test(declaration.property) && !isImageSet(declaration);
}

function lookOf({ statements }: StyleRule, { start }: Declaration, rewritten: string): string[] {
  return statements
    .filter(({ text }) => PART_OF_THE_LOOK.test(text))
    .map((each) => (each.start === start ? rewritten : each.text.trim()));
}
