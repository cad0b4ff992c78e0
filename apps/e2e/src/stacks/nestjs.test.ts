import { expect, test } from 'vitest';
import { run } from '../workspace.js';
import { project } from './project.js';
import { expectImages, expectWelcome, LOGO, setUpWelcome, writeFiles } from './welcome.js';

const folder = project('nestjs');

test('the mailer sends a template with its image, under stock Jest', async () => {
  const { env, inbox } = await setUpWelcome(folder);
  writeFiles(folder, { 'emails/greeting.hbs': '<p>Hi, {{name}}!</p><img src="logo.png" alt="Logo">' });
  await run(folder, 'npm', ['test', '--', 'mail.spec'], env);
  expect((await expectImages(inbox[0]?.raw, [LOGO])).text).toContain('Hi, Jo!');
});

test('every package loads under stock Jest, with types for module: commonjs', async () => {
  const { env, inbox, forbidden } = await setUpWelcome(folder);
  writeFiles(folder, {
    'emails/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><circle r="4"/></svg>',
  });
  await run(folder, 'npm', ['test', '--', 'packages.spec'], env);
  await expectWelcome(inbox[0]?.raw);
  expect(forbidden.sockets).toEqual([]);
});
