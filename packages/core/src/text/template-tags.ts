/** The tags of Handlebars, Liquid, EJS and Mailchimp that steer a template or bring in markup. They have no looks. */
const CONTROL_TAG =
  /\{\{~?\s*(?:[#/^>{]|else\b)[^{}]*\}{2,3}|\{%[^{}]*%\}|<%(?!=)(?:(?!<%).)*?%>|\*\|(?:IF|ELSE|END)[^|]*\|\*/gs;

/** What must stay of text that is too small or too faint to see, as between MJML's blocks. */
export function controlTags(text: string): string {
  return text.match(CONTROL_TAG)?.join(' ') ?? '';
}

export function isOnlyControlTags(text: string): boolean {
  return text.replace(CONTROL_TAG, '').trim() === '';
}

export function opensLoop(text: string): boolean {
  return /\{\{~?\s*#(?!if\b|unless\b)|\{%-?\s*for\b|<%[^%]{0,80}(?:for|each)/.test(text);
}
