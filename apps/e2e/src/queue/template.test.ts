import { readFileSync } from 'node:fs';
import { readMail, smtpServer, treeOf } from '@mailinlay/testing';
import { createTransport } from 'nodemailer';
import { expect, test } from 'vitest';
import { barcode } from './barcode.js';
import { loadNewsletter } from './template.js';

const file = (name) => new URL(`emails/${name}`, import.meta.url);
const [logo, banner, member] = ['logo', 'banner', 'member'].map((name) => readFileSync(file(`${name}.png`)));

test('one embedded template gives each reader their own words and images, and nobody else’s', async () => {
  const messageFor = await loadNewsletter(file('newsletter.html'));
  const { url, inbox } = await smtpServer();
  const picks = [
    { title: 'Salt & <Stone>', price: '€12' },
    { title: 'Tides', price: '€9' },
  ];
  const readers = [
    { name: 'Ann & "Bo"', isMember: true, picks, voucher: 'A=1' },
    { name: '{{voucher}}' },
    { name: 'Cy', voucher: 'C3' },
  ];
  for (const [id, reader] of readers.entries()) {
    const message = messageFor({ id, address: `${id}@example.org`, ...reader }, `${id}`);
    await createTransport(url).sendMail({ envelope: message.envelope, raw: message.stream() });
  }

  const [ann, plain, cy] = await Promise.all(inbox.map(({ raw }) => readMail(raw)));
  const images = ({ attachments }) => attachments.map(({ content }) => content);
  expect([ann, plain, cy].map(images)).toEqual([
    [logo, banner, member, barcode('A=1')],
    [logo, banner],
    [logo, banner, barcode('C3')],
  ]);
  for (const { raw } of inbox) expect(await treeOf(raw)).toMatch(/^related\(alternative/);
  expect(ann.html).toContain('<li>Salt &amp; &lt;Stone&gt;, €12</li><li>Tides, €9</li>');
  expect(ann.text).toMatch(
    /Hello Ann & "Bo".*- Salt & <Stone>, €12\n+- Tides, €9.*no postage.*Your voucher: A=1/s,
  );
  expect(plain.text.trim()).toBe('Harbour Books\n\nHello {{voucher}}\n\nThe winter list is ready.');
});
