import { compose, type Email, type EmbedOptions, embed, type MessageFields } from '@mailinlay/core';
import { optimizeImages } from '@mailinlay/images';
import { renderMjml } from '@mailinlay/mjml';
import { embedImages } from '@mailinlay/nodemailer';
import { InlineImg, renderEmail } from '@mailinlay/react-email';
import { png, smtpServer } from '@mailinlay/testing';
import { Body, Html, Img, Section, Text } from '@react-email/components';
import { createTransport } from 'nodemailer';
import { type Assets, BLUE, HEIGHT, WIDTH } from './assets.js';

// Whole messages. Each has a red, a green and a blue picture.

const FIELDS = {
  from: 'Harbour Books <news@example.com>',
  to: 'Reader <reader@example.org>',
  subject: 'The winter list',
};
const INVOICE = { filename: 'invoice.pdf', content: Buffer.from('%PDF-1.4\n%%EOF\n') };
const SIZE = { width: WIDTH, height: HEIGHT };

/** Enough words that a filter does not take the message for pictures alone. */
const PROSE = [
  'The winter list is ready, and it is longer than we had planned. There are sea stories, two atlases, and a history of the lighthouse that you can see from our door.',
  'The reading group meets on the first Thursday of each month in the room above the shop. We put out the chairs at seven, and there is always tea.',
  'Books that you have reserved stay behind the counter for two weeks. If you need longer, reply to this message and we will keep them for you.',
].map((paragraph) => `${paragraph} `.repeat(8));

export const receipt = (cdn: string, red = 'red.png', green = 'green.png') => `<!doctype html><html><body>
  <h1>The winter list</h1>
  <img src="${red}" width="${WIDTH}" height="${HEIGHT}" alt="Harbour Books">
  <img src="${cdn}/${green}" width="${WIDTH}" height="${HEIGHT}" alt="The shop">
  <table cellpadding="0"><tr><td width="${WIDTH}" height="${HEIGHT}" style="background:url(blue.png)"></td></tr></table>
  ${PROSE.map((paragraph) => `<p>${paragraph}</p>`).join('\n')}
</body></html>`;

/** MJML's default font brings a stylesheet from a font service with it. */
const NEWSLETTER = `<mjml><mj-body width="${WIDTH}px">
  <mj-section background-url="red.png" background-size="cover" background-repeat="no-repeat" padding="0">
    <mj-column><mj-spacer height="${HEIGHT}px" /></mj-column>
  </mj-section>
  <mj-hero background-url="blue.png" background-width="${WIDTH}px" background-height="${HEIGHT}px" mode="fixed-height" height="${HEIGHT}px" />
  <mj-section padding="0"><mj-column>
    <mj-image src="green.png" alt="The shop" padding="0" />
    ${PROSE.map((paragraph) => `<mj-text>${paragraph}</mj-text>`).join('')}
  </mj-column></mj-section>
</mj-body></mjml>`;

const Welcome = ({ cdn }: { cdn: string }) => (
  <Html>
    <Body>
      <Section style={{ ...SIZE, backgroundImage: 'url(red.png)' }} />
      <Img src={`${cdn}/green.png`} alt="The shop" {...SIZE} />
      <InlineImg src={png(BLUE, WIDTH, HEIGHT)} alt="A map" {...SIZE} />
      {PROSE.map((paragraph) => (
        <Text key={paragraph}>{paragraph}</Text>
      ))}
    </Body>
  </Html>
);

export function write(email: Email, fields: MessageFields = {}): Promise<Buffer> {
  return compose({
    ...FIELDS,
    ...email,
    ...fields,
    attachments: [...email.attachments, ...(fields.attachments ?? [])],
  }).toBuffer();
}

type Sample = (assets: Assets) => Promise<Buffer>;
type Shape = Pick<MessageFields, 'layout' | 'contentLocation'> & { attachments?: (typeof INVOICE)[] };

const composed =
  (shape: Shape = {}): Sample =>
  async ({ cdn, options }) =>
    write(await embed(receipt(cdn), options), shape);

const sent =
  ({ attachments, ...shape }: Shape = {}): Sample =>
  async ({ cdn, options }) => {
    const { url, inbox } = await smtpServer();
    const transporter = createTransport(url);
    transporter.use('compile', embedImages({ ...options, ...shape }));
    await transporter.sendMail({ ...FIELDS, html: receipt(cdn), attachments });
    return Buffer.concat(inbox.map(({ raw }) => raw));
  };

const newsletter =
  (mode: EmbedOptions['mode']): Sample =>
  async ({ options }) =>
    write(await renderMjml(NEWSLETTER, { ...options, mode }));

export const MESSAGES: Readonly<Record<string, Sample>> = {
  '`compose`': composed(),
  '`compose` with a PDF': composed({ attachments: [INVOICE] }),
  '`compose`, `alternative` layout': composed({ layout: 'alternative' }),
  '`compose`, `alternative` layout, with a PDF': composed({ layout: 'alternative', attachments: [INVOICE] }),
  '`compose` with `contentLocation`': composed({ contentLocation: true }),
  'Nodemailer plugin': sent(),
  'Nodemailer plugin with a PDF': sent({ attachments: [INVOICE] }),
  'Nodemailer plugin, `alternative` layout, with a PDF': sent({
    layout: 'alternative',
    attachments: [INVOICE],
  }),
  'MJML with backgrounds, `compatible`': newsletter('compatible'),
  'MJML with backgrounds, `self-contained`': newsletter('self-contained'),
  'React Email': async ({ cdn, options }) => write(await renderEmail(<Welcome cdn={cdn} />, options)),
  'SVG and TIFF through `optimizeImages()`': async ({ cdn, options }) =>
    write(await embed(receipt(cdn, 'red.svg', 'green.tiff'), { ...options, transform: optimizeImages() })),
};

/** Messages that are wrong on purpose, to prove that the suite sees each kind of fault. */
export const CONTROLS: Readonly<Record<string, Sample>> = {
  'Nothing embedded': ({ cdn }) =>
    write({ html: receipt(cdn, `${cdn}/red.png`), text: 'Text', attachments: [], warnings: [] }),
  'One part missing': async ({ cdn, options }) => write(await embed(receipt(cdn, 'cid:missing'), options)),
  'Images under `multipart/mixed`': async (assets) =>
    Buffer.from((await composed()(assets)).toString().replace('multipart/related', 'multipart/mixed')),
  'MJML with each URL simply made a cid (`all`)': newsletter('all'),
};
