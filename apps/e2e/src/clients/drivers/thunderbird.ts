import { pathToFileURL } from 'node:url';
import { installed } from '../programs.js';
import type { MailClient } from './mail-client.js';
import { marionette } from './marionette.js';
import { Sandbox } from './sandbox.js';
import { viewInThunderbird } from './thunderbird-window.js';

const PORT = 2828;

/** None of these bears on how a message is shown. */
const PREFERENCES = {
  'marionette.port': PORT,
  'offline.startup_state': 3,
  'offline.autoDetect': false,
  'mailnews.start_page.enabled': false,
  'mail.shell.checkDefaultClient': false,
  'mail.inappnotifications.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  // With no account, the set-up wizard would cover the window.
  'mail.accountmanager.accounts': 'account1',
  'mail.account.account1.server': 'server1',
  'mail.account.account1.identities': 'id1',
  'mail.identity.id1.useremail': 'reader@example.com',
  'mail.identity.id1.valid': true,
  'mail.server.server1.type': 'pop3',
  'mail.server.server1.hostname': '127.0.0.1',
  'mail.server.server1.userName': 'reader',
  'mail.server.server1.login_at_startup': false,
  'mail.server.server1.check_new_mail': false,
};

export function startThunderbird({ isDark = false } = {}): Promise<MailClient> {
  const program = installed('thunderbird');
  return Sandbox.open(async (sandbox) => {
    const lines = Object.entries({ ...PREFERENCES, 'ui.systemUsesDarkTheme': Number(isDark) }).map(
      (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`,
    );
    sandbox.write('profile/user.js', lines.join('\n'));
    const flags = ['--headless', '--offline', '--no-remote', '--marionette', '--remote-allow-system-access'];
    sandbox.serve([program, ...flags, '--profile', `${sandbox.folder}/profile`], {
      MOZ_CRASHREPORTER_DISABLE: '1',
    });
    const command = await marionette(sandbox.connect(PORT));
    const session = await command<{ capabilities: { browserVersion: string } }>('WebDriver:NewSession');
    await command('WebDriver:SetTimeouts', { script: 100_000 });
    await command('Marionette:SetContext', { value: 'chrome' });

    let count = 0;
    return {
      version: session.capabilities.browserVersion,
      async open(message) {
        const { value } = await command<{ value: Awaited<ReturnType<typeof viewInThunderbird>> }>(
          'WebDriver:ExecuteScript',
          {
            script: `return (${viewInThunderbird})(...arguments)`,
            args: [pathToFileURL(sandbox.write(`${++count}.eml`, message)).href],
          },
        );
        return { ...value, screenshot: Buffer.from(value.screenshot, 'base64') };
      },
      close: () => sandbox.close(),
    };
  });
}
