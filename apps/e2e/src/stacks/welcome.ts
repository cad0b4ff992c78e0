import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cidOf, httpServer, png, readMail, smtpServer, treeOf } from '@mailinlay/testing';
import { expect } from 'vitest';

export const LOGO = png(0xe01010);
export const BANNER = png(0x1010e0);

/** What `projects/drawing/draw.js` reports. */
export const DRAWN = ['image/png', expect.stringContaining('took too long'), 'image/png'];

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** An email that needs all that core loads late: a legacy encoding, a download and a selector. */
export function welcomeHtml(sources: readonly string[], excluded: string): Buffer {
  const images = sources.map((src) => `<img src="${src}" alt="">`).join('');
  const html = `<meta charset="iso-8859-1">Grüße ${images}<p><img src="${excluded}" alt=""></p>`;
  return Buffer.from(html, 'latin1');
}

/** Writes `emails/welcome.html`, with images on a server that the options allow and on one that they do not. */
export async function setUpWelcome(folder: string) {
  const allowed = await httpServer((_, response) => response.end(BANNER));
  const forbidden = await httpServer((_, response) => response.end(BANNER));
  const { url, inbox } = await smtpServer();
  const refused = [`${forbidden.url}/a.png`, `http://localhost:${forbidden.port}/b.png`];
  writeFiles(folder, {
    'emails/logo.png': LOGO,
    'emails/welcome.html': welcomeHtml(
      ['logo.png', `${allowed.url}/banner.png`, ...refused],
      `${allowed.url}/left.png`,
    ),
  });
  const options = { baseDir: 'emails', privateHosts: [allowed.host], exclude: 'p > img' };
  return { env: { SMTP_URL: url, OPTIONS: JSON.stringify(options) }, inbox, forbidden };
}

/** The message holds these images and no others, and its HTML shows each. */
export async function expectImages(raw: Uint8Array | string | undefined, images: readonly Buffer[]) {
  const mail = await readMail(raw ?? '');
  expect(await treeOf(raw ?? '')).toMatch('related(');
  expect(mail.attachments.map(({ content }) => content)).toEqual(images);
  for (const image of images) expect(mail.html).toContain(`cid:${cidOf(image)}`);
  return mail;
}

export async function expectWelcome(raw: Uint8Array | string | undefined): Promise<void> {
  const { html, text } = await expectImages(raw, [LOGO, BANNER]);
  expect(html).toContain('/left.png');
  expect(text).toContain('Grüße');
}

/** Runs a program built on `projects/shared/send.js`, and checks what it sent and what it reported. */
export async function expectToSend(folder: string, start: (env: NodeJS.ProcessEnv) => Promise<string>) {
  const { env, inbox, forbidden } = await setUpWelcome(folder);
  expect(JSON.parse(await start(env))).toEqual({
    warnings: ['PRIVATE_ADDRESS', 'PRIVATE_ADDRESS'],
    attachments: 2,
    hasProblems: true,
    failure: 'FILE_NOT_FOUND',
  });
  await expectWelcome(inbox[0]?.raw);
  expect(forbidden.sockets).toEqual([]);
}
