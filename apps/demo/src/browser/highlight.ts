import { h } from './viewer/dom.js';

const TOKEN =
  /(?<comment><!--.*?(?:-->|$))|(?<tag><\/?[\w:-]+|\/?>|"\w+"(?=:))|(?<image>"[^"<>\s]*\.(?:png|jpe?g|gif|svg|webp|avif)")|(?<string>"[^"<>]*")/gis;
const TOO_LONG_TO_COLOUR = 100_000;

/** HTML, MJML or JSON in colour, as one element for each line. */
export function highlight(source: string): DocumentFragment {
  const lines = new DocumentFragment();
  let line = lines.appendChild(h('div'));
  const write = (text: string, kind?: string) => {
    for (const [index, piece] of text.split('\n').entries()) {
      if (index > 0) line = lines.appendChild(h('div'));
      line.append(kind ? h('span', { class: kind }, piece) : piece);
    }
  };
  let end = 0;
  for (const match of source.length < TOO_LONG_TO_COLOUR ? source.matchAll(TOKEN) : []) {
    write(source.slice(end, match.index));
    write(match[0], Object.entries(match.groups ?? {}).find(([, text]) => text)?.[0]);
    end = match.index + match[0].length;
  }
  write(source.slice(end));
  return lines;
}
