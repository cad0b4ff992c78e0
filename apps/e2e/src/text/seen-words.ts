import type { Page } from 'playwright-core';

/** The words of the HTML that Chromium draws where a reader can see them, in source order. */
export async function seenWords(page: Page, html: string): Promise<string[]> {
  await page.setContent(html);
  return page.evaluate(() => {
    const seen: string[] = [];
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    for (let node = texts.nextNode(); node?.parentElement; node = texts.nextNode()) {
      const parent = node.parentElement;
      if (!parent.checkVisibility({ opacityProperty: true, visibilityProperty: true })) continue;
      if (/^rgba\(.*, 0\)$/.test(getComputedStyle(parent).color)) continue;
      for (const { 0: word, index } of (node.textContent ?? '').matchAll(/[\p{L}\p{N}]+/gu)) {
        const range = document.createRange();
        range.setStart(node, index);
        range.setEnd(node, index + word.length);
        const { x, y, width, height } = range.getClientRects()[0] ?? new DOMRect();
        // What is clipped or off the page is not hit.
        const centre = [x + width / 2, y + height / 2] as const;
        const isHit = [
          document.elementFromPoint(...centre),
          ...document.elementsFromPoint(...centre),
        ].includes(parent);
        if (height > 3 && isHit) seen.push(word);
      }
    }
    return seen;
  });
}
