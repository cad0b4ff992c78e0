import type { Files, Removed, Screens } from './drivers/screens.js';

// A model of what Gmail and others are reported to remove. It is no test of any client.

/** A declaration that sets or reads a variable. */
const WITH_VARIABLE = /(?<=[{;"]\s*)(?:--[\w-]+\s*:|[\w-]+\s*:[^;{}"<]*var\()[^;}"]*;?/g;

export const FILTERS: Readonly<Record<string, Removed & { readonly css?: RegExp }>> = {
  'no variables': { css: WITH_VARIABLE },
  'no style in the body': { elements: 'body style' },
  'inline styles only': { elements: 'style, link', backgrounds: '*' },
};

type Message = readonly [html: string, files: Files];

/** The filters under which the original has a picture that the embedded HTML lacks. */
export async function picturesLost(
  screens: Screens,
  original: Message,
  embedded: Message,
): Promise<string[]> {
  const lost: string[] = [];
  for (const [name, { css, ...removed }] of Object.entries(FILTERS)) {
    const picturesOf = ([html, files]: Message) =>
      screens.pictures(css ? html.replace(css, '') : html, files, removed);
    const before = await picturesOf(original);
    const after = before.length > 0 ? await picturesOf(embedded) : [];
    if (before.some((picture) => !after.includes(picture))) lost.push(name);
  }
  return lost;
}
