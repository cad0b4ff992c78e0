import { MailinlayError } from '@mailinlay/core';
import { positionsIn, scanHtml } from '@mailinlay/core/internal';

const STRINGIFIED = /\[object \w+\]/;

/** React turns an object in `src` into "[object Object]", and core would report a missing file of that name. */
export function checkNoObjectAsUrl(html: string, maxElements: number): void {
  if (!STRINGIFIED.test(html)) return;
  for (const reference of scanHtml(html, { limit: maxElements }).references) {
    const url = STRINGIFIED.exec(reference.url)?.[0];
    if (!url) continue;
    throw new MailinlayError(
      'OBJECT_AS_URL',
      `An image of <${reference.element.name}> has "${url}" as its URL: an object, such as an image import or a promise, was used where a string belongs. Use <InlineImg src={…} /> or useInlineImage(…), which take it as it is.`,
      { url, ...positionsIn(html)(reference.start) },
    );
  }
}
