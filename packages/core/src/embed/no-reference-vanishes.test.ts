import { cidOf, folder, httpServer, png } from '@mailinlay/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compose, embed } from '../index.js';

// Each reference has a picture of its own, so that its fate can be told from the others'.

/** `stays` says in which modes docs/options.md leaves a remote one as it is. */
const PLACES = [
  { html: '<img src="@" width="9">' },
  { html: '<img srcset="@ 2x">' },
  { html: '<input type="image" src="@">' },
  { html: '<video poster="@"></video>' },
  { html: '<table background="@"><tr><td>x</table>' },
  { html: '<table><tr><td style="background:url(&quot;@&quot;) red">x</table>' },
  { html: '<![CDATA[<p><img src="@"></p>]]>' },
  { html: '<!--[if mso]><v:fill src="@"/><![endif]-->' },
  { html: '<noscript><img src="@"></noscript>' },
  { html: '<picture><source srcset="@"></picture>', stays: ['compatible'] },
  { html: '<div style="background:url(\'@\')">x</div>', stays: ['compatible'] },
  { html: '<ul style="list-style:url(\'@\')"><li>x</ul>', stays: ['compatible'] },
  { html: '<style>.k#{background-image:url("@")}</style><p class="k#">x</p>', stays: ['compatible'] },
  { html: '<img src="@" data-embed="false">', isLeftAlone: true },
  { html: '<img src="@" class="skip">', isLeftAlone: true },
];
const SOURCES = [
  'file',
  'odd name',
  'missing',
  'not an image',
  'data',
  'remote',
  'remote query',
  'remote 404',
  'tag',
];

test('each reference is embedded, left for a reason that the manual gives, or warned about', async () => {
  const pictures = Array.from({ length: 8 }, (_, index) => png(0x102030 + index));
  const baseDir = folder(
    Object.fromEntries(
      pictures.flatMap((picture, n) => [
        [`${n}.png`, picture],
        [`%off_${n}%.png`, picture],
        [`text${n}.png`, 'text'],
      ]),
    ),
  );
  const server = await httpServer(({ url }, response) => {
    const picture = pictures[/^\/(\d)/.exec(url)?.[1]];
    response.writeHead(picture ? 200 : 404).end(picture);
  });
  const urlOf = (source, n) =>
    ({
      file: `${n}.png`,
      'odd name': `%off_${n}%.png`,
      missing: `gone${n}.png`,
      'not an image': `text${n}.png`,
      data: `data:image/png;base64,${pictures[n].toString('base64')}`,
      remote: `${server.url}/${n}.png`,
      'remote query': `${server.url}/${n}?d=[[1;2];[3;4]]`,
      'remote 404': `${server.url}/gone${n}.png`,
      tag: `{{image${n}}}`,
    })[source];

  const references = fc.array(fc.tuple(fc.constantFrom(...PLACES), fc.constantFrom(...SOURCES)), {
    minLength: 1,
    maxLength: 8,
  });
  const modes = fc.constantFrom('compatible', 'self-contained', 'all');
  const property = fc.asyncProperty(
    references,
    modes,
    fc.constantFrom('keep', 'remove'),
    async (all, mode, onError) => {
      const html = all
        .map(([place, source], n) => place.html.replaceAll('#', n).replace('@', urlOf(source, n)))
        .join('');
      const email = await embed(html, {
        baseDir,
        mode,
        onError,
        exclude: '.skip',
        privateHosts: [server.host],
      });
      for (const [n, [place, source]] of all.entries()) {
        const url = urlOf(source, n);
        const cid = cidOf(pictures[n]);
        const isEmbedded =
          email.html.includes(`cid:${cid}`) && email.attachments.some((part) => part.cid === cid);
        const isWarned = email.warnings.some((warning) => warning.url === url);
        const hasReason =
          place.isLeftAlone ||
          source === 'tag' ||
          (/remote|data/.test(source) && place.stays?.includes(mode));
        expect({ url, fate: isEmbedded || isWarned || (hasReason && email.html.includes(url)) }).toEqual({
          url,
          fate: true,
        });
      }
      // No part goes unused, and none is missing.
      expect(compose(email).root.contentType).not.toBe('multipart/mixed');
    },
  );
  await fc.assert(property, { seed: 20_261_221, numRuns: 300 });
});
