import other from 'mime/types/other.js';
import standard from 'mime/types/standard.js';

// The tables of `mime`, indexed on first need: its own entry point does that on import, which a first message would pay for.

const EXTENSIONS: readonly Readonly<Record<string, readonly string[]>>[] = [standard, other];
let typeByExtension: Map<string, string> | undefined;

/** The media type that a file's name or path suggests. */
export function typeOfName(name: string): string | undefined {
  // An extension that belongs to another type first is listed with a star, so it is never found.
  typeByExtension ??= new Map(
    EXTENSIONS.flatMap(Object.entries).flatMap(([type, extensions]) =>
      extensions.map((extension: string) => [extension, type]),
    ),
  );
  return typeByExtension.get(/(?:^|\.)([^./\\*]+)$/.exec(name.slice(-64))?.[1]?.toLowerCase() ?? '');
}

/** The usual extension of a media type. */
export function extensionOf(contentType: string): string | undefined {
  const type = essenceOf(contentType);
  return EXTENSIONS.find((table) => Object.hasOwn(table, type))?.[type]?.[0]?.replace('*', '');
}

/** A media type without its parameters. */
export function essenceOf(contentType: string): string {
  return contentType.replace(/ *;.*/, '').toLowerCase();
}
