import { composeAround } from '@mailinlay/core/internal';
import { png, treeOf } from '@mailinlay/testing';
import fc from 'fast-check';
import PostalMime from 'postal-mime';
import { describe, expect, test } from 'vitest';
import { repairEmail } from '../internal.js';
import {
  attached,
  both,
  html,
  image,
  leaf,
  mail,
  multipart,
  pdf,
  related,
  text,
} from '../messages.test.helper.js';
import { BLUE, found, LOGO, RED } from '../samples.test.helper.js';

const mixed = (...children) => multipart('mixed', ...children);
const alternative = (...children) => multipart('alternative', ...children);
const bare = (type, body, ...fields) => [`Content-Type: ${type}`, ...fields, '', body].join('\r\n');
const invitation = bare('text/calendar; method=REQUEST', 'BEGIN:VCALENDAR\r\nEND:VCALENDAR\r\n');
const status = bare('message/delivery-status', 'Reporting-MTA: dns; a\r\n\r\nStatus: 5.1.1\r\n');
const signature = leaf('application/pgp-signature', '0');
const bodyOf = (raw) => raw.toString('latin1').replace(/^.*?\r\n\r\n/s, '');

async function repair(eml, options = {}, fields = {}) {
  const { headers, saved, warnings } = await repairEmail(Buffer.from(eml, 'latin1'), options);
  const message = composeAround({ headers }, saved.tree(fields));
  const raw = await message.toBuffer();
  expect(raw).toHaveLength(message.size);
  return { raw, codes: warnings.map(({ code }) => code), isChanged: saved.isChanged };
}

/** Each leaf as postal-mime reads it, with the types of the containers around it. */
async function leavesOf(raw) {
  const parser = new PostalMime();
  await parser.parse(raw);
  const walk = ({ contentType, contentDisposition, childNodes, content, headers }, around) => {
    if (contentType.multipart)
      return childNodes.flatMap((child) => walk(child, [...around, contentType.multipart]));
    const header = (name) => headers.find(({ key }) => key === name)?.value;
    const bytes = Buffer.from(content ?? '').toString('latin1');
    return [
      {
        mark: header('content-description'),
        cid: header('content-id'),
        type: contentType.parsed,
        disposition: contentDisposition.parsed,
        bytes,
        around,
      },
    ];
  };
  return walk(parser.root, []);
}

