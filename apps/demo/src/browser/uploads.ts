import type { Upload } from '../api.js';
import { composerAlert } from './alerts.js';
import { announce, byId, whileBusy } from './dom.js';
import { server } from './server.js';
import { button, h } from './viewer/dom.js';

const addButton = byId('add-images', 'button');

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

  #remove(name: string): Promise<void> {
    addButton.focus();
    return composerAlert.report(async () => this.#show(await server.removeUpload(name)));
  }

  #show(uploads: readonly Upload[]): void {
    byId('uploads-hint', 'p').textContent =
      uploads.length > 0
        ? 'Each is found by its name, in any folder. Choose one to put it in the source.'
        : 'or drop files or a folder on the page';
    byId('uploads', 'ul').replaceChildren(...uploads.map((upload) => this.#chip(upload)));
  }

  #chip({ name, isImage, thumbnail = '/icon.svg' }: Upload): HTMLElement {
    const label = h('span', { class: 'clipped', title: name }, name.split('/').at(-1));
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
      button({ 'aria-label': `Remove ${name}` }, () => this.#remove(name), '✕'),
    );
  }
}
