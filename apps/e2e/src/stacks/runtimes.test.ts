import { describe, test } from 'vitest';
import { run } from '../workspace.js';
import { project } from './project.js';
import { expectToSend } from './welcome.js';

describe.each(['bun', 'deno'])('%s', (runtime) => {
  const folder = project('shared', runtime);

  test('sends with images, keeps the address guard, and has one copy for import and require', () =>
    expectToSend(folder, (env) => run(folder, 'npm', ['start', '--silent'], env)));
});
