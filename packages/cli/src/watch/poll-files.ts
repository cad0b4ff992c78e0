import { statSync } from 'node:fs';

const POLL_MS = 100;

type Work = (onFile: (path: string) => void, signal: AbortSignal) => void;

/**
 * Runs `work`, and again whenever a path that it named to `onFile` changes, appears or goes.
 *
 * It polls the paths, because `fs.watch` loses a file that an editor replaces, cannot wait for one whose folder
 * is missing, and hears nothing on many mounted volumes.
 */
export function rerunOnChange(work: Work): void {
  const stamps = new Map<string, string>();
  const controller = new AbortController();
  const timer = setInterval(() => {
    if ([...stamps].every(([path, stamp]) => stampOf(path) === stamp)) return;
    clearInterval(timer);
    controller.abort();
    rerunOnChange(work);
  }, POLL_MS);
  // A path is named before it is read, so a save in the middle of the work still counts as a change.
  work((path) => stamps.has(path) || stamps.set(path, stampOf(path)), controller.signal);
}

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch (error) {
    return String((error as NodeJS.ErrnoException).code);
  }
}
