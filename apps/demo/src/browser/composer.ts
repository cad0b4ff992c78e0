import type { Draft, Kind, Options, Sample } from '../api.js';
import { byId, whileBusy } from './dom.js';
import { editor } from './editor.js';
import { type GoToLine, reportingTo } from './findings.js';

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
const kindChoice = form.elements.namedItem('kind') as RadioNodeList;

/** The form on the left. It keeps the edits to each sample while another is shown. */
export class Composer {
  readonly #edited = new Map<Kind, Sample>();
  #kind: Kind = 'html';

  constructor(samples: readonly Sample[], send: (draft: Draft) => Promise<void>) {
    const original = (kind: string) => samples.find((sample) => sample.kind === kind) as Sample;
    const explain = (option: string) => byId('option-hint', 'p').replaceChildren(HINTS[option] ?? '');
    this.#show(original(kindChoice.value));
    explain(mode.value);

    form.addEventListener('change', ({ target }) => {
      if (target instanceof HTMLSelectElement) explain(target.value);
      if (target === optimize) explain('optimize');
      if (kindChoice.value !== this.#kind)
        this.#switchTo(this.#edited.get(kindChoice.value as Kind) ?? original(kindChoice.value));
    });
    byId('restore', 'button').addEventListener('click', () => this.#show(original(this.#kind)));
    form.addEventListener('keydown', (event) => {
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.requestSubmit();
    });
    form.addEventListener('submit', (event) => {
      event.preventDefault();
      if (sendButton.classList.contains('busy')) return;
      const { draft } = this;
      const work = () => whileBusy(sendButton, 'Sending…', () => send(draft));
      reportingTo(byId('composer-error', 'div'), work, this.lineFinder(draft));
    });
  }

  get draft(): Draft {
    return { kind: this.#kind, subject: subject.value, source: editor.read(), ...this.options };
  }

  /** They also apply to a dropped zip, and to a repair. */
  get options(): Options {
    return {
      mode: mode.value as Options['mode'],
      layout: layout.value as Options['layout'],
      optimize: optimize.checked,
    };
  }

  /** Puts an uploaded image in place of the sample's main picture. */
  useImage(name: string): void {
    const reference = name.replace(
      /[ "'()#%&?<>]/g,
      (character) => `%${character.charCodeAt(0).toString(16)}`,
    );
    editor.replace(KINDS[this.#kind].mainImage, reference);
  }

  /** What takes the editor to a line of this draft. React's lines are those of the rendered HTML, not of the props. */
  lineFinder(draft: Draft): GoToLine | undefined {
    if (draft.kind === 'react') return undefined;
    return (line) => {
      if (draft.kind !== this.#kind) this.#switchTo(this.#edited.get(draft.kind) ?? draft);
      editor.goToLine(line);
    };
  }

  #switchTo(sample: Sample): void {
    this.#edited.set(this.#kind, this.draft);
    this.#show(sample);
  }

  #show(sample: Sample): void {
    this.#kind = sample.kind;
    kindChoice.value = sample.kind;
    subject.value = sample.subject;
    editor.write(sample.source);
    byId('source-label', 'label').textContent = KINDS[sample.kind].label;
    byId('composer-error', 'div').replaceChildren();
  }
}
