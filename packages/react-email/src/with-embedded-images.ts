import { AsyncLocalStorage } from 'node:async_hooks';
import type { Email, EmbedOptions } from '@mailinlay/core';
import { checkOptions, invalidOption, withReader } from '@mailinlay/core/internal';
import { type Collector, RENDERS, shared } from './current-render.js';
import { holdRejections } from './hold-rejections.js';
import { checkNoObjectAsUrl } from './object-as-url.js';
import { RenderImages } from './render-images.js';

/** Turns a function that renders HTML into one that takes the same arguments and gives an `Email`. */
export function withEmbeddedImages<Arguments extends unknown[]>(
  render: (...args: Arguments) => string | PromiseLike<string>,
  options: EmbedOptions = {},
): (...args: Arguments) => Promise<Email> {
  if (typeof render !== 'function') throw invalidOption('render', 'a function that gives HTML');
  checkOptions(options);
  return (...args) => {
    holdRejections(args);
    return withReader(options, async (reader) => {
      const images = new RenderImages(reader);
      // A React context would do the same, but server components have none.
      shared[RENDERS] ??= new AsyncLocalStorage<Collector>();
      const rendered = await shared[RENDERS]
        .run(images, async () => render(...args))
        .finally(() => images.close());
      if (typeof rendered !== 'string')
        throw invalidOption('render', 'a function that gives HTML as a string');

      const html = await images.settle(rendered);
      checkNoObjectAsUrl(html, reader.limits.elements);
      const load: EmbedOptions['load'] = (url, context) =>
        images.owns(url) ? images.load(url) : options.load?.(url, context);
      return images.inlineRest(
        await reader.embed(html, html.includes('inline-image:') ? { load } : undefined),
      );
    });
  };
}
