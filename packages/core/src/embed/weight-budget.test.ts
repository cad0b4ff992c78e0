import { cidOf, folder, png } from '@mailinlay/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createCache, embed } from '../index.js';

const CDN = 'https://cdn.example.com/';
/** A PNG may have bytes after its end. */
const weighing = (bytes) => Buffer.concat([png(bytes), Buffer.alloc(bytes)]).subarray(0, bytes);
const FILES = { 's.png': weighing(1000), 'm.png': weighing(2000), 'l.png': weighing(5000) };
const images = (...urls) => urls.map((url) => `<img src="${url}">`).join('\n');

async function run(html, options) {
  const resources = [];
  const email = await embed(html, {
    baseDir: folder(FILES),
    remote: false,
    onResource: (each) => resources.push(each),
    ...options,
  });
  return { ...email, resources, names: email.attachments.map(({ filename }) => filename) };
}

test.each([
  [{ imageBytes: 2000 }, ['s.png', 'm.png']],
  [{ totalBytes: 8000 }, ['s.png', 'l.png', 'm.png']],
  [{ totalBytes: 7999 }, ['s.png', 'm.png']],
  [{ imageBytes: 4000, totalBytes: 2500 }, ['s.png']],
  [{ totalBytes: 0 }, []],
])('%j embeds %j, and links the rest', async (budget, names) => {
  const email = await run(images('s.png', 'l.png', 'm.png', 's.png'), { budget, baseUrl: CDN });
  expect(email).toMatchObject({ names, warnings: [] });
  expect(email.leftAlone ?? []).toHaveLength(3 - names.length);
  for (const name of Object.keys(FILES))
    expect(email.html.includes(`src="${CDN}${name}"`)).toBe(!names.includes(name));
});

test('a URL with an alias stays as it is written, also as a background', async () => {
  const html = `${images(`${CDN}l.png`)}<td style="background:url(${CDN}l.png)">`;
  expect(await run(html, { budget: { imageBytes: 2000 }, aliases: { [CDN]: folder(FILES) } })).toMatchObject({
    html,
    names: [],
    warnings: [],
  });
});

test.each([
  [images('l.png'), {}],
  [images('l.png'), { baseUrl: 'http://localhost:3000/' }],
  [images(`${CDN}l.png`), { load: () => FILES['l.png'] }],
  [images(`data:image/png;base64,${FILES['l.png'].toString('base64')}`), { baseUrl: CDN }],
  ['<img src="l.png" data-embed="true">', { baseUrl: CDN }],
])('one that cannot be linked is embedded with a warning %#', async (html, options) => {
  for (const budget of [{ imageBytes: 2000 }, { totalBytes: 2000 }])
    expect(await run(html, { budget, ...options })).toMatchObject({
      attachments: [{}],
      warnings: [{ code: 'OVER_BUDGET', line: 1 }],
    });
});

test('an image is weighed after its transform', async () => {
  const { resources } = await run(images('l.png'), {
    budget: { imageBytes: 2000 },
    baseUrl: CDN,
    transform: () => FILES['s.png'],
  });
  expect(resources).toMatchObject([{ outcome: 'embedded', bytes: 1000, sourceBytes: 5000 }]);
});

test('a linked image is not converted again for each message, though the cache cannot hold it', async () => {
  const transform = vi.fn(() => weighing(60_000));
  const options = {
    baseDir: folder(FILES),
    baseUrl: CDN,
    budget: { imageBytes: 2000 },
    cache: createCache({ maxBytes: 30_000 }),
    transform,
  };
  // The cache does not trust a file that has only just been written.
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 5000);
  onTestFinished(() => clock.mockRestore());
  const emails = [await run(images('l.png'), options), await run(images('l.png'), options)];
  expect(transform).toHaveBeenCalledTimes(1);
  expect(emails[1]).toEqual(emails[0]);
  expect(emails[0].resources).toMatchObject([
    { outcome: 'linked', reason: 'over-budget', bytes: 60_000, sourceBytes: 5000 },
  ]);
});

test.each([{ imageBytes: -1 }, { total: 1 }, 2000])('the budget cannot be %j', async (budget) => {
  await expect(embed('Hi', { budget })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});

test('onResource tells what became of each reference, in source order', async () => {
  const html = [
    '<link rel="stylesheet" href="a.css">',
    '<link rel="preload" as="image" href="s.png">',
    '<img src="s.png" srcset="m.png 2x">',
    `<td background="${CDN}b.png?v=1">`,
    `<img src="${CDN}a.png?v=2">`,
    `<img src="${CDN}open.gif" width="1" height="1">`,
    '<img src="l.png" data-embed="false">',
    '<img src="gone.png"><img src="cid:mine"><img src="">',
    '<img src="{{photo}}">',
    '<svg><path/></svg>',
  ].join('\n');
  const baseDir = folder({ ...FILES, 'a.css': '.none{background:url(l.png)}' });
  const { resources } = await run(html, { baseDir, onError: 'remove' });
  expect(resources.map(({ url, line, outcome, reason }) => `${line} ${url} ${outcome} ${reason}`)).toEqual([
    '1 a.css embedded local',
    '1 l.png linked unused',
    '2 s.png removed preload',
    '3 s.png embedded local',
    '3 m.png removed srcset',
    `4 ${CDN}b.png linked hosted`,
    `5 ${CDN}a.png linked not-allowed`,
    `6 ${CDN}open.gif linked tracking-pixel`,
    '7 l.png linked opted-out',
    '8 gone.png removed FILE_NOT_FOUND',
    '9 {{photo}} linked placeholder',
    '10 <svg> linked svg',
  ]);
  expect(resources[3]).toMatchObject({ cid: cidOf(FILES['s.png']), bytes: 1000, sourceBytes: 1000 });
});
