import { join } from 'node:path';
import { compose } from '@mailinlay/core';
import { cidOf, folder, png, readMail, smtpServer, treeOf } from '@mailinlay/testing';
import {
  Body,
  Font,
  Head,
  Html,
  Img,
  render as olderRender,
  Preview,
  Section,
  Tailwind,
  Text,
} from '@react-email/components';
import { createTransport } from 'nodemailer';
import { version } from 'react';
import { version as domVersion, renderToStaticMarkup } from 'react-dom/server';
import { expect, test, vi } from 'vitest';
import { InlineImg, renderEmail, withEmbeddedImages } from './index.js';

const images = {
  'static/logo.png': png(1),
  'static/cdn.png': png(2),
  'static/hero.png': png(3),
  'static/tile.png': png(4),
};
const code = png(5);

function Welcome() {
  return (
    <Html>
      <Tailwind>
        <Head>
          <Font
            fontFamily="Inter"
            fallbackFontFamily="Arial"
            webFont={{ url: 'https://fonts.example.com/inter.woff2', format: 'woff2' }}
          />
        </Head>
        <Preview>Only in the inbox list</Preview>
        <Body>
          <Img src="/static/logo.png" alt="Logo" />
          <Img src="https://app.example.com/static/cdn.png?v=1&w=2" alt="" />
          <Section style={{ backgroundImage: 'url("/static/hero.png")' }}>
            <Text>Welcome aboard</Text>
          </Section>
          <Section className="bg-[url('/static/tile.png')]">
            <InlineImg src={Promise.resolve(code)} className="mx-auto" alt="Code" />
          </Section>
        </Body>
      </Tailwind>
    </Html>
  );
}

function Broken({ error }) {
  throw error;
}

function options() {
  const baseDir = folder(images);
  return { baseDir, aliases: { 'https://app.example.com/': baseDir }, remote: false };
}

test('runs on the React that it is meant to', () => {
  const major = process.env.REACT_MAJOR ?? '19';
  expect([version, domVersion].map((each) => each.split('.')[0])).toEqual([major, major]);
});

test.each([
  ['by default', undefined],
  ['with pretty', { pretty: true }],
  ['with a render that keeps preload hints', olderRender],
])('a template reaches an SMTP server with all its images %s', async (_, render) => {
  const { url, inbox } = await smtpServer();
  const email = await renderEmail(<Welcome />, { ...options(), render });
  const message = compose({ ...email, from: 'a@example.com', to: 'b@example.com' });
  await createTransport(url).sendMail({ envelope: message.envelope, raw: message.stream() });

  const { html, text, attachments } = await readMail(inbox[0].raw);
  expect(await treeOf(inbox[0].raw)).toMatch(
    /^related\(alternative\(text\/plain, text\/html\)(, image\/png){5}\)$/,
  );
  expect(attachments.map(({ content }) => content)).toEqual([...Object.values(images), code]);
  expect(html).toContain(`background="cid:${cidOf(images['static/tile.png'])}"`);
  expect(html).toContain('https://fonts.example.com/inter.woff2');
  expect(html).toMatch(/margin-left:\s*auto/);
  expect(html).not.toMatch(/preload|\.png|inline-image/);
  expect(text).toContain('Welcome aboard');
  expect(text).not.toContain('inbox list');
  expect(email.warnings).toEqual([]);
});

test('withEmbeddedImages takes any renderer, with its arguments', async () => {
  const render = withEmbeddedImages((element, footer) => renderToStaticMarkup(element) + footer, options());
  const { html } = await render(
    <p>
      <Img src="/static/logo.png" srcSet="/static/logo.png 1x, /static/hero.png 2x" />
      <InlineImg src={Promise.resolve(code)} />
    </p>,
    '<p>Bye</p>',
  );
  expect(html.match(/cid:[^"]+|preload|Bye/g)).toEqual([`cid:${cidOf(png(1))}`, `cid:${cidOf(code)}`, 'Bye']);
});

test.each([
  ['src', (value) => <Img src={value} />],
  ['a longer URL', (value) => <Img src={`https://app.example.com${value}`} />],
  ['a background', (value) => <Section style={{ backgroundImage: `url(${value})` }} />],
])('says what happened to an object in %s', async (_, element) => {
  for (const value of [{ src: '/static/logo.png' }, Promise.resolve(code)]) {
    await expect(renderEmail(element(value), options())).rejects.toMatchObject({
      code: 'OBJECT_AS_URL',
      message: expect.stringMatching(/\[object \w+\].*InlineImg/),
    });
  }
});

test('leaves "[object Object]" in prose alone', async () => {
  expect((await renderEmail(<Text>[object Object]</Text>)).text).toContain('[object Object]');
});

test("lets a template's own error through", async () => {
  const error = new Error('no such user');
  await expect(renderEmail(<Broken error={error} />)).rejects.toBe(error);
});

test('names bad input', async () => {
  const invalid = { code: 'INVALID_OPTION' };
  await expect(renderEmail(Welcome)).rejects.toMatchObject(invalid);
  await expect(renderEmail(<p />, { render: { plainText: true } })).rejects.toMatchObject(invalid);
  await expect(renderEmail(<p />, { render: () => undefined })).rejects.toMatchObject(invalid);
  await expect(renderEmail(<Img src="a.png" />, { baseDir: join(folder(), 'x') })).rejects.toMatchObject({
    code: 'FILE_NOT_FOUND',
  });
});

test('says what to install when React Email is missing', async () => {
  vi.doMock('@react-email/render', () => {
    throw new Error('Cannot find package');
  });
  const failure = renderEmail(<p />).finally(() => vi.doUnmock('@react-email/render'));
  await expect(failure).rejects.toMatchObject({ code: 'MISSING_DEPENDENCY' });
});
