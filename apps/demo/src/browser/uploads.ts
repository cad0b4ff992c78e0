import type { Upload } from '../api.js';
import { composerAlert } from './alerts.js';
import { announce, byId, whileBusy } from './dom.js';
import { baseName } from './files.js';
import { server } from './server.js';
import { button, h } from './viewer/dom.js';

const addButton = byId('add-images', 'button');
const removeAllButton = byId('remove-all', 'button');

/** The visitor's own images, stylesheets, fonts and includes. */
export class Uploads {
  readonly #use: (name: string) => void;

  constructor(uploads: readonly Upload[], use: (name: string) => void) {
    this.#use = use;
    this.#show(uploads);
  }

  add(files: readonly File[]): Promise<void> {
    return whileBusy(addButton, 'Adding…', () =>
      composerAlert.reportEach(files, async (file) => {
        this.#show(await server.upload(file));
        announce(`Added ${file.name}.`);
      }),
    );
  }

  #remove(uploads: readonly Upload[]): Promise<void> {
    addButton.focus();
    return composerAlert.report(async () => {
      for (const { name } of uploads) this.#show(await server.removeUpload(name));
    });
  }

  #show(uploads: readonly Upload[]): void {
    byId('uploads-hint', 'p').textContent =
      uploads.length > 0 ? 'Choose one to put it in the source.' : 'or drop files or a folder on the page';
    removeAllButton.hidden = uploads.length < 2;
    removeAllButton.onclick = () => this.#remove(uploads);
    const byName = Map.groupBy(uploads, ({ name }) => baseName(name));
    // A folder shows only where it tells two files apart.
    const chips = [...byName].flatMap(([name, alike]) =>
      alike.map((upload) => this.#chip(upload, alike.length > 1 ? upload.name : name)),
    );
    byId('uploads', 'ul').replaceChildren(...chips);
  }

  #chip(upload: Upload, shownName: string): HTMLElement {
    const { name, isImage, thumbnail = '/icon.svg' } = upload;
    const label = h('span', { class: 'clipped', title: name }, shownName);
    return h(
      'li',
      {},
      isImage
        ? button(
            { 'aria-label': `Use ${name}` },
            () => this.#use(name),
            h('img', { src: thumbnail, alt: '' }),
            label,
          )
        : label,
      button({ 'aria-label': `Remove ${name}` }, () => this.#remove([upload]), '✕'),
    );
  }
}
