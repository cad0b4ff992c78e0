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
