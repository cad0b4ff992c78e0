export type Child = Node | string | false | undefined;

/** Makes an element. Strings become text nodes, so a subject or a file name can never become markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function button(attributes: Record<string, string>, onClick: () => void, ...children: Child[]) {
  const element = h('button', { type: 'button', ...attributes }, ...children);
  element.addEventListener('click', onClick);
  return element;
}

export function captioned(caption: string, ...children: Child[]): HTMLElement {
  return h('div', {}, h('h4', { class: 'caption' }, caption), ...children);
}

export function byId<Tag extends keyof HTMLElementTagNameMap>(id: string, tag: Tag) {
  const element = document.querySelector<HTMLElementTagNameMap[Tag]>(`${tag}#${id}`);
  if (!element) throw new Error(`The page has no ${tag}#${id}.`);
  return element;
}

/** Tells a screen reader. */
export function announce(news: string): void {
  byId('status', 'p').textContent = news;
}

/** Shows a button as busy. It is not disabled, as that would take the keyboard's focus away. */
export async function whileBusy(control: HTMLButtonElement, label: string, work: () => Promise<void>) {
  const { textContent } = control;
  if (control.classList.contains('busy')) return work();
  control.textContent = label;
  control.classList.add('busy');
  try {
    await work();
  } finally {
    control.textContent = textContent;
    control.classList.remove('busy');
  }
}
