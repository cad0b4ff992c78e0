import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pack, root, run, scratchFolder } from '../workspace.js';
import { published } from './project.js';

const scratch = scratchFolder();
const bin = (name) => join(root, 'node_modules/.bin', name);

test.each(['.', ...published.map((name) => `packages/${name}`)])(
  'publint and attw pass on %s',
  async (path) => {
    const tarball = await pack(join(root, path), scratch);
    await run(root, bin('publint'), ['run', '--strict', tarball]);
    const verdict = await run(scratch, bin('attw'), [tarball, '--no-definitely-typed', '--format', 'table']);
    expect(verdict).toMatch('No problems found');
  },
);

test('the tarball of mailinlay names no package of ours, and has the licence of what it bundles', async () => {
  await run(scratch, 'tar', ['-xf', await pack(root, scratch)]);
  const unpacked = (path) => join(scratch, 'package', path);
  const { scripts, ...manifest } = JSON.parse(readFileSync(unpacked('package.json'), 'utf8'));
  expect(JSON.stringify(manifest)).not.toContain('@mailinlay/');
  expect(manifest.dependencies).toBeUndefined();
  expect(existsSync(unpacked('node_modules'))).toBe(false);

  const notices = readdirSync(unpacked('.'), { recursive: true })
    .filter((path) => path.endsWith('THIRD-PARTY-LICENSES.txt'))
    .flatMap((path) => readFileSync(unpacked(path), 'utf8').split(/^(?=Name: )/m))
    .filter((notice) => notice.startsWith('Name: '));
  const nameOf = (notice) => /^Name: (.*)/.exec(notice)[1];
  expect(notices.map(nameOf)).toEqual(expect.arrayContaining(['htmlparser2', 'libmime', 'commander']));
  // boolbase has no licence file, so its notice gives what its manifest says.
  expect(notices.filter((notice) => !notice.includes('License Text:'))).toSatisfy((bare) =>
    bare.every((notice) => /^Name: boolbase$.*^License: ISC$.*^Author: /ms.test(notice)),
  );
});
