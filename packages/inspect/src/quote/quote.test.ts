import { compose } from '@mailinlay/core';
import { png } from '@mailinlay/testing';
import juice from 'juice';
import { parse, parseFragment, serialize } from 'parse5';
import { expect, test, vi } from 'vitest';
import { readEmail } from '../index.js';
import { both, image, leaf, mail, related } from '../messages.test.helper.js';
import { BLUE, found, LOGO, RED } from '../samples.test.helper.js';

const sheet = leaf('text/css', 'p{color:red} @media (max-width:9px){p{color:blue}}', 'Content-ID: <s>');
const styled = mail(
  related(both(`<html><link rel=stylesheet href="cid:s"><body><p>Hi${LOGO}`), image(), sheet),
);

test('inlineCss reaches an embedded stylesheet, and what it leaves holds only in the quote', async () => {
  const email = await readEmail(styled, { fragment: true, inlineCss: juice });
  expect(email.html).toMatch(
    /^<div class="(quote-\w+)"><style>@media \(max-width:9px\)\{\.\1>\* p\{color:blue;\s\}\}<\/style>/,
  );
  expect(email.html).toMatch(/<p style="color: red;">Hi<img src="cid:\w+@inline"><\/p>/);
  expect(email).toMatchObject({ attachments: [{ content: RED }], files: [], warnings: [] });
  expect(await readEmail(styled, { fragment: true, inlineCss: juice })).toEqual(email);
});

test('inlineCss and transform need no fragment', async () => {
  const email = await readEmail(styled, { inlineCss: juice, transform: () => BLUE });
  expect(email.html).toMatch(/^<html>.*<p style="color: red;">/s);
  expect(email).toMatchObject({ attachments: [{ content: BLUE }], files: [], warnings: [] });
});

test('an image that only Outlook shows goes with its markup', async () => {
  const eml = mail(related(both('<!--[if mso]><v:fill src="cid:logo@x"/><![endif]-->Hi'), image()));
  expect(await readEmail(eml, { fragment: true })).toMatchObject({
    html: '<div>Hi</div>',
    attachments: [],
    files: [],
  });
});

test.each([
  '<body background="cid:logo@x">Hi',
  '<table><tr><td style="background:url(cid:logo@x)">Hi</td></tr></table>',
  '<style>.a{background:url(cid:logo@x)}</style><div class="a">Hi</div>',
])('a background stays sound, and is repaired once, in quote after quote: %s', async (page) => {
  for (const inlineCss of [undefined, juice]) {
    let eml = mail(related(both(page), image()));
    for (let round = 0; round < 3; round++) {
      const email = await readEmail(eml, { fragment: true, inlineCss });
      eml = await compose({ ...email, html: `<blockquote>${email.html}</blockquote>` }).toBuffer();
      expect([await found(eml), email.warnings, email.attachments.length]).toEqual([[], [], 1]);
      expect(email.html.match(/<img/g)).toHaveLength(1);
      expect(email.html.match(/ data-mailinlay=/g)).toHaveLength(1);
      expect(email.html).toMatch(/<!--\[if !mso\]><!--><img/);
    }
  }
});

test('over ten replies, each photo is transformed once, and the HTML grows evenly', async () => {
  const transform = vi.fn(() => png(0x100 + transform.mock.calls.length));
  let quoted = { html: '', attachments: [] };
  const sizes = [];
  for (let round = 0; round < 10; round++) {
    // Their client writes a whole document, with cids of its own.
    const earlier = quoted.html.replaceAll('@inline', '@theirs').replace(/class="(?!x_)/g, '$&x_');
    const page = `<!doctype html><html><head><style>p{margin:0}</style></head><body><p>Photo<img src="cid:new"><blockquote>${earlier}</blockquote></body></html>`;
    const parts = quoted.attachments.map(({ cid, content }) =>
      image(`<${cid.replace('@inline', '@theirs')}>`, content),
    );
    const eml = mail(related(both(page), image('<new>', png(round)), ...parts));
    quoted = await readEmail(eml, { fragment: true, inlineCss: juice, transform });
    sizes.push(quoted.html.length);
  }
  expect(new Set(quoted.attachments.map(({ content }) => content))).toEqual(
    new Set(Array.from({ length: 10 }, (_, round) => png(0x101 + round))),
  );
  expect(transform).toHaveBeenCalledTimes(10);
  expect(sizes[9] - sizes[8]).toBe(sizes[1] - sizes[0]);
  expect(serialize(parse(quoted.html))).toBe(
    `<html><head></head><body>${serialize(parseFragment(quoted.html))}</body></html>`,
  );
  expect(quoted.html).not.toMatch(/<(?:!doctype|html|head|body)/i);
});

test.each([{ fragment: 'yes' }, { fragment: true, inlineCss: true }, { transform: {} }])(
  '%j is refused',
  async (options) => {
    await expect(readEmail(styled, options)).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  },
);

test('an inliner that refuses the CSS costs a warning', async () => {
  const email = await readEmail(styled, { fragment: true, inlineCss: () => Promise.reject(new Error('No')) });
  expect(email).toMatchObject({
    html: expect.stringContaining('* p{color:red'),
    warnings: [{ code: 'INLINE_CSS_FAILED' }],
  });
});

test("a block that passes for embed's own gets no rule and no tag out of the quote", async () => {
  const block = '<style>:where(.moz-text-html){} p{color:red} "></blockquote></style>';
  const { html } = await readEmail(mail(both(`${block}<b title="<!--mailinlay-0-->">Hi`)), {
    fragment: true,
  });
  expect(html).not.toMatch(/color:red|blockquote/);
});
