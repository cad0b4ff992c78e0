import type { Upload } from '../api.js';
import { announce, button, byId, h, whileBusy } from './dom.js';
import { reportingTo } from './findings.js';
import { server } from './server.js';

const alert = byId('composer-error', 'div');
const addButton = byId('add-images', 'button');

/** The visitor's own images. */
export class Uploads {
  readonly #use: (name: string) => void;

  constructor(uploads: readonly Upload[], use: (name: string) => void) {
    this.#use = use;
    this.#show(uploads);
  }

  add(images: readonly File[]): Promise<void> {
    return reportingTo(alert, () =>
      whileBusy(addButton, 'Adding…', async () => {
        for (const image of images) {
          this.#show(await server.upload(image));
          announce(`Added ${image.name}.`);
        }
      }),
    );
  }

  #remove(name: string): Promise<void> {
    addButton.focus();
    return reportingTo(alert, async () => this.#show(await server.removeUpload(name)));
  }

  #show(uploads: readonly Upload[]): void {
    byId('uploads-hint', 'p').textContent =
      uploads.length > 0
        ? 'Choose one as the main picture, or write its name in the source.'
        : 'or drop your own on the page';
    const chips = uploads.map(({ name, thumbnail = '/icon.svg' }) =>
      h(
        'li',
        {},
        button(
          { 'aria-label': `Use ${name}` },
          () => this.#use(name),
          h('img', { src: thumbnail, alt: '' }),
          h('span', { class: 'clipped' }, name),
        ),
        button({ 'aria-label': `Remove ${name}` }, () => this.#remove(name), '✕'),
      ),
    );
    byId('uploads', 'ul').replaceChildren(...chips);
  }
}
