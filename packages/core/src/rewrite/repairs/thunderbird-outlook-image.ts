import type { Reference } from '../../references/reference.js';
import type { UrlWriter } from '../url-writer.js';

function isForOutlook({ element }: Reference): boolean {
  return element.outlookOnly || element.name.startsWith('v:');
}

/** Thunderbird lists a part that it does not load as an attachment. A hidden `img` makes it load those of Outlook's markup. */
export function hideOutlookImages({ uses, markup }: UrlWriter): void {
  for (const [cidUrl, references] of uses) {
    if (!references.every((each) => isForOutlook(each) && each.role !== 'font')) continue;
    for (const { element } of references) markup?.hiddenImage(cidUrl, element);
  }
}
