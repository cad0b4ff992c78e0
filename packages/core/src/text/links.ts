import { attributeValue, type Element } from '../html/document.js';
import { addressOf, isSaid, startsWithUrl } from './address.js';
import type { Allowance } from './allowance.js';
import type { Lines } from './lines.js';
import { labelOf } from './stand-ins.js';

const MAX_LABEL = 2048;

/** Writes a link as its label and its address. */
export class Links {
  /** What the open link has shown so far. */
  #label: string | undefined;
  #hasImage = false;
  #lastAddress = '';

  constructor(
    private readonly out: Lines,
    private readonly baseUrl: URL | undefined,
    private readonly allowance: Allowance,
  ) {}

  link(link: Element, writeLabel: () => void, isVeiled: () => boolean): void {
    if (this.#label !== undefined) {
      writeLabel();
      return;
    }
    const { out } = this;
    const writes = out.writes;
    [this.#label, this.#hasImage] = ['', false];
    writeLabel();
    const label = this.#label.trim();
    this.#label = undefined;
    const address = addressOf(attributeValue(link, 'href') ?? '', this.baseUrl, this.allowance);
    if (!address) out.avoidUrl();
    else if (out.writes > writes) {
      if (!isSaid(address, label)) out.append(`(${address})`);
      out.afterUrl();
    } else if (address !== this.#lastAddress && (this.#hasImage || !isVeiled())) {
      const name = labelOf(link);
      out.write(name ? ` ${name} (${address}) ` : ` ${address} `, true);
    }
    this.#lastAddress = address ?? this.#lastAddress;
  }

  /** Takes note of text that is about to be written. */
  note(text: string): void {
    if (this.#label === '' && startsWithUrl(text)) this.out.beforeUrl();
    if (this.#label !== undefined && this.#label.length < MAX_LABEL) this.#label += text.slice(0, MAX_LABEL);
  }

  noteImage(alt: string): void {
    this.#hasImage = true;
    if (alt) this.note(` ${alt} `);
  }
}
