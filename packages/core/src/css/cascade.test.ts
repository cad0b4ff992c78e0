import { folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { embed } from '../index.js';
import hiding from './fixtures/hiding.json' with { type: 'json' };
import winners from './fixtures/winners.json' with { type: 'json' };

// Each word of a fixture has a `p` of its own, and `seen` has the words that Chromium shows in a window
// 1000 pixels wide. apps/e2e/src/text/cascade.test.ts checks that. The winners set nothing but `display`,
// under no condition, so they give the same answers with another property in its place.

const PARAGRAPH = /<p\b([^>]*)>(\w+)<\/p>/g;
const HIDDEN_IMAGES = /<!--\[if !mso\]><!--><img.*?<!\[endif\]-->/g;
const image = png();

const run = ({ html, files }, options) =>
  embed(html, { baseDir: folder({ 'a.png': image, ...files }), remote: false, ...options });

function withProperty({ html, files = {} }, none, block) {
  const swap = (css) => css.replaceAll('display:none', none).replaceAll('display:block', block);
  const sheets = Object.entries(files).map(([name, css]) => [name, swap(css)]);
  return { html: swap(html), files: Object.fromEntries(sheets) };
}

/** Puts a remote image in each paragraph, and gives the words of those that are not taken for tracking pixels. */
async function wordsOfImages({ html, files }) {
  const withImages = html.replace(PARAGRAPH, '<p$1><img src="https://example.com/a.png" alt="$2"></p>');
  const email = await run({ html: withImages, files }, { mode: 'self-contained', load: () => image });
  return [...email.html.matchAll(/src="cid:[^>]*alt="(\w+)"/g)].map(([, word]) => word);
}

test.each(Object.entries({ ...winners, ...hiding }))('%s in the text', async (_, fixture) => {
  expect((await run(fixture)).text?.split(/\s+/).join(' ')).toBe(fixture.seen);
});

describe.each(Object.entries(winners))('%s', (_, fixture) => {
  test('for tracking pixels', async () => {
    // With `display`, any rule that shows a class would save its images, as a variant for another client.
    const words = await wordsOfImages(withProperty(fixture, 'transform:scale(0)', 'transform:none'));
    expect(words.join(' ')).toBe(fixture.seen);
  });

  test('for a background that moves into style attributes', async () => {
    const { html } = await run(withProperty(fixture, 'background-image:url(a.png)', 'background-image:none'));
    const bare = [...html.replace(HIDDEN_IMAGES, '').matchAll(PARAGRAPH)].filter(
      ([, attributes]) => !attributes.includes('data-mailinlay'),
    );
    expect(bare.map(([, , word]) => word).join(' ')).toBe(fixture.seen);
  });
});

// A hidden image may stay too, since another screen may show it.
test.each(Object.entries(hiding))('%s takes no image that shows for a tracking pixel', async (_, fixture) => {
  expect(await wordsOfImages(fixture)).toEqual(expect.arrayContaining(fixture.seen.split(' ')));
});
