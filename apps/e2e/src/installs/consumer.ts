import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** How a package is imported: `@mailinlay/core` from a registry, `mailinlay/core` from git. */
export type Specifier = (name: string) => string;

type Imports = Readonly<Record<string, string>>;

/** Each program ends by printing a message. CORE stands for the name by which core is imported. */
const PROGRAMS = {
  plugin: {
    ours: { nodemailer: 'embedImages' },
    theirs: { nodemailer: 'createTransport' },
    body: `const transporter = createTransport({ streamTransport: true, buffer: true });
      transporter.use('compile', embedImages({ baseDir: '.' }));
      // @ts-expect-error: the per-message options are typed
      void (() => transporter.sendMail({ embed: { mode: 'fast' } }));
      const { message } = await transporter.sendMail({ html: 'Hi <img src="logo.png">', embed: { mode: 'all' } });
      console.log(String(message));`,
  },
  adapters: {
    ours: {
      core: 'compose, MailinlayError',
      images: 'optimizeImages',
      inspect: 'inspect',
      mjml: 'renderMjml',
      providers: 'toResend',
      'react-email': 'renderEmail',
    },
    theirs: {
      react: 'createElement',
      'node:assert/strict': 'deepEqual, rejects',
      'node:module': 'createRequire',
      'node:path': 'resolve',
    },
    body: `const options = { baseDir: '.', remote: false, transform: optimizeImages() };
      deepEqual(createRequire(resolve('package.json'))('CORE').MailinlayError, (await import('CORE')).MailinlayError);
      const mjml = await renderMjml('<mjml><mj-body><mj-image src="logo.png" alt="Hi"/></mj-body></mjml>', options);
      const react = await renderEmail(createElement('img', { src: 'logo.png', alt: 'Hi' }), options);
      await rejects(renderEmail(createElement('img', { src: 'gone.png' }), options), MailinlayError);
      deepEqual(toResend(mjml).attachments.length, 1);
      const raw = await compose(react).toBuffer();
      deepEqual((await inspect(raw)).problems, []);
      console.log(String(raw));`,
  },
} satisfies Record<string, { ours: Imports; theirs: Imports; body: string }>;

export type Program = keyof typeof PROGRAMS;

/** Writes the programs in strict TypeScript, once for `import` and once for `require`. Gives the files that they compile to. */
export function writePrograms(folder: string, names: readonly Program[], specifier: Specifier): string[] {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  return names.flatMap((name) => {
    const { ours, theirs, body } = PROGRAMS[name];
    const modules = [
      ...Object.entries(ours).map(([from, names]) => [specifier(from), names]),
      ...Object.entries(theirs),
    ];
    const imports = modules.map(([from, names]) => `import { ${names} } from '${from}';`);
    return ['m', 'c'].map((kind) => {
      writeFileSync(
        join(folder, `${name}.${kind}ts`),
        `${imports.join('\n')}\nasync function main() {\n${body.replaceAll('CORE', specifier('core'))}\n}\nmain();\n`,
      );
      return `${name}.${kind}js`;
    });
  });
}
