import { attributeOf, attributeValue, type Element, keywords, rawText } from '../html/document.js';
import { groupByElement, type Reference } from '../references/reference.js';
import { startOfBody } from '../rewrite/places.js';
import { fillsInAsPath } from '../template/tags.js';
import type { Page } from './page.js';
import type { Report } from './report.js';
import type { Resolver } from './resolver.js';
import type { Settings } from './settings.js';

/** Google's "CSS support" page, and caniemail: for all blocks together. The one that crosses it goes, with all after it. */
const GMAIL_READS = 16_384;
const INLINE_IT = 'Give an inliner such as juice to "inlineCss" (--inline-css)';
const LAZY_ATTRIBUTES = ['data-src', 'data-srcset', 'data-original', 'data-lazy-src'];
/** What a page shows until its script has loaded the image. */
const BLANK_SRC =
  /^(?:|#|about:blank|data:.{0,300})$|\b(?:blank|placeholder|spacer|transparent)\.(?:gif|png|svg)$/is;

const PATH_IN_TEMPLATE = {
  code: 'PATH_IN_TEMPLATE',
  message:
    'a template fills in this path, so its file is not known yet. Give each file an <img> of its own in a condition, or fill the template in first.',
};
const STYLES_IN_TEMPLATE = {
  code: 'STYLES_IN_TEMPLATE',
  message:
    'a template decides which CSS applies here, but "inlineCss" settles that for every reader. Fill the template in first, or put the condition around the whole element.',
};
const MISSING_PART = {
  code: 'MISSING_PART',
  message: "no part has that cid. Attach it when you send, or name the image's file instead.",
};

/** What is wrong with the page as it is written, whatever loading its images will show. */
export function warnOfPage(page: Page, resolver: Resolver, { mode, inlineCss, keepGoing }: Settings): void {
  const { report } = resolver;
  if (inlineCss) warnOfStylesInTemplate(page, report);
  else if (mode !== 'all') warnOfGmailStyles(page, resolver);
  warnOfLazyImages(page, report);
  for (const reference of page.references) {
    const { target, url } = reference;
    if (target === 'placeholder' && fillsInAsPath(url) && !page.leftAlone.has(reference))
      report.warn(reference, PATH_IN_TEMPLATE, 'Did not embed ');
    // A template that is checked on its own brings no parts. `compose` would warn too, but with no line.
    if (target === 'part' && keepGoing) report.warn(reference, MISSING_PART, 'Did not embed ');
  }
}

/** Warns of a stylesheet that we write into the HTML, and that costs Gmail's readers some CSS. */
function warnOfGmailStyles({ styles, references }: Page, { resolutions, report }: Resolver): void {
  const sheetOf = (link: Reference) => [resolutions.get(link)].find((each) => each?.type === 'sheet');
  const broughtIn = groupByElement(references.filter(sheetOf));
  if (broughtIn.size === 0) return;
  const { document } = styles;
  const bodyStart = startOfBody(document);
  const warn = (link: Reference, problem: string, cure = 'shorten it') =>
    report.warn(
      link,
      { code: 'GMAIL_STYLES', message: `${problem} ${INLINE_IT}, or ${cure}.` },
      'Brought in ',
    );

  let [total, own] = [0, 0];
  let last: Reference | undefined;
  for (const element of document.elements) {
    const links = broughtIn.get(element) ?? [];
    const [link] = links;
    if (element.outlookOnly || (element.name !== 'style' && !link)) continue;
    if (element.start > bodyStart) {
      if (link) warn(link, 'Gmail is reported to drop a <style> in the body.', 'move it into the head');
      continue;
    }
    const { start, end } = rawText(element);
    own += end - start;
    total += links.reduce((sum, each) => sum + (sheetOf(each)?.sheet.css.length ?? 0), end - start);
    const limit = `Gmail is reported to read only ${GMAIL_READS} characters of CSS`;
    if (link && total > GMAIL_READS)
      warn(link, `${limit}, and with this stylesheet there are ${total}, so it drops it.`);
    else if (link && !link.rule && sheetOf(link)?.sheet.unclosed)
      warn(
        link,
        'Gmail is reported to drop a <style> with a syntax error, and a "{" in this one is never closed.',
        'close it',
      );
    else if (last && total > GMAIL_READS && own <= GMAIL_READS)
      warn(last, `${limit}, and this stylesheet pushes a later <style> over that, so it drops the <style>.`);
    last = link ?? last;
  }
}

/** An inliner takes `class="{{#if a}}x{{/if}}"` as it stands, and a stylesheet out of its condition. */
function warnOfStylesInTemplate({ styles }: Page, report: Report): void {
  const { template, elements } = styles.document;
  if (template.tags.length === 0 || !styles.mayHave(/\{/)) return;
  const isChosen = (element: Element) => {
    const classes = attributeOf(element, 'class');
    if (classes?.isConditional || (classes && template.tagsIn(classes).length > 0)) return true;
    const isSheet = element.name === 'style' || keywords(element, 'rel').includes('stylesheet');
    return isSheet && template.isInBranch(element.start);
  };
  const element = elements.find((each) => !each.outlookOnly && isChosen(each));
  if (!element) return;
  const { name, start, end } = element;
  report.warn({ role: 'css', target: 'nothing', url: `<${name}>`, element, start, end }, STYLES_IN_TEMPLATE);
}

/** A page's script would copy `data-src` to `src`, and mail runs none. */
function warnOfLazyImages({ styles, leftAlone }: Page, report: Report): void {
  for (const element of styles.document.elements) {
    if (element.name !== 'img' || !element.attributes.some(({ name }) => LAZY_ATTRIBUTES.includes(name)))
      continue;
    const attribute = element.attributes.find(
      ({ name, raw }) => LAZY_ATTRIBUTES.includes(name) && raw.trim(),
    );
    const src = attributeOf(element, 'src')?.value.trim() ?? '';
    if (!attribute || !BLANK_SRC.test(src.slice(0, 400)) || attributeValue(element, 'srcset')?.trim())
      continue;
    const { name, value, valueStart: start, end } = attribute;
    const reference: Reference = {
      role: 'image',
      target: 'resource',
      url: value.trim(),
      element,
      attribute,
      start,
      end,
    };
    const message = `it stands in ${name}, which only a page's script would load. Write it as ${name.endsWith('srcset') ? 'srcset' : 'src'}.`;
    if (!leftAlone.has(reference)) report.warn(reference, { code: 'LAZY_IMAGE', message }, 'Did not embed ');
  }
}
