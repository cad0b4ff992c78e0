import React from 'react';
import { RENDERS, shared } from './current-render.js';
import { dataUri } from './data-uri.js';
import { type ImageSource, isPromise, NOT_AN_IMAGE_SOURCE, normalize } from './image-source.js';

/** A URL for `src` or a CSS `url()`. Our renderers embed the image; under any other it shows as it is. */
export function useInlineImage(source: ImageSource): string {
  return shared[RENDERS]?.getStore()?.add(source) ?? previewUrl(isPromise(source) ? suspend(source) : source);
}

function previewUrl(source: unknown): string {
  const image = normalize(source);
  if (image === undefined) throw new TypeError(NOT_AN_IMAGE_SOURCE);
  if (typeof image === 'string') return image;
  // A page may not show a file: URL. This way to Node's modules is one that no bundler follows.
  const bytes =
    image instanceof URL ? globalThis.process?.getBuiltinModule?.('node:fs').readFileSync(image) : image;
  const uri = bytes ? dataUri(bytes) : String(image);
  if (!uri) throw new TypeError('useInlineImage and <InlineImg> were given bytes that are not an image.');
  return uri;
}

const settled = new WeakMap<PromiseLike<unknown>, () => unknown>();

function suspend(promise: PromiseLike<unknown>): unknown {
  if (React.use) return React.use(promise);
  // React 18 has no `use`: it waits for a promise that is thrown, and renders again.
  const outcome = settled.get(promise);
  if (outcome) return outcome();
  throw promise.then(
    (value) => settled.set(promise, () => value),
    (error) =>
      settled.set(promise, () => {
        throw error;
      }),
  );
}
