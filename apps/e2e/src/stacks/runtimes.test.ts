import { describe, expect, test } from 'vitest';
import { run } from '../workspace.js';
import { project } from './project.js';
import { DRAWN, expectToSend } from './welcome.js';

describe.each(['bun', 'deno'])('%s', (runtime) => {
  const folder = project('shared', 'drawing', runtime);

  test('sends with images, keeps the address guard, and has one copy for import and require', () =>
    expectToSend(folder, (env) => run(folder, 'npm', ['start', '--silent'], env)));

  test('draws SVG in a process that it can stop', async () => {
    expect(JSON.parse(await run(folder, 'npm', ['run', 'draw', '--silent']))).toEqual(DRAWN);
  });
});
