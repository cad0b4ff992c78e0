import { randomUUID } from 'node:crypto';
import type { MimeNode } from '@mailinlay/core';
import { isEightBit } from '@mailinlay/core/internal';
import libmime from 'libmime';
import { isMultipart, type Part } from '../read/part.js';
import { carry, encodeIfBinary, type Header, headersOf } from './carry.js';

/** A node of a tree that is being edited: a part of the saved message, a new leaf, or a new container. */
export class Draft {
  parent: Draft | undefined;
  #children: readonly Draft[] = [];

  private constructor(
    readonly contentType: string,
    readonly part?: Part,
    private readonly leaf?: MimeNode,
  ) {}

  /** `drafts` is filled with the draft of each part. */
  static of(part: Part, drafts: Map<Part, Draft>): Draft {
    const draft = new Draft(part.contentType, part);
    drafts.set(part, draft);
    draft.children = part.children.map((child) => Draft.of(child, drafts));
    return draft;
  }

  static leaf(node: MimeNode): Draft {
    return new Draft(node.contentType, undefined, node);
  }

  static container(subtype: string, children: readonly Draft[]): Draft {
    const draft = new Draft(`multipart/${subtype}`);
    draft.children = children;
    return draft;
  }

  get children(): readonly Draft[] {
    return this.#children;
  }

  set children(children: readonly Draft[]) {
    this.#children = children;
    for (const child of children) child.parent = this;
  }

  is(subtype: string): boolean {
    return this.contentType === `multipart/${subtype}`;
  }

  /** With nothing, it is removed. */
  replaceWith(...others: Draft[]): void {
    const { parent } = this;
    if (parent) parent.children = parent.children.flatMap((child) => (child === this ? others : child));
  }

  /** Puts a container in its place, of which it is the first child. */
  wrap(subtype: string, others: readonly Draft[] = []): Draft {
    const container = Draft.container(subtype, []);
    this.replaceWith(container);
    container.children = [this, ...others];
    return container;
  }

  /** Nothing in it was added, removed or moved. */
  get isUntouched(): boolean {
    return this.#hasOwnChildren() && this.children.every((child) => child.isUntouched);
  }

  /** Undefined for a container that is left empty. */
  write(): MimeNode | undefined {
    const written = this.#rewrite();
    return written === 'as it came' ? this.part && carry(this.part) : written;
  }

  #hasOwnChildren(): boolean {
    const own = this.part?.children;
    return own?.length === this.children.length && this.children.every(({ part }, at) => part === own[at]);
  }

  #rewrite(): MimeNode | 'as it came' | undefined {
    const { part, leaf, children } = this;
    if (leaf) return leaf;
    if (part && !isMultipart(part)) return encodeIfBinary(part) ?? 'as it came';
    // RFC 1847 §2.1: a signature holds only for the very same bytes.
    if ((this.is('signed') || children.length === 0) && this.isUntouched) return 'as it came';
    const written = children.map((child) => child.#rewrite());
    if (part?.isClosed && this.#hasOwnChildren() && written.every((each) => each === 'as it came'))
      return 'as it came';
    const nodes = written.flatMap((each, at) => {
      const original = children[at]?.part;
      return (each === 'as it came' ? original && carry(original) : each) ?? [];
    });
    const isNeedless = nodes.length <= 1 && nodes.length !== part?.children.length;
    return isNeedless ? nodes[0] : this.#multipart(nodes);
  }

  /** Under a new boundary, since a new part may hold the old one. */
  #multipart(children: MimeNode[]): MimeNode {
    const { part } = this;
    // A signature that fails makes clients warn of forgery.
    const contentType = this.is('signed') ? 'multipart/mixed' : this.contentType;
    const boundary = `${randomUUID().replaceAll('-', '')}=_`;
    const kept = this.is('signed') ? {} : part?.parameters;
    const parameters = this.is('related') ? { type: children[0]?.contentType } : kept;
    const type = libmime.buildHeaderValue({ value: contentType, params: { ...parameters, boundary } });
    const others = part
      ? headersOf(part).filter(([name]) => !/^content-(?:type|transfer-encoding)$/i.test(name))
      : [];
    const headers: Header[] = [['Content-Type', type], ...others];
    if (children.some(isEightBit)) headers.push(['Content-Transfer-Encoding', '8bit']);
    return { contentType, headers, boundary, children };
  }
}
