import type { MessageFields, MimeNode } from '@mailinlay/core';
import { buildTree } from '@mailinlay/core/internal';
import { usageOf } from '../checks/usage.js';
import { ancestorsOf, holdsBody, isRelated, type Part } from '../read/part.js';
import { Draft } from './draft.js';
import type { Page, Plan } from './plan.js';

type Layout = NonNullable<MessageFields['layout']>;

const TEXT_OR_IMAGE = /^(?:text\/(?:plain|html)$|image\/)/;
/** The order of alternatives. */
const [TEXT, AMP, RICH] = [0, 1, 2];

/** The tree of a saved message, with a plan carried out on it. */
export class Rebuild {
  readonly #drafts = new Map<Part, Draft>();
  /** It only gives the root a parent. */
  readonly #holder: Draft;

  constructor(
    private readonly plan: Plan,
    private readonly fields: MessageFields = {},
  ) {
    const { root, ending } = plan.body.mail;
    // Some of its parts were not read, so it can only be carried whole.
    const saved = ending.type === 'limit' ? { ...root, children: [] } : root;
    this.#holder = Draft.container('holder', [Draft.of(saved, this.#drafts)]);
    const pages = plan.pages.filter((page) => page.isBroken || wantsLayout(page, fields.layout));
    for (const part of imagesToDrop(pages, plan)) this.#draftOf(part).replaceWith();
    for (const part of plan.hidden.toReversed()) this.#moveOutOfBody(this.#draftOf(part));
    this.#placeText();
    for (const page of pages) this.#replacePage(page, fields.layout ?? layoutOf(page.part));
    this.#attach();
  }

  get isChanged(): boolean {
    return !this.#holder.children[0]?.isUntouched;
  }

  isUntouched(part: Part): boolean {
    return this.#drafts.get(part)?.isUntouched ?? true;
  }

  write(): MimeNode {
    return this.#holder.write() ?? buildTree({ text: '' });
  }

  get #root(): Draft {
    return this.#holder.children[0] as Draft;
  }

  #draftOf(part: Part): Draft {
    return this.#drafts.get(part) as Draft;
  }

  #moveOutOfBody(file: Draft): void {
    const body = outermostOf(file);
    file.replaceWith();
    if (body.parent?.is('mixed')) body.replaceWith(body, file);
    else body.wrap('mixed', [file]);
  }

  #placeText(): void {
    const { pages, texts, newText } = this.plan;
    const [old, ...later] = texts.map((part) => this.#draftOf(part));
    const page = pages[0] && this.#draftOf(pages[0].part);
    let text = old;
    if (newText !== undefined) {
      text = newText === false ? undefined : Draft.leaf(buildTree({ text: newText }));
      old?.replaceWith(...(text ? [text] : []));
      for (const each of later) each.replaceWith();
    }
    const isInPlace = old && !(page && old.parent?.is('related'));
    if (!text || isInPlace) return;
    text.replaceWith();
    const parent = page ? alternativeFor(page) : this.#mixedRoot();
    parent.children = [text, ...parent.children];
  }

  #replacePage({ part, email }: Page, layout: Layout): void {
    const { html, attachments } = email;
    const { contentLocation } = this.fields;
    // A hyperlink may name a part that is carried over, which is not among these.
    const built = buildTree({ html, attachments, contentLocation, allowMissingParts: true });
    const nodes = 'children' in built ? built.children : [built];
    const [page, ...images] = nodes.map(Draft.leaf) as [Draft, ...Draft[]];
    this.#draftOf(part).replaceWith(page);
    const relatives = [...images, ...dissolveRelated(page)];
    putInOrder(page);
    const root = layout === 'related' && page.parent?.is('alternative') ? page.parent : page;
    root.wrap('related', relatives);
  }

  #attach(): void {
    const built = buildTree({ ...this.fields, text: '' });
    if (!('children' in built)) return;
    const mixed = this.#mixedRoot();
    mixed.children = [...mixed.children, ...built.children.slice(1).map(Draft.leaf)];
  }

  #mixedRoot(): Draft {
    const root = this.#root;
    return root.is('mixed') && root.part?.children.length !== 0 ? root : root.wrap('mixed');
  }
}

/** The layout that it has. With none, the one that leaves an invitation or an AMP part where it is. */
function layoutOf({ parent }: Part): Layout {
  const isAlternative = (part: Part | undefined) => part?.contentType === 'multipart/alternative';
  if (isAlternative(parent) && !isRelated(parent?.parent))
    return parent?.children.every(({ contentType }) => TEXT_OR_IMAGE.test(contentType))
      ? 'related'
      : 'alternative';
  return isRelated(parent) && isAlternative(parent.parent) ? 'alternative' : 'related';
}

/** A layout is not worth a signature. */
function wantsLayout({ part, images }: Page, layout: Layout | undefined): boolean {
  const isSigned = [...ancestorsOf(part)].some(({ contentType }) => contentType === 'multipart/signed');
  return layout !== undefined && layout !== layoutOf(part) && images.size > 0 && !isSigned;
}

/** An image stays for a part that is carried over and uses it, unless the new HTML brings it under the same cid. */
function imagesToDrop(pages: readonly Page[], { body }: Plan): Part[] {
  const replaced = new Set(pages.map(({ part }) => part));
  const { used } = usageOf(body.own.filter(({ page }) => !replaced.has(page)));
  const brought = new Map(
    pages.flatMap(({ email }) => email.attachments.map((each) => [each.cid, each.content])),
  );
  return pages
    .flatMap(({ images }) => [...images])
    .filter((image) => !used.has(image) || brought.get(image.cid ?? '')?.equals(image.content));
}

/** The containers that make one body of a text, its HTML and their images, nearest first. */
function* bodyAround({ parent }: Draft): Generator<Draft> {
  for (let each = parent; each?.is('related') || each?.is('alternative'); each = each.parent) yield each;
}

function outermostOf(draft: Draft): Draft {
  return [...bodyAround(draft)].at(-1) ?? draft;
}

function alternativeFor(page: Draft): Draft {
  return [...bodyAround(page)].find((each) => each.is('alternative')) ?? page.wrap('alternative');
}

/** Takes each multipart/related from around the HTML, and gives what else they held. */
function dissolveRelated(page: Draft): Draft[] {
  const others: Draft[] = [];
  let inner = page;
  for (const container of [...bodyAround(page)]) {
    if (container.is('related')) {
      others.push(...container.children.filter((child) => child !== inner));
      container.replaceWith(inner);
    } else inner = container;
  }
  return others;
}

/** RFC 2387 §3.2: the root of a related comes first. RFC 2046 §5.1.4: a plainer alternative comes earlier. */
function putInOrder(inner: Draft): void {
  const { parent } = inner;
  if (!parent) return;
  const { children } = parent;
  if (parent.is('related')) parent.children = [inner, ...children.filter((child) => child !== inner)];
  else if (parent.is('alternative')) {
    const rankOf = (child: Draft) => (child === inner ? RICH : rankOfOther(child));
    if (children.slice(children.indexOf(inner)).some((child) => rankOf(child) < RICH))
      parent.children = children.toSorted((a, b) => rankOf(a) - rankOf(b));
  }
  putInOrder(parent);
}

function rankOfOther({ part, contentType }: Draft): number {
  if (part ? holdsBody(part, 'text/plain') : contentType === 'text/plain') return TEXT;
  return contentType === 'text/x-amp-html' ? AMP : RICH;
}
