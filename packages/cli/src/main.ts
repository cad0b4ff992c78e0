import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { build } from './commands/build.js';
import { check } from './commands/check.js';
import { preview } from './commands/preview.js';
import { send } from './commands/send.js';
import { withMessageFlags } from './flags.js';
import { withoutLogin } from './smtp/server-url.js';
import { fail, isClosedPipe } from './terminal.js';

const program = new Command('mailinlay')
  .description('Makes HTML email carry its own images.')
  .version(manifest.version)
  .configureOutput({
    outputError: (text, write) =>
      write(
        `mailinlay: ${withoutLogin(
          text
            .trim()
            .replace(/^error: /, '')
            .replaceAll('\n', ' '),
        )}\n`,
      ),
  });

withMessageFlags(program.command('build'))
  .description('write an email with its images as a .eml, or repair a saved message')
  .option('-o, --output <file>', 'where the message goes (default: standard output)')
  .action(build);

withMessageFlags(program.command('send'))
  .description('send an email with its images over SMTP')
  .option('--smtp <url>', 'such as smtps://user:password@host:465 (default: $SMTP_URL)')
  .option('-o, --output <file>', 'also save the message')
  .action(send);

program
  .command('check')
  .description("show each message's tree and why its images may not show; exits 1 on an error")
  .argument('<files...>', '.eml files, or - for standard input')
  .option('--json', 'print the results as JSON')
  .action(check);

program
  .command('preview')
  .description('write a message as one HTML page that runs no script and fetches nothing')
  .argument('<file>', 'a .eml file, or - for standard input')
  .option('-o, --output <file>', 'where the page goes (default: standard output)')
  .action(preview);

// A reader such as `head` may leave early. The work goes on, so that the exit status is that of all of it.
process.stdout.on('error', (error) => isClosedPipe(error) || fail(error));
process.stderr.on('error', () => {});
program.parseAsync().catch(fail);
