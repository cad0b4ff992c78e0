import type { WorkBudget } from '../common/work-budget.js';
import type { Element } from '../html/document.js';
import { addressOf, isSaid, startsWithUrl } from './address.js';
import { briefValue } from './characters.js';
import type { Lines } from './lines.js';
import { labelOf } from './stand-ins.js';

const MAX_LABEL = 2048;

interface OpenLink {
  readonly link: Element;
  /** The count of writes at its start. */
  readonly writes: number;
  /** What it has shown so far. */
  label: string;
  hasImage: boolean;
}

/** Writes a link as its label and its address. */
export class Links {
  #open: OpenLink | undefined;
  #lastAddress = '';

  constructor(
    private readonly out: Lines,
    private readonly baseUrl: URL | undefined,
    private readonly budget: WorkBudget,
  ) {}

  open(link: Element): void {
    this.#open ??= { link, writes: this.out.writes, label: '', hasImage: false };
  }

  close(link: Element, isVeiled: () => boolean): void {
    if (this.#open?.link !== link) return;
    const { out } = this;
    const { writes, label, hasImage } = this.#open;
    this.#open = undefined;
    const address = addressOf(briefValue(link, 'href'), this.baseUrl, this.budget);
    if (!address) out.avoidUrl();
    else if (out.writes > writes) {
      if (!isSaid(address, label.trim())) out.append(`(${address})`);
      out.afterUrl();
    } else if (address !== this.#lastAddress && (hasImage || !isVeiled())) {
      const name = labelOf(link);
      out.write(name ? ` ${name} (${address}) ` : ` ${address} `, true);
    }
    this.#lastAddress = address ?? this.#lastAddress;
  }

  /** Takes note of text that is about to be written. */
  note(text: string): void {
    const open = this.#open;
    if (open?.label === '' && startsWithUrl(text)) this.out.beforeUrl();
    if (open && open.label.length < MAX_LABEL) open.label += text.slice(0, MAX_LABEL);
  }

  noteImage(alt: string): void {
    if (this.#open) this.#open.hasImage = true;
    if (alt) this.note(` ${alt} `);
  }
}
