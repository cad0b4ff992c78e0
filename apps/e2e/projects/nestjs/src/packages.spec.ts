import { pathToFileURL } from 'node:url';
import { compose, embed, MailinlayError } from 'mailinlay';
import { optimizeImages } from 'mailinlay/images';
import { inspect } from 'mailinlay/inspect';
import { renderMjml } from 'mailinlay/mjml';
import { embedImages } from 'mailinlay/nodemailer';
import { toResend } from 'mailinlay/providers';
import { InlineImg, renderEmail } from 'mailinlay/react-email';
import { createTransport } from 'nodemailer';
import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';

const options = { baseDir: 'emails', remote: false };

test('sends what needs every lazy import of core', async () => {
  const email = await embed(pathToFileURL('emails/welcome.html'), JSON.parse(process.env.OPTIONS ?? ''));
  const raw = await compose({ ...email, from: 'shop@example.com' }).toBuffer();
  await createTransport(process.env.SMTP_URL).sendMail({ raw, envelope: { to: 'jo@example.com' } });
  expect((await inspect(raw)).tree.contentType).toBe('multipart/related');
}, 120_000);

test('types the plugin’s options for one message', async () => {
  const transporter = createTransport({ streamTransport: true, buffer: true });
  transporter.use('compile', embedImages(options));
  const html = '<img src="logo.png">';
  expect(String((await transporter.sendMail({ html, embed: false })).message)).toContain(html);
  // @ts-expect-error: there is no such mode
  await expect(transporter.sendMail({ html, embed: { mode: 'fast' } })).rejects.toThrow(MailinlayError);
});

test('renders MJML, and converts its SVG', async () => {
  const source = '<mjml><mj-body><mj-image src="dot.svg" alt="Dot"/></mj-body></mjml>';
  const emitWarning = jest.spyOn(process, 'emitWarning');
  const email = await renderMjml(source, { ...options, transform: optimizeImages() });
  expect(toResend(email).attachments).toMatchObject([{ contentType: 'image/png' }]);
  // It would warn if it could start no drawing process.
  expect(emitWarning).not.toHaveBeenCalled();
}, 120_000);

const logo = createElement(InlineImg, { src: pathToFileURL('emails/logo.png') });

test('renders a React template', async () => {
  const email = await renderEmail(logo, { render: renderToStaticMarkup });
  expect(email.attachments).toMatchObject([{ filename: 'logo.png' }]);
});

test('reaches React Email’s renderer, whose own import() needs a flag of Node under Jest', async () => {
  await expect(renderEmail(logo)).rejects.toMatchObject({
    stack: expect.stringMatching(/--experimental-vm-modules.*@react-email.render/s),
  });
}, 120_000);

test('fails with its own error', async () => {
  await expect(embed('<img src="gone.png">', options)).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
});
