import { MailinlayError } from '@mailinlay/core';

/** Loads a package that only some users need, or says what to install. */
export async function optional<T>(
  purpose: string,
  packages: [ours: string, peer: string] | [peer: string],
  load: () => Promise<T>,
): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    const missing = message.includes(`'${packages[0]}'`) ? packages.join(' ') : packages.at(-1);
    throw new MailinlayError(
      'MISSING_DEPENDENCY',
      `${purpose} needs more packages. Run: npm install ${missing}`,
      { cause },
    );
  }
}
