import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import { cidOf, png } from '@mailinlay/testing';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

// These take the built package, as its users do.

const cwd = import.meta.dirname;
const bytes = `new Uint8Array([${[...png()]}])`;

test.each(['node', 'browser'])(
  'a template shows its image when bundled for %s, as a preview does',
  async (platform) => {
    const contents = `import { InlineImg } from '@mailinlay/react-email';
    module.exports = InlineImg({ src: ${bytes} }).props.src;`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: cwd },
      bundle: true,
      write: false,
      format: 'cjs',
      platform,
    });
    const node = {
      process,
      Buffer,
      AbortController,
      TextDecoder,
      performance,
      require: createRequire(import.meta.url),
    };
    const context = { module: {}, URL, btoa, ...(platform === 'node' && node) };
    runInNewContext(outputFiles[0].text, context);
    expect(context.module.exports).toBe(`data:image/png;base64,${png().toString('base64')}`);
  },
);

test('works under the react-server condition, which has no context', async () => {
  const script = `import React from 'react';
    import { InlineImg, withEmbeddedImages } from '@mailinlay/react-email';
    const render = withEmbeddedImages(async (src) => '<img src="' + InlineImg({ src: await src }).props.src + '">');
    console.log(typeof React.createContext, (await render(${bytes})).html);`;
  const flags = ['--conditions=react-server', '--input-type=module', '--eval', script];
  const { stdout } = await promisify(execFile)(process.execPath, flags, { cwd });
  expect(stdout.trim()).toBe(`undefined <img src="cid:${cidOf(png())}">`);
});
