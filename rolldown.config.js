// Builds the package in the current folder, once `tsc` has checked it and written its types to .types/.
// Every library is bundled: most are ES modules, which Jest cannot load, and few files load faster than many.

import { readdirSync, readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { defineConfig } from 'rolldown';
import { esmExternalRequirePlugin } from 'rolldown/plugins';
import { dts } from 'rolldown-plugin-dts';
import license from 'rollup-plugin-license';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const builtins = [/^node:/, ...builtinModules];
const unbundled = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).map(
  (name) => new RegExp(`^${name}($|/)`),
);

/** The names of the files in src/ that the manifest's `exports` lead to. */
const entries = [...new Set(JSON.stringify(manifest.exports).match(/(?<=dist\/)[\w-]+(?=\.js")/g))];

function code(input, format, output) {
  const extension = format === 'cjs' ? 'cjs' : 'js';
  return {
    input,
    // As 'node', but for the import of node:module that it adds, which a browser's bundler refuses.
    platform: format === 'cjs' ? 'node' : 'neutral',
    resolve: { conditionNames: ['node'], mainFields: ['main'] },
    external: unbundled,
    transform: { target: 'node20' },
    // A library's require('stream') becomes an import, which users' bundlers and Workers can follow.
    plugins: format === 'esm' && [esmExternalRequirePlugin({ external: builtins }), notices()],
    checks: { pluginTimings: false },
    output: {
      format,
      entryFileNames: `[name].${extension}`,
      chunkFileNames: `chunks/[name].${extension}`,
      comments: { jsdoc: false },
      minifyInternalExports: false,
      // Node loads a file faster when it is all ASCII. The code stays readable.
      minify: { compress: false, mangle: false, codegen: { removeWhitespace: false, asciiOnly: true } },
      ...output,
    },
  };
}

function notices() {
  return license({ thirdParty: { output: 'dist/THIRD-PARTY-LICENSES.txt', multipleVersions: true } });
}

/** The types are CommonJS, which every setting of TypeScript can read. Those for `import` pass them on. */
function types() {
  const read = (file) => readFileSync(`.types/${file}`, 'utf8');
  // Nodemailer has one set of types for `import` and one for `require`, and a file can add only to its own kind.
  const augmentations = readdirSync('.types')
    .filter((file) => file.endsWith('.d.ts') && /^declare module/m.test(read(file)))
    .flatMap((file) => [
      [file, read(file)],
      [file.replace(/ts$/, 'cts'), read(file).replaceAll(".js'", ".cjs'")],
    ]);
  const forImport = entries.map((name) => [`${name}.d.ts`, `export * from './${name}.cjs';\n`]);
  const beside = {
    name: 'types-beside',
    buildStart() {
      for (const [fileName, source] of [...forImport, ...augmentations])
        this.emitFile({ type: 'asset', fileName, source });
    },
  };
  return {
    input: Object.fromEntries(entries.map((name) => [name, `./.types/${name}.d.ts`])),
    external: [...builtins, ...unbundled],
    plugins: [dts({ dtsInput: true }), beside],
    checks: { pluginTimings: false },
    output: {
      entryFileNames: '[name].d.cts',
      chunkFileNames: 'chunks/[name].d.cts',
      postBanner: augmentations.map(([file]) => `/// <reference path="./${file}" />`).join('\n'),
    },
  };
}

const library = Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`]));
const command = manifest.bin && { main: 'src/main.ts' };
const shebang = ({ isEntry, name }) => (isEntry && name === 'main' ? '#!/usr/bin/env node' : '');

export default defineConfig([
  code({ ...library, ...command }, 'esm', { cleanDir: true, postBanner: shebang }),
  // Jest has no import(), so a lazy import becomes a lazy require().
  ...(entries.length ? [code(library, 'cjs', { dynamicImportInCjs: false, strict: true }), types()] : []),
]);
