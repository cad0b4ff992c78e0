import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { embed } from '@mailinlay/core';
import { describe, expect, test } from 'vitest';
import { optimizeImages } from '../index.js';
import { svg } from '../samples.test.helper.js';

const ENDLESS = svg(
  'viewBox="0 0 600 600"',
  `<path d="M0 0${'L600 600L0 9'.repeat(400)}" stroke="red" stroke-width="500" stroke-linecap="round" stroke-dasharray="0.01"/>`,
);
const QUICK = svg('width="9" height="9"');
const img = (source) => `<img width="600" src="data:image/svg+xml,${encodeURIComponent(source)}">`;
const options = { transform: optimizeImages(), cache: false };

test('a drawing ends at limits.timeoutMs, and stays an SVG with a warning', async () => {
  expect(await embed(img(ENDLESS), { ...options, limits: { timeoutMs: 300 } })).toMatchObject({
    attachments: [{ contentType: 'image/svg+xml' }],
    warnings: [{ code: 'SVG_IMAGE', message: expect.stringMatching(/300 ms.*limits\.timeoutMs/) }],
  });
});

test('a drawing ends at the signal, and neither holds up nor spoils the others', async () => {
  const controller = new AbortController();
  const endless = embed(img(ENDLESS), { ...options, signal: controller.signal });
  const drawn = { attachments: [{ contentType: 'image/png' }], warnings: [] };
  expect(await embed(img(QUICK), options)).toMatchObject(drawn);
  const others = Array.from({ length: 9 }, () => embed(img(QUICK), options));
  controller.abort();
  await expect(endless).rejects.toMatchObject({ code: 'ABORTED' });
  expect(await Promise.all(others)).toMatchObject(Array(9).fill(drawn));
});

describe('a program that draws', () => {
  /** Its output closes only when the drawing process, which is made to share it, has ended too. */
  async function run(body) {
    const program = `
      import childProcess from 'node:child_process';
      import { syncBuiltinESMExports } from 'node:module';
      import { embed } from '@mailinlay/core';
      import { optimizeImages } from '@mailinlay/images';
      const { spawn } = childProcess;
      let child;
      childProcess.spawn = (file, args, options) =>
        (child = spawn(file, args, { ...options, stdio: options.stdio.with(1, 'inherit') }));
      syncBuiltinESMExports();
      const [quick, endless] = ${JSON.stringify([img(QUICK), img(ENDLESS)])};
      const draw = (html, more) =>
        embed(html, { transform: optimizeImages(), cache: false, ...more }).then(
          ({ attachments }) => console.log(attachments[0].contentType),
          ({ code }) => console.log(code),
        );
      ${body}`;
    const parent = spawn(process.execPath, ['--input-type=module', '-e', program]);
    const read = async (stream) => (await stream.toArray()).join('').trim();
    const [output, errors] = await Promise.all([
      read(parent.stdout),
      read(parent.stderr),
      once(parent, 'close'),
    ]);
    return { output, errors };
  }

  test.each([
    ['when it has nothing more to do', 'await draw(quick); await draw(quick);', 'image/png\nimage/png'],
    [
      'after an abort',
      'await draw(quick); await draw(endless, { signal: AbortSignal.timeout(200) });',
      'image/png\nABORTED',
    ],
    [
      'when it is killed in the middle of a drawing',
      "await draw(quick); draw(endless); setTimeout(() => process.kill(process.pid, 'SIGKILL'), 200);",
      'image/png',
    ],
  ])('leaves no process behind %s', async (_, body, output) => {
    expect(await run(body)).toEqual({ output, errors: '' });
  });

  test('goes on after its drawing process is killed', async () => {
    const { output } = await run(`
      await draw(quick);
      setTimeout(() => child.kill('SIGKILL'), 200);
      await draw(endless, { limits: { timeoutMs: 600_000 } });
      await draw(quick);`);
    expect(output).toBe('image/png\nimage/svg+xml\nimage/png');
  });

  test.each(['/missing/node', '/opt/single-executable'])(
    'draws by itself, and says so once, when it runs as %s',
    async (path) => {
      const { output, errors } = await run(
        `process.execPath = '${path}'; await draw(quick); await draw(quick);`,
      );
      expect([output, errors.match(/NO_DRAWING_PROCESS/g)?.length]).toEqual(['image/png\nimage/png', 1]);
    },
  );
});
