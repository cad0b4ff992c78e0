import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { strToU8, zipSync } from 'fflate';

export const bin = fileURLToPath(new URL('../bin.js', import.meta.url));
export const RELATED = 'related(alternative(text/plain, text/html), image/png)';

export function mailinlay(cwd, args, { stdin = '', env = {} } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, SMTP_URL: undefined, ...env } };
    const child = execFile(process.execPath, [bin, ...args], options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(stdin);
  });
}

/** The exit status when nobody reads the output, as after `| head`. */
export async function statusIntoClosedPipe(cwd, args) {
  const child = spawn(process.execPath, [bin, ...args], { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  child.stdout.destroy();
  child.stderr.destroy();
  return (await once(child, 'exit'))[0];
}

/** A file is its content, or its content and fflate's options for it. */
export function zip(files) {
  const bytes = (content) => (typeof content === 'string' ? strToU8(content) : content);
  const entries = Object.entries(files).map(([name, file]) => [
    name,
    Array.isArray(file) ? [bytes(file[0]), file[1]] : bytes(file),
  ]);
  return Buffer.from(zipSync(Object.fromEntries(entries)));
}
