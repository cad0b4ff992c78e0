import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Inbox } from './mail/inbox.js';
import { openPostOffice } from './mail/post-office.js';
import { apiRoutes } from './server/routes.js';
import { Uploads } from './server/uploads.js';
import { startWebServer } from './server/web-server.js';

/** Opens the mail side. `serve` adds the page, and `close` stops whatever has been started. */
export async function openDemo(dropFolder: string) {
  const inbox = new Inbox();
  const uploads = new Uploads(await mkdtemp(join(tmpdir(), 'mailinlay-demo-')));
  const postOffice = await openPostOffice(inbox, { drop: dropFolder, uploads: uploads.folder });
  let web: Awaited<ReturnType<typeof startWebServer>> | undefined;
  return {
    smtpUrl: postOffice.url,
    send: postOffice.send,
    async serve(port: number) {
      web = await startWebServer(apiRoutes(postOffice, inbox, uploads), port);
      return web;
    },
    async close(): Promise<void> {
      await Promise.all([web?.close(), postOffice.close()]);
      await rm(uploads.folder, { recursive: true, force: true });
    },
  };
}
