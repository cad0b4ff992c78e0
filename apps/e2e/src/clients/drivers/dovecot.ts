import { chmodSync, mkdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { installed } from '../programs.js';
import type { Sandbox } from './sandbox.js';

export const IMAP = { port: 1143, user: 'reader', password: 'reader' };

/** Starts an IMAP server with one mailbox. The function that it gives delivers a message, and tells its UID. */
export function startDovecot(sandbox: Sandbox): (message: Buffer) => Promise<string> {
  installed('/usr/lib/dovecot/imap', 'dovecot-imapd');
  const home = `${sandbox.folder}/mail`;
  mkdirSync(home);
  chmodSync(home, 0o777);
  const settings = `
    base_dir = ${sandbox.folder}/dovecot
    state_dir = ${sandbox.folder}/dovecot-state
    log_path = ${sandbox.folder}/dovecot.log
    protocols = imap
    listen = 127.0.0.1
    ssl = no
    mail_location = maildir:~/Maildir
    mail_fsync = never
    passdb {
      driver = static
      args = password=${IMAP.password}
    }
    userdb {
      driver = static
      args = uid=nobody gid=nogroup home=${home}
    }
    service imap-login {
      inet_listener imap {
        port = ${IMAP.port}
      }
    }
  `;
  sandbox.serve([installed('dovecot', 'dovecot-imapd'), '-F', '-c', sandbox.write('dovecot.conf', settings)]);

  return async (message) => {
    const { stdin, stdout } = sandbox.connect(IMAP.port);
    const replies: string[] = [];
    for await (const reply of createInterface(stdout)) {
      replies.push(reply);
      if (reply.startsWith('* OK [CAPABILITY')) stdin.write(`a LOGIN ${IMAP.user} ${IMAP.password}\r\n`);
      else if (reply.startsWith('a OK')) stdin.write(`b APPEND INBOX {${message.length}}\r\n`);
      else if (reply.startsWith('+')) stdin.write(Buffer.concat([message, Buffer.from('\r\n')]));
      else if (/^[ab] /.test(reply)) stdin.write('c LOGOUT\r\n');
    }
    const uid = /^b OK \[APPENDUID \d+ (\d+)\]/m.exec(replies.join('\n'))?.[1];
    if (!uid) throw new Error(`Dovecot did not take the message: ${replies.join('\n')}`);
    return uid;
  };
}
