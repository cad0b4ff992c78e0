import type { Draft, Kind, Options, Sample } from '../api.js';
import { composerAlert } from './alerts.js';
import { byId, whileBusy } from './dom.js';
import { Drafts, recall, remember } from './drafts.js';
import { editor } from './editor.js';
import type { GoToLine } from './viewer/findings.js';

const KINDS: Record<Kind, { readonly label: string; readonly mainImage: RegExp }> = {
  html: { label: 'HTML source', mainImage: /(?<=src=")[^"]*(?="\s+width="600")/ },
  mjml: { label: 'MJML source', mainImage: /(?<=background-url=")[^"]*/ },
  react: { label: 'Props of <Ticket />, as JSON', mainImage: /(?<="poster":\s*")[^"]*/ },
};

const HINTS: Record<string, string> = {
  compatible: 'Embeds what mail clients show when it is embedded, and repairs backgrounds and srcset.',
  'self-contained': 'Leaves a client nothing to fetch: the tracking pixel in the MJML sample goes too.',
  all: 'Turns every reference into a cid with no repairs, even where clients will not show it.',
  related: 'Text and HTML side by side, and the images around them both.',
  alternative: 'The text on one side, and the HTML with its images on the other.',
  optimize: 'Converts SVG and WebP, and shrinks each image to twice the size it is shown at.',
};

const form = byId('composer', 'form');
const subject = byId('subject', 'input');
const mode = byId('mode', 'select');
const layout = byId('layout', 'select');
const optimize = byId('optimize', 'input');
const sendButton = byId('send', 'button');
const backButton = byId('earlier', 'button');
const kindChoice = form.elements.namedItem('kind') as RadioNodeList;

/** The form on the left. Each tab has its own draft, and all of it is there again after a reload. */
export class Composer {
  readonly #tabs: Record<Kind, Drafts>;
  #kind = recall<Kind>('kind') ?? 'html';

  constructor(samples: readonly Sample[], send: (draft: Draft) => Promise<void>) {
    const tabs = samples.map((sample) => [sample.kind, new Drafts(sample)]);
    this.#tabs = Object.fromEntries(tabs);
    this.options = recall<Options>('options') ?? this.options;
    this.#show(this.#kind);
    explain(mode.value);

    form.addEventListener('input', ({ target }) => {
      if (kindChoice.value !== this.#kind) return this.#show(kindChoice.value as Kind);
      if (target instanceof HTMLSelectElement) explain(target.value);
      if (target === optimize) explain('optimize');
      this.#drafts.current = { kind: this.#kind, subject: subject.value, source: editor.read() };
      remember('options', this.options);
    });
    byId('restore', 'button').addEventListener('click', () => this.open(this.#drafts.sample));
    backButton.addEventListener('click', () => {
      this.#drafts.goBack();
      this.#show(this.#kind);
    });
    form.addEventListener('keydown', (event) => {
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.requestSubmit();
    });
    form.addEventListener('submit', (event) => {
      event.preventDefault();
      if (sendButton.classList.contains('busy')) return;
      const { draft } = this;
      composerAlert.report(
        () => whileBusy(sendButton, 'Sending…', () => send(draft)),
        this.lineFinder(draft),
      );
    });
  }

  get draft(): Draft {
    const { current } = this.#drafts;
    return { ...current, isOwn: this.#drafts.isOwn(current.source), ...this.options };
  }

  /** They also apply to a dropped zip, and to a repair. */
  get options(): Options {
    return {
      mode: mode.value as Options['mode'],
      layout: layout.value as Options['layout'],
      optimize: optimize.checked,
    };
  }

  private set options(options: Options) {
    mode.value = options.mode;
    layout.value = options.layout;
    optimize.checked = options.optimize;
  }

  /** The draft that was in its tab can be had back. */
  open(draft: Sample): void {
    this.#tabs[draft.kind].replace(draft);
    this.#show(draft.kind);
  }

  /** In a sample, an image takes the place of the main picture. To the visitor's own work it is only added. */
  useImage(name: string): void {
    const reference = name.replace(
      /[ "'()#%&?<>]/g,
      (character) => `%${character.charCodeAt(0).toString(16)}`,
    );
    if (!this.draft.isOwn && editor.replace(KINDS[this.#kind].mainImage, reference)) return;
    editor.addImage(reference);
  }

  /** What takes the editor to a line of this draft. React's lines are those of the rendered HTML, not of the props. */
  lineFinder({ kind }: Draft): GoToLine | undefined {
    if (kind === 'react') return undefined;
    return (line) => {
      if (kind !== this.#kind) this.#show(kind);
      editor.goToLine(line);
    };
  }

  get #drafts(): Drafts {
    return this.#tabs[this.#kind];
  }

  #show(kind: Kind): void {
    this.#kind = kind;
    const { current, earlier } = this.#drafts;
    kindChoice.value = kind;
    subject.value = current.subject;
    editor.write(current.source);
    byId('source-label', 'label').textContent = KINDS[kind].label;
    backButton.hidden = earlier.length === 0;
    composerAlert.clear();
    remember('kind', kind);
  }
}

function explain(option: string): void {
  byId('option-hint', 'p').replaceChildren(HINTS[option] ?? '');
}
