import { inboxAlert, pageAlert } from './alerts.js';
import { showComparison } from './comparison.js';
import { Composer } from './composer.js';
import { byId } from './dom.js';
import { onFilesChosen, onFilesDropped } from './files.js';
import { Inbox } from './inbox.js';
import { server } from './server.js';
import { takeFiles } from './take-files.js';
import { Uploads } from './uploads.js';

pageAlert.report(async () => {
  const [{ samples, smtpUrl, dropFolder }, uploaded] = await Promise.all([server.setup(), server.uploads()]);
  byId('smtp-url', 'code').textContent = smtpUrl;
  byId('clear', 'button').title = `Empties this list. The files stay in ${dropFolder}`;

  const composer: Composer = new Composer(samples, async (draft) => {
    inboxAlert.clear();
    await inbox.receive(await server.send(draft));
  });
  const inbox = new Inbox(composer);
  const uploads = new Uploads(uploaded, (name) => composer.useImage(name));

  const take = (files: File[]) => {
    if (location.hash === '#why') location.hash = 'playground';
    takeFiles(files, composer, uploads, inbox);
  };
  onFilesChosen('open', 'email-files', take);
  onFilesChosen('add-images', 'image-files', take);
  onFilesChosen('check', 'eml-files', take);
  onFilesChosen('send-zip', 'zip-files', take);
  onFilesDropped(take);

  const showView = () => {
    const isWhy = location.hash === '#why';
    byId('playground', 'div').hidden = isWhy;
    byId('why', 'section').hidden = !isWhy;
    for (const link of document.querySelectorAll<HTMLAnchorElement>('nav a')) {
      link.ariaCurrent = (link.hash === '#why') === isWhy ? 'page' : null;
    }
    scrollTo(0, 0);
    if (isWhy) showComparison(composer.draft);
  };
  addEventListener('hashchange', showView);
  showView();
});
