import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { compareFirstMessage } from './first-message/index.js';
import { measureLimits } from './limits/index.js';
import { compareSmtp } from './smtp/index.js';
import { compareSpeed } from './speed.js';
import { fromFolder, newsletter, receipt } from './workloads.js';

try {
  const { values, positionals } = parseArgs({
    options: { limits: { type: 'boolean' }, first: { type: 'boolean' }, make: { type: 'boolean' } },
    allowPositionals: true,
  });
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
  // npm runs scripts in the repository's root, and says in INIT_CWD where the command was typed.
  const given = positionals.map((folder) => fromFolder(resolve(process.env.INIT_CWD ?? '.', folder)));
  const named = given.map((each, index) =>
    given.findIndex(({ name }) => name === each.name) < index ? { ...each, name: each.folder } : each,
  );
  const hasFolders = named.length > 0;
  const workloads = hasFolders ? named : [newsletter(), receipt()];
  if (values.limits) measureLimits();
  else if (values.first) await compareFirstMessage(hasFolders ? named : workloads.slice(0, 1));
  else if (values.make) await compareSpeed(workloads);
  // The targets are for photos. Our own images are noise, which optimizeImages() cannot shrink.
  else await compareSmtp(workloads, hasFolders);
} catch (error) {
  console.error(
    `${(error as Error).message}\nUsage: npm run bench -- [--make | --first | --limits] [folder with an index.html]...`,
  );
  process.exit(1);
}
