import { byId } from './dom.js';

type TakeFiles = (files: File[]) => void;

/** Makes a button open the file chooser of a hidden input. */
export function onFilesChosen(buttonId: string, inputId: string, take: TakeFiles): void {
  const input = byId(inputId, 'input');
  byId(buttonId, 'button').addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    take([...(input.files ?? [])]);
    // Or choosing the same file again would not count as a change.
    input.value = '';
  });
}

/** Takes files dropped anywhere. The target covers the page, as the mail's frame would swallow a drop. */
export function onFilesDropped(take: TakeFiles): void {
  const target = byId('drop-target', 'div');
  document.addEventListener('dragenter', ({ dataTransfer }) => {
    if (dataTransfer?.types.includes('Files')) target.hidden = false;
  });
  target.addEventListener('dragover', (event) => event.preventDefault());
  target.addEventListener('dragleave', () => {
    target.hidden = true;
  });
  target.addEventListener('drop', (event) => {
    event.preventDefault();
    target.hidden = true;
    take([...(event.dataTransfer?.files ?? [])]);
  });
}

/** By its first bytes, since browsers give a zip several types, or none. */
export async function isZip(file: File): Promise<boolean> {
  return (await file.slice(0, 2).text()) === 'PK';
}
