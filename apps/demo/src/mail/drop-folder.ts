import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LIMITS } from '../limits.js';

const OUR_FILE = /^\d{8}T\d{9}Z-[a-z\d-]*\.eml$/;

/** Saves a message, and removes the oldest of those saved before. Other files in the folder are left alone. */
export async function saveToDropFolder(folder: string, name: string, raw: Buffer): Promise<string> {
  const path = join(folder, `${new Date().toISOString().replace(/[-:.]/g, '')}-${name}.eml`);
  await mkdir(folder, { recursive: true });
  await writeFile(path, raw);
  const saved = (await readdir(folder)).filter((file) => OUR_FILE.test(file)).sort();
  await Promise.all(saved.slice(0, -LIMITS.messages).map((file) => rm(join(folder, file), { force: true })));
  return path;
}
