import { text } from 'node:stream/consumers';
import { installed } from '../programs.js';
import { Sandbox } from './sandbox.js';

const SETTINGS = [
  'use_bayes 0',
  'dns_available no',
  'report_safe 0',
  'fold_headers 0',
  'add_header all Rules _TESTS_',
];

/** The names of the rules that a message raises, with Debian's rule set and local tests only. */
export function spamRules(message: Buffer): Promise<string[]> {
  const program = installed('spamassassin');
  return Sandbox.open(async (sandbox) => {
    const { stdin, stdout } = sandbox.spawn([
      program,
      '--local',
      '--nocreate-prefs',
      ...SETTINGS.map((line) => `--cf=${line}`),
    ]);
    stdin.end(message);
    const rules = /^X-Spam-Rules: (\S+)/m.exec(await text(stdout))?.[1];
    if (!rules) throw new Error('SpamAssassin gave no verdict.');
    await sandbox.close();
    return rules.split(',');
  });
}
