import { attributeValue, cidOf, type Element, parse, WorkBudget } from '@mailinlay/core/internal';
import { escapeHtml, inertUrl } from '../escape.js';
import { MAX_ELEMENTS } from '../links.js';
import { writeContent } from './markup.js';
import { scopeCss } from './scope-css.js';

const KEPT_ATTRIBUTES = ['class', 'id', 'dir', 'lang', 'style'];
const MORE_ATTRIBUTES = new Set(['lang', 'text']);

/**
 * A page as HTML for the inside of another. Its body becomes a `div`, and its rules hold only there. Comments are left
 * out, since Outlook reads some of them as markup. `mark` is a class for the whole.
 */
export function toFragment(html: string, mark?: string): string {
  const { root, elements: all } = parse(html, {
    maxElements: MAX_ELEMENTS,
    moreAttributes: MORE_ATTRIBUTES,
    isFinished: true,
  });
  const elements = all.filter(({ outlookOnly }) => !outlookOnly);
  // `embed` puts text of the page back for a comment of its own, and a script may pass over its end tag after one.
  const content = writeContent(html, root, elements).replaceAll('<!--', '&lt;!--');
  const body = `<div${bodyAttributes(elements)}>${content}</div>`;
  const { scope, styles } = scopedStyles(html, elements);
  const classes = [styles && scope, mark].filter(Boolean).join(' ');
  return classes ? `<div class="${classes}">${styles}${body}</div>` : body;
}

function scopedStyles(html: string, elements: readonly Element[]): { scope: string; styles: string } {
  const sheets = elements
    .filter(
      (element) =>
        element.name === 'style' && /^(?:text\/css)?$/i.test(attributeValue(element, 'type') ?? ''),
    )
    .map((element) => ({
      css: html.slice(element.end, element.children.at(-1)?.end ?? element.end),
      media: attributeValue(element, 'media'),
    }));
  // The URL of a part differs from one reading to the next.
  const rules = sheets.map(({ css, media }) => `${media}${css.replace(/part:\/\/\w+/g, '')}`);
  const scope = `quote-${cidOf(Buffer.from(rules.join())).slice(0, 8)}`;
  const budget = new WorkBudget();
  const styles = sheets.map(({ css, media }) => {
    const scoped = scopeCss(css, scope, budget);
    return scoped && `<style${media ? ` media="${escapeHtml(media)}"` : ''}>${scoped}</style>`;
  });
  return { scope, styles: styles.join('') };
}

/** Those of `html` and `body`, as a `div` takes them. */
function bodyAttributes(elements: readonly Element[]): string {
  const [html, body] = ['html', 'body'].map((name) => elements.find((each) => each.name === name));
  const valueOn = (element: Element | undefined, name: string) => element && attributeValue(element, name);
  const colourOf = (name: string) =>
    /^#?\w+$/.exec(valueOn(body, name)?.trim() ?? '')?.[0].replace(/^(?=[\da-f]{6}$)/i, '#');
  const [background, colour, image] = [colourOf('bgcolor'), colourOf('text'), valueOn(body, 'background')];
  const style = [
    valueOn(html, 'style'),
    background && `background-color:${background}`,
    colour && `color:${colour}`,
    image && `background-image:url(${inertUrl(image.trim())})`,
    valueOn(body, 'style'),
  ];
  return KEPT_ATTRIBUTES.map((name) => {
    const value =
      name === 'style' ? style.filter(Boolean).join(';') : (valueOn(body, name) ?? valueOn(html, name));
    return value ? ` ${name}="${escapeHtml(value)}"` : '';
  }).join('');
}
