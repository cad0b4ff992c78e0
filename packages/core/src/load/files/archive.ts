/** Files held in memory, such as those of a zip, that stand for a folder. No path inside it reaches the disk. */
export interface Archive {
  /** The absolute path of the folder that it stands for. */
  readonly root: string;
  /** The names in one of its folders, or undefined if it has no such folder. */
  list(folder: string): readonly string[] | undefined;
  file(path: string): ArchivedFile | undefined;
}

export interface ArchivedFile {
  readonly size: number;
  /** Gives no more than `size` bytes, or throws a `MailinlayError`. */
  read(): Buffer;
}
