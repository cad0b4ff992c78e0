import { button, h } from './dom.js';

/** A tab list and its panel, with the keys of the ARIA tabs pattern. A tab's content is made when it opens. */
export function tabs<Name extends string>(
  contents: Record<Name, () => Node>,
  first: Name,
  onSelect: (name: Name) => void,
) {
  const names = Object.keys(contents) as Name[];
  const panel = h('div', { class: 'panel', role: 'tabpanel', tabindex: '0' });
  const buttons = names.map((name) => button({ role: 'tab' }, () => select(name), name));
  const list = h('div', { role: 'tablist', 'aria-label': 'Views of the message' }, ...buttons);

  function select(name: Name): void {
    for (const [index, tab] of buttons.entries()) {
      tab.ariaSelected = String(names[index] === name);
      tab.tabIndex = names[index] === name ? 0 : -1;
    }
    panel.ariaLabel = name;
    panel.replaceChildren(contents[name]());
    onSelect(name);
  }

  list.addEventListener('keydown', (event) => {
    const at = buttons.indexOf(event.target as HTMLButtonElement);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % buttons.length, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    buttons.at(to)?.focus();
    buttons.at(to)?.click();
  });
  select(first);
  return { list, panel };
}
