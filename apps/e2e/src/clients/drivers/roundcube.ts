import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { launchChromium } from '../../chromium.js';
import { installed } from '../programs.js';
import { IMAP, startDovecot } from './dovecot.js';
import type { MailClient } from './mail-client.js';
import { Sandbox } from './sandbox.js';

const PORT = 8080;
const SITE = `http://127.0.0.1:${PORT}/`;

/** Roundcube with its default settings, over a mailbox of its own, read in Chromium. */
export function startRoundcube(): Promise<MailClient> {
  return Sandbox.open(async (sandbox) => {
    const deliver = startDovecot(sandbox);
    await serveRoundcube(sandbox);
    const browser = await launchChromium(sandbox.wrap(installed('chromium')));
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
    page.setDefaultTimeout(100_000);

    // A first delivery proves that Dovecot is up, which the login needs.
    await deliver(Buffer.from('Subject: Ready\r\n\r\nReady\r\n'));
    await page.goto(SITE);
    await page.fill('[name=_user]', IMAP.user);
    await page.fill('[name=_pass]', IMAP.password);
    await page.click('[type=submit]');
    await page.waitForSelector('#messagelist .message');

    const iniset = readFileSync('/usr/share/roundcube/program/include/iniset.php', 'utf8');
    return {
      version: `${/'RCMAIL_VERSION', '(.+?)'/.exec(iniset)?.[1]} in Chromium ${browser.version()}`,
      async open(message) {
        const uid = await deliver(message);
        // The load event does not wait for a poster or a font.
        await page.goto(`${SITE}?_task=mail&_action=show&_mbox=INBOX&_uid=${uid}`, {
          waitUntil: 'networkidle',
        });
        return {
          screenshot: await page.locator('#messagebody .message-htmlpart').screenshot(),
          listed: await page.locator('#attachment-list .attachment-name:visible').allTextContents(),
          banner: await page.isVisible('#remote-objects-message'),
        };
      },
      async close() {
        await browser.close();
        await sandbox.close();
      },
    };
  });
}

async function serveRoundcube(sandbox: Sandbox): Promise<void> {
  const root = installed('/var/lib/roundcube/public_html', 'roundcube-core');
  for (const name of ['defaults.inc.php', 'mimetypes.php'])
    sandbox.write(`roundcube/${name}`, readFileSync(`/etc/roundcube/${name}`));
  const folder = `${sandbox.folder}/roundcube`;
  sandbox.write(
    'roundcube/config.inc.php',
    `<?php
    $config['db_dsnw'] = 'sqlite:///${folder}/roundcube.db';
    $config['imap_host'] = '127.0.0.1:${IMAP.port}';
    $config['temp_dir'] = '${folder}';
    $config['log_dir'] = '${folder}';
    $config['plugins'] = [];
    $config['enable_spellcheck'] = false;`,
  );
  const php = [installed('php', 'php-cli'), '-d', 'opcache.enable_cli=1'];
  if ((await text(sandbox.spawn([...php, '-r', 'echo extension_loaded("pdo_sqlite");']).stdout)) !== '1')
    throw new Error('This suite needs SQLite for PHP. On Debian: apt-get install roundcube-sqlite3');
  sandbox.serve([...php, '-q', '-S', `127.0.0.1:${PORT}`, '-t', root], { ROUNDCUBE_CONFIG_DIR: folder });
  const { stdin, stdout } = sandbox.connect(PORT);
  stdin.write('HEAD / HTTP/1.0\r\n\r\n');
  const reply = await text(stdout);
  if (!/^HTTP\S+ 200/.test(reply)) throw new Error(`Roundcube did not start: ${reply}`);
}
