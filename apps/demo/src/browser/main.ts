import { showComparison } from './comparison.js';
import { Composer } from './composer.js';
import { byId } from './dom.js';
import { onFilesChosen, onFilesDropped } from './files.js';
import { reportingTo } from './findings.js';
import { Inbox } from './inbox.js';
import { server } from './server.js';
import { Uploads } from './uploads.js';

reportingTo(byId('page-error', 'div'), async () => {
  const [{ samples, smtpUrl }, uploaded] = await Promise.all([server.setup(), server.uploads()]);
  byId('smtp-url', 'code').textContent = smtpUrl;

  const composer: Composer = new Composer(samples, async (draft) => inbox.receive(await server.send(draft)));
  const inbox = new Inbox(composer);
  const uploads = new Uploads(uploaded, (name) => composer.useImage(name));

  onFilesChosen('add-images', 'image-files', (files) => uploads.add(files));
  onFilesChosen('check', 'eml-files', (files) => inbox.take(files));
  onFilesChosen('send-zip', 'zip-files', (files) => inbox.take(files));
  onFilesDropped((files) => {
    location.hash = 'playground';
    const images = files.filter(({ type }) => type.startsWith('image/'));
    uploads.add(images);
    inbox.take(files.filter((file) => !images.includes(file)));
  });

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