describe('any tree', () => {
  // A part that is not the body has a Content-Description, by which it is found again.
  const other = (...parts) => fc.constantFrom(...parts).map((part) => `Content-Description: ?\r\n${part}`);
  const some = (part) => fc.array(part, { maxLength: 2 });
  const shuffled = (parts) => fc.shuffledSubarray(parts, { minLength: parts.length });
  const rendering = other(invitation, leaf('text/x-amp-html', '<p>Hi'), leaf('text/enriched', '<bold>Hi'));
  const file = other(
    pdf,
    status,
    attached(related(both(), image())),
    leaf(
      'image/png',
      BLUE,
      "Content-Disposition: attachment; filename*=utf-8''%C3%A9.png",
      'Content-ID: <photo>',
    ),
    leaf('image/png', png(1), 'Content-Disposition: inline'),
    leaf('application/pdf; name=terms.pdf', '%PDF', 'Content-ID: <terms>'),
    bare('text/csv; charset=iso-8859-1; name=a.csv', 'caf\xe9\r\n--\r\n', 'Content-Transfer-Encoding: 8bit'),
    bare(
      'text/html',
      '<p>a=3Db',
      'Content-Transfer-Encoding: quoted-printable',
      'Content-Disposition: attachment',
    ),
    bare('application/octet-stream', '', 'Content-Disposition: attachment'),
  );
  const page = html(`<p>Hi</p>${LOGO}`);

  const tree = fc
    .record({
      imageIn: fc.constantFrom('inner', 'alternative', 'outer', 'mixed'),
      texts: fc.constantFrom([], [text]),
      renderings: some(rendering),
      relatives: some(file),
      files: some(file),
      footers: some(other(text)),
      envelope: fc.constantFrom('mixed', 'report; report-type=delivery-status', 'signed', 'parallel'),
      isShuffled: fc.boolean(),
    })
    .chain(({ imageIn, texts, renderings, relatives, files, footers, envelope, isShuffled }) => {
      const images = (place) => (imageIn === place ? [image()] : []);
      const level = (subtype, parts) =>
        parts.length === 1
          ? fc.constant(parts[0])
          : (isShuffled ? shuffled(parts) : fc.constant(parts)).map((each) => multipart(subtype, ...each));
      return level('related', [page, ...images('inner')])
        .chain((root) => level('alternative', [...texts, root, ...renderings, ...images('alternative')]))
        .chain((root) => level('related', [root, ...images('outer'), ...relatives]))
        .chain((root) => level('mixed', [root, ...images('mixed'), ...files]))
        .map((root) => {
          if (envelope === 'signed')
            return multipart(envelope, root, `Content-Description: ?\r\n${signature}`);
          return footers.length > 0 ? multipart(envelope, root, ...footers) : root;
        });
    })
    .map((root) => mail(root.replace(/(?<=Description: )\?/g, (_, at) => `part ${at}`)));

  /** A related only wraps the body. What else it holds is hidden, and a file is taken out of it. */
  const roleOf = ({ around }) => around.at(-1);

  test('every other part keeps its bytes, type and role, and the body is sound', async () => {
    const layout = fc.constantFrom(undefined, 'related', 'alternative');
    const property = fc.asyncProperty(tree, fc.boolean(), layout, async (eml, hasLf, layout) => {
      const { raw, codes } = await repair(hasLf ? eml.replaceAll('\r\n', '\n') : eml, {}, { layout });
      const [before, after] = await Promise.all([Buffer.from(eml, 'latin1'), raw].map(leavesOf));
      const marked = (leaves) => leaves.filter(({ mark }) => mark);
      expect(marked(after)).toHaveLength(marked(before).length);
      for (const was of marked(before)) {
        const now = after.find(({ mark }) => mark === was.mark);
        expect({ ...now, around: [] }).toEqual({ ...was, around: [] });
        const isFile = was.disposition.value === 'attachment' || /\.csv|\.pdf/.test(was.type.params.name);
        if (roleOf(was) === 'related' && isFile) expect(roleOf(now)).toBe('mixed');
        else if (roleOf(now) !== roleOf(was)) expect([roleOf(was), codes]).toEqual(['signed', ['NOT_KEPT']]);
      }
      const own = after.filter(({ mark }) => !mark);
      expect(own.map(({ type }) => type.value).sort()).toEqual(['image/png', 'text/html', 'text/plain']);
      const [shown, body] = ['image/png', 'text/html'].map((name) =>
        own.find(({ type }) => type.value === name),
      );
      expect([shown.bytes, body.bytes]).toEqual([
        RED.toString('latin1'),
        expect.stringContaining(`cid:${shown.cid.slice(1, -1)}`),
      ]);
      expect((await found(raw)).filter((each) => !/UNUSED_PART|DUPLICATE_CID/.test(each))).toEqual([]);
      expect(raw.toString('latin1')).not.toMatch(/(?<!\r)\n/);
      expect(bodyOf((await repair(raw.toString('latin1'))).raw)).toBe(bodyOf(raw));
    });
    // For a long run: PROPERTY_RUNS=5000 PROPERTY_SEED=7 npx vitest run trees --testTimeout=0
    const { PROPERTY_RUNS = 150, PROPERTY_SEED = 2046 } = process.env;
    await fc.assert(property, { numRuns: Number(PROPERTY_RUNS), seed: Number(PROPERTY_SEED) });
  });
});

test.each([
  ['Gmail', mixed(related(both(), image()), pdf)],
  ['Thunderbird', alternative(text, multipart('related', html(), image()))],
  ['Outlook', both('<meta http-equiv=Content-Type content="text/html; charset=us-ascii">Hi')],
  ['Apple Mail', alternative(text, mixed(html('a'), pdf, html('b'), image(), html('c')))],
  ['photos in text', mixed(text, image(), text)],
  ['an invitation', alternative(text, html('Hi'), invitation)],
  ['a bounce', multipart('report; report-type=delivery-status', text, status, attached(html()))],
  ['a digest', multipart('digest', `\r\n${mail(text)}`, `\r\n${mail(html())}`)],
  ['a signature', multipart('signed', `${related(both(), image())}\r\nAn epilogue\r\n`, signature)],
  [
    'encryption',
    multipart(
      'encrypted',
      bare('application/pgp-encrypted', 'Version: 1'),
      leaf('application/octet-stream', '0'),
    ),
  ],
  ['a file alone', pdf],
  ['empty HTML', mixed(html(''), pdf)],
  ['a remote image that stays', both('<img src="https://example.com/a.png">')],
])('a message that needs nothing keeps its bytes: %s', async (_, root) => {
  for (const eml of [mail(root), mail(root).replaceAll('\r\n', '\n')]) {
    const { raw, isChanged } = await repair(eml, { remote: false });
    expect([bodyOf(raw), isChanged]).toEqual([bodyOf(mail(root)), false]);
  }
});

