import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { installed } from '../programs.js';
import { readPane } from './evolution-pane.js';
import type { MailClient, View } from './mail-client.js';
import { Sandbox } from './sandbox.js';
import { type Command, webkitInspector } from './webkit-inspector.js';

const INSPECTOR = '127.0.0.1:9222';
const DISPLAY = ':1';
const [WIDTH, HEIGHT] = [1600, 900];

/** None of these bears on how a message is shown. The preview pane stands beside the list, and can be inspected. */
const SETTINGS = `
[org/gnome/evolution/mail]
show-startup-wizard=false
prompt-check-if-default-mailer=false
mark-seen=false
layout=1
show-to-do-bar=false
[org/gnome/evolution/shell]
sidebar-visible=false
webkit-developer-mode=true
`;

const account = (maildir: string) => `
[Data Source]
DisplayName=Reader
[Mail Account]
BackendName=maildir
IdentityUid=reader
[Maildir Backend]
Path=${maildir}
[Mail Identity]
Name=Reader
Address=reader@example.com
`;

/** Evolution, which draws with WebKit, on a screen of its own. Its inbox holds one message at a time. */
export function startEvolution(): Promise<MailClient> {
  const program = installed('evolution');
  const xdotool = installed('xdotool');
  return Sandbox.open(async (sandbox) => {
    const run = (...command: string[]) => text(sandbox.spawn(command, { DISPLAY }).stdout);
    const home = `${sandbox.folder}/home`;
    const maildir = `${home}/Maildir`;
    sandbox.write('home/.config/glib-2.0/settings/keyfile', SETTINGS);
    sandbox.write('home/.config/evolution/sources/reader.source', account(maildir));
    for (const name of ['cur', 'new', 'tmp']) mkdirSync(`${maildir}/${name}`, { recursive: true });
    await run('chown', '-R', 'nobody:nogroup', home);

    await startScreen(sandbox);
    // WebKit's own sandbox is made for an ordinary user.
    const asNobody = ['setpriv', '--reuid=nobody', '--regid=nogroup', '--clear-groups'];
    sandbox.serve(
      [...asNobody, installed('dbus-run-session', 'dbus-x11'), program, 'folder://reader/Inbox'],
      {
        DISPLAY,
        HOME: home,
        XDG_RUNTIME_DIR: home,
        GSETTINGS_BACKEND: 'keyfile',
        // It would otherwise see that there is no network, and put up a notice.
        GIO_USE_NETWORK_MONITOR: 'base',
        NO_AT_BRIDGE: '1',
        WEBKIT_DISABLE_COMPOSITING_MODE: '1',
        WEBKIT_INSPECTOR_HTTP_SERVER: INSPECTOR,
      },
    );
    const fillScreen = `windowmove 0 0 windowsize --sync ${WIDTH} ${HEIGHT} windowfocus --sync`;
    await run(xdotool, ...`search --sync --onlyvisible --name Inbox ${fillScreen}`.split(' '));
    const inspector = await webkitInspector(sandbox, INSPECTOR);

    let count = 0;
    const fileOf = (uid: number) => `${maildir}/cur/${uid}:2,S`;
    return {
      version: (await run(program, '--version')).replace(/^evolution | .*/gs, ''),
      async open(message) {
        rmSync(fileOf(count), { force: true });
        renameSync(sandbox.write('incoming.eml', message), fileOf(++count));
        // Refresh the folder and click the list's one row, until the message is there to be clicked.
        for (; !(await evaluate(inspector, `location.pathname === '/Inbox/${count}'`)); await pause(100))
          await run(xdotool, ...'key F5 sleep 0.1 mousemove 200 200 click 1 key Home'.split(' '));
        return settledView(inspector, count);
      },
      close: () => sandbox.close(),
    };
  });
}

/** An X server, whose socket is in a folder that only the sandbox sees. */
async function startScreen(sandbox: Sandbox): Promise<void> {
  const sockets = '/tmp/.X11-unix';
  const script = `mkdir -pm 1777 ${sockets} && mount -t tmpfs none ${sockets} &&
    exec ${installed('Xvfb', 'xvfb')} ${DISPLAY} -screen 0 ${WIDTH}x${HEIGHT}x24 -nolock -noreset -displayfd 1`;
  // It prints the display's number when it is ready.
  const { done } = await sandbox.spawn(['sh', '-c', script]).stdout[Symbol.asyncIterator]().next();
  if (done) throw new Error('Xvfb did not start.');
}

async function evaluate<T>(inspector: Command, expression: string): Promise<T | undefined> {
  const reply = await inspector<{ result: { value?: T } }>('Runtime.evaluate', {
    expression,
    returnByValue: true,
  });
  return reply.result.value;
}

/** No event says that the frame's height and the banner are final, so wait until nothing changes. */
async function settledView(inspector: Command, uid: number): Promise<View> {
  for (let before = ''; ; await pause(250)) {
    const pane = await evaluate<ReturnType<typeof readPane>>(inspector, `(${readPane})(${uid})`);
    if (!pane) continue;
    const { area, listed, banner } = pane;
    const { dataURL } = await inspector<{ dataURL: string }>('Page.snapshotRect', {
      ...area,
      coordinateSystem: 'Viewport',
    });
    const now = JSON.stringify([pane, dataURL]);
    if (now === before)
      return { screenshot: Buffer.from(dataURL.replace(/^.*,/, ''), 'base64'), listed, banner };
    before = now;
  }
}
