import type { Summary } from '../api.js';
import { inboxAlert } from './alerts.js';
import type { Composer } from './composer.js';
import { announce, byId, whileBusy } from './dom.js';
import { messageView } from './message-view.js';
import { ServerError, server } from './server.js';
import { button, h } from './viewer/dom.js';

const POLL_MS = 2000;
const list = byId('messages', 'ul');
const pane = byId('message', 'div');

/** The list of messages, and the one that is open. */
export class Inbox {
  readonly #composer: Composer;
  #listed: string | undefined;
  #openId: string | undefined;

  constructor(composer: Composer) {
    this.#composer = composer;
    byId('clear', 'button').addEventListener('click', () =>
      inboxAlert.report(async () => this.#list(await server.clear())),
    );
    inboxAlert.report(() => this.#refresh());
    // Other programs can send to the SMTP server too. If the demo has stopped, the next action says so.
    setInterval(() => document.hidden || this.#refresh().catch(() => {}), POLL_MS);
  }

  /** Opens a message that has just come. */
  async receive({ id, subject }: Summary): Promise<void> {
    await this.#open(id);
    await this.#refresh();
    list.scrollTo(0, 0);
    pane.scrollIntoView({ block: 'nearest' });
    announce(`In the inbox: ${subject}`);
  }

  /** Sends the email of each zip, and checks any other file as a message. */
  take(files: readonly File[]): Promise<void> {
    return inboxAlert.reportEach(files, async (file) =>
      (await isZip(file)) ? this.#sendExport(file) : this.#check(file),
    );
  }

  #check(eml: File): Promise<void> {
    return whileBusy(byId('check', 'button'), 'Checking…', async () => this.receive(await server.check(eml)));
  }

  async #sendExport(zip: File, entry?: string): Promise<void> {
    try {
      await whileBusy(byId('send-zip', 'button'), 'Sending…', async () =>
        this.receive(await server.sendExport(zip, this.#composer.options, entry)),
      );
    } catch (error) {
      if (!(error instanceof ServerError) || !error.failure.choices) throw error;
      inboxAlert.offer(`${zip.name}: ${error.message}`, error.failure.choices, (choice) =>
        inboxAlert.reportEach([zip], () => this.#sendExport(zip, choice)),
      );
    }
  }

  #repair(id: string, control: HTMLButtonElement): Promise<void> {
    const work = async () => this.receive(await server.repair(id, this.#composer.options));
    return inboxAlert.report(() => whileBusy(control, 'Repairing…', work));
  }

  async #refresh(): Promise<void> {
    await this.#list(await server.messages());
  }

  async #list(messages: readonly Summary[]): Promise<void> {
    const ids = messages.map(({ id }) => id);
    if (ids.join() === this.#listed) return;
    this.#listed = ids.join();
    const focused = list.querySelector<HTMLElement>(':focus')?.dataset.id;
    list.replaceChildren(...messages.map((message) => h('li', {}, this.#entry(message))));
    list.querySelector<HTMLElement>(`[data-id="${focused}"]`)?.focus();
    this.#markOpen();
    if (ids[0] === undefined) {
      const advice = 'The inbox is empty. Send a sample, or drop in an .eml to check it.';
      pane.replaceChildren(h('p', { class: 'empty card' }, advice));
    } else if (!ids.some((id) => id === this.#openId)) await this.#open(ids[0]);
  }

  #entry({ id, subject, origin, size, thumbnail = '/icon.svg' }: Summary): HTMLElement {
    return button(
      { class: 'card', 'data-id': id, title: `${subject}\n${origin}` },
      () => inboxAlert.report(() => this.#open(id)),
      h('img', { src: thumbnail, alt: '' }),
      h('b', { class: 'clipped' }, subject),
      h('span', { class: 'hint clipped' }, `${origin} · ${size}`),
    );
  }

  async #open(id: string): Promise<void> {
    this.#openId = id;
    this.#markOpen();
    const message = await server.message(id);
    if (this.#openId !== id) return;
    const goToLine = message.draft && this.#composer.lineFinder(message.draft);
    pane.replaceChildren(...messageView(message, (control) => this.#repair(id, control), goToLine));
  }

  #markOpen(): void {
    for (const entry of list.querySelectorAll('button')) {
      entry.ariaCurrent = String(entry.dataset.id === this.#openId);
    }
  }
}

/** By its first bytes, since browsers give a zip several types, or none. */
async function isZip(file: File): Promise<boolean> {
  return (await file.slice(0, 2).text()) === 'PK';
}
