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
