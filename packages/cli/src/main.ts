import { Command, Option } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { build } from './commands/build.js';
import { check } from './commands/check.js';
import { preview } from './commands/preview.js';
import { selftest } from './commands/selftest.js';
import { send } from './commands/send.js';
import { layoutFlag, portNumber, repeatable, smtpFlag, withMessageFlags } from './flags.js';
import { withoutLogin } from './smtp/server-url.js';
import { fail, isClosedPipe } from './terminal.js';

const INPUT = 'HTML, MJML, a zip, a folder or a saved message: a path, a URL, or - for standard input';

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
  .argument('<input>', INPUT)
  .option('-o, --output <file>', 'where the message goes (default: standard output)')
  .option('--json', 'give the summary as JSON')
  .action(build);

withMessageFlags(program.command('send'))
  .description('send an email with its images over SMTP')
  .argument('<input>', INPUT)
  .addOption(smtpFlag)
  .option('-o, --output <file>', 'also save the message')
  .option('--json', 'give the summary as JSON')
  .action(send);

withMessageFlags(program.command('check'))
  .description('list the faults of templates or saved messages; exits 1 on an error')
  .argument('<inputs...>', INPUT)
  .option('--strict', 'exit 1 on a warning too')
  .option('--json', 'print the results as JSON')
  .action(check);

withMessageFlags(program.command('preview'))
  .description('show a template or a saved message as a page for your browser')
  .argument('<input>', INPUT)
  .option('-o, --output <file>', 'where the page goes (default: standard output)')
  .addOption(new Option('--watch', 'serve the page, and update it as you edit').conflicts('output'))
  .addOption(
    new Option('--port <number>', 'the port of the watch, if it is free')
      .argParser(portNumber)
      .default(4025)
      .implies({ watch: true }),
  )
  .action(preview);

program
  .command('selftest')
  .description('send yourself a message that shows which kinds of image a mail program displays')
  .option('--from <address>', 'the sender')
  .option('--to <addresses>', 'recipients (repeatable)', repeatable)
  .addOption(smtpFlag)
  .option('-o, --output <file>', 'write the message instead; with --smtp, do both')
  .addOption(layoutFlag)
  .action(selftest);

// A reader such as `head` may leave early. The work goes on, so that the exit status is that of all of it.
process.stdout.on('error', (error) => isClosedPipe(error) || fail(error));
process.stderr.on('error', () => {});
program.parseAsync().catch(fail);
