import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { DropFolder } from './mail/drop-folder.js';
import { Inbox } from './mail/inbox.js';
import { openPostOffice } from './mail/post-office.js';
import { Uploads } from './mail/uploads.js';
import { apiRoutes } from './server/routes.js';
import { startWebServer } from './server/web-server.js';

/** Opens the mail side. `serve` adds the page, and `close` stops whatever has been started. */
export async function openDemo(dropFolder: string, smtpPort = 0) {
  await mkdir(dropFolder, { recursive: true });
  const inbox = new Inbox(new DropFolder(dropFolder));
  const uploads = await Uploads.open(join(dropFolder, '.uploads'));
  const postOffice = await openPostOffice(inbox, smtpPort);
  let web: Awaited<ReturnType<typeof startWebServer>> | undefined;
  return {
    smtpUrl: postOffice.url,
    smtpPort: postOffice.port,
    inbox,
    send: postOffice.send,
    async serve(port: number) {
      web = await startWebServer(apiRoutes(postOffice, inbox, uploads, dropFolder), port);
      return web;
    },
    async close(): Promise<void> {
      await Promise.all([web?.close(), postOffice.close()]);
    },
  };
}