const SHORT = {
  text: 'text/plain',
  html: 'text/html',
  png: 'image/png',
  pdf: 'application/pdf',
  ics: 'text/calendar',
};
const attachments = [{ filename: 'a.pdf', content: '%PDF' }];
const sound = related(both(), image());

test.each([
  ['related(alternative(text, html), png)', multipart('related', text, html(), image())],
  ['related(alternative(text, html), png)', multipart('related', html(), image(), text)],
  ['alternative(text, related(html, png), ics)', mixed(alternative(text, html(), invitation), image())],
  [
    'alternative(text, mixed(html, pdf, related(html, png)))',
    alternative(text, mixed(html('a'), pdf, html(), image())),
  ],
  ['mixed(text, pdf)', multipart('related', text, pdf)],
  [
    'mixed(related(alternative(text, html), png), pdf)',
    mixed(both(`${LOGO}<a href="cid:a">A</a>`), image(), `Content-ID: <a>\r\n${pdf}`),
  ],
  ['alternative(text, related(html, png))', sound, {}, { layout: 'alternative' }],
  [
    'related(alternative(text, html), png)',
    alternative(text, multipart('related', html(), image())),
    {},
    { layout: 'related' },
  ],
  ['related(html, png)', sound, { text: false }],
  ['html', text, { text: false }],
  ['mixed(text, pdf)', pdf, { text: 'New' }],
  ['mixed(text, pdf, pdf)', mixed(text, pdf), {}, { attachments }],
  [
    'mixed(signed(text, application/pgp-signature), pdf)',
    multipart('signed', text, signature),
    {},
    { attachments },
  ],
])('the tree becomes %s (%#)', async (expected, root, options, fields) => {
  const { raw, codes } = await repair(mail(root), options, fields);
  expect([await treeOf(raw), codes]).toEqual([
    expected.replace(/\b(?:text|html|png|pdf|ics)\b/g, (name) => SHORT[name]),
    [],
  ]);
  expect((await found(raw)).filter((each) => each.startsWith('error'))).toEqual([]);
});

test('a new text replaces the old alone, even if it holds the boundary', async () => {
  const eml = mail(mixed(sound, leaf('text/plain', 'Footer')));
  const words = [...eml.matchAll(/boundary=(\w+)/g)].map(([, boundary]) => `--${boundary}--\n`).join('');
  const [before, after] = await Promise.all([eml, (await repair(eml, { text: words })).raw].map(leavesOf));
  expect(after[0].bytes.replaceAll('\r', '').trim()).toBe(words.trim());
  expect(after.slice(1)).toEqual(before.slice(1));
});

test.each(['a\0b', 'a\nb\r\n', 'a\rb', 'a'.repeat(2000)])(
  'bytes that SMTP cannot carry are encoded (%#)',
  async (bytes) => {
    const { raw } = await repair(
      mail(mixed(text, bare('application/x-odd', bytes, 'Content-Transfer-Encoding: binary'))),
    );
    expect((await leavesOf(raw))[1].bytes).toBe(bytes);
    expect(raw.toString('latin1')).toMatch(/^(?:[ -~]{0,998}\r\n)*$/);
  },
);

test('an image that a part for a watch uses stays for it', async () => {
  const { raw } = await repair(mail(related(alternative(leaf('text/watch-html', LOGO), html()), image())));
  expect((await leavesOf(raw)).map(({ cid }) => cid)).toContain('<logo@x>');
});

test('a message that is too complex to read loses nothing', async () => {
  const eml = mail(mixed(html(), ...Array(1100).fill(pdf), image()));
  const { raw, codes } = await repair(eml);
  expect([bodyOf(raw), codes]).toEqual([bodyOf(eml), ['TOO_COMPLEX']]);
});
