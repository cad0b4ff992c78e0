import { MailinlayError } from '@mailinlay/core';
import { prepare } from '../message/prepare.js';
import { serverUrl } from '../smtp/server-url.js';
import { say } from '../terminal.js';
import { write } from './build.js';
import { type SendFlags, transmit } from './send.js';

/** With `-o` nothing is sent, unless `--smtp` is typed too: `SMTP_URL` may be set for other work. */
export async function selftest(flags: SendFlags): Promise<void> {
  const isSent = flags.output === undefined || flags.smtp !== undefined;
  if (isSent && !(flags.from && flags.to)) {
    const message = 'Give --from and --to to send the test through your server, or -o FILE to write it.';
    throw new MailinlayError('INVALID_OPTION', message);
  }
  const server = isSent ? serverUrl(flags.smtp ?? process.env.SMTP_URL) : undefined;

  const { selftestPage } = await import('../selftest/page.js');
  const { html, options } = selftestPage();
  const prepared = await prepare({ name: 'the test', content: Buffer.from(html) }, flags, options);
  // The test has on purpose what `embed` warns of, such as SVG and WebP.
  const test = { ...prepared, warnings: [], resources: [], inputs: [] };
  await (server ? transmit(test, flags, server) : write(test, flags));
  say('Open it in each mail program that your readers use. Each tile says what to do if it fails.');
}
