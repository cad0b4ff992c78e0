import { noteView, pageAlert } from './alerts.js';
import { byId } from './dom.js';

type TakeFiles = (files: File[]) => void;

const MOST_IN_A_FOLDER = 200;
const NOT_WORK = /^(?:\.|__MACOSX$|node_modules$|Thumbs\.db$)/;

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

/** Takes files and folders dropped anywhere. The target covers the page, as the mail's frame would swallow a drop. */
export function onFilesDropped(take: TakeFiles): void {
  const target = byId('drop-target', 'div');
  document.addEventListener('dragenter', ({ dataTransfer }) => {
    if (dataTransfer?.types.includes('Files')) target.hidden = false;
  });
  target.addEventListener('dragover', (event) => event.preventDefault());
  target.addEventListener('dragleave', () => {
    target.hidden = true;
  });
  target.addEventListener('drop', async (event) => {
    event.preventDefault();
    target.hidden = true;
    pageAlert.clear();
    take((await Promise.all([...(event.dataTransfer?.items ?? [])].map(filesOf))).flat());
  });
}

async function filesOf(item: DataTransferItem): Promise<File[]> {
  const [entry, single] = [item.webkitGetAsEntry(), item.getAsFile()];
  if (!entry?.isDirectory) return single ? [single] : [];
  return filesIn(entry as FileSystemDirectoryEntry).catch((error) => {
    pageAlert.add(noteView(`The folder "${entry.name}" was not taken. ${error.message}`));
    return [];
  });
}

/** Each has its path as its name. */
async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const files: File[] = [];
  for await (const entry of entriesIn(folder)) {
    const file = await new Promise<File>((resolve, reject) => entry.file(resolve, reject));
    files.push(new File([file], entry.fullPath.slice(1), { type: file.type }));
    if (files.length > MOST_IN_A_FOLDER)
      throw new Error(`It has over ${MOST_IN_A_FOLDER} files. Drop the folder of one email.`);
  }
  if (files.length === 0) throw new Error('It is empty.');
  return files;
}

async function* entriesIn(folder: FileSystemDirectoryEntry): AsyncGenerator<FileSystemFileEntry> {
  const reader = folder.createReader();
  const nextBatch = () =>
    new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    for (const entry of batch.filter(({ name }) => !NOT_WORK.test(name))) {
      if (entry.isDirectory) yield* entriesIn(entry as FileSystemDirectoryEntry);
      else yield entry as FileSystemFileEntry;
    }
  }
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
