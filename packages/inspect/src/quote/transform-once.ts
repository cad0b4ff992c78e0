import type { Transform } from '@mailinlay/core';
import { attributeValue, cidOf, type Element } from '@mailinlay/core/internal';
import type { Source } from '../links.js';

/** The class of a quote whose images were transformed. Webmail may put a prefix of its own before it. */
export const TRANSFORMED = 'mailinlay-transformed';

/** Passes by the images of earlier quotes, which a lossy transform would make worse with each reply. */
export function transformOnce(transform: Transform, sources: readonly Source[]): Transform {
  const links = sources.flatMap(({ links }) => links);
  const parts = new Set(
    links.flatMap(({ target, reference }) => (target && isMarked(reference.element) ? target : [])),
  );
  const done = new Set([...parts].map(({ content }) => cidOf(content)));
  return (image, context) => (done.has(cidOf(image.content)) ? undefined : transform(image, context));
}

function isMarked(element: Element | undefined): boolean {
  if (!element) return false;
  return attributeValue(element, 'class')?.includes(TRANSFORMED) || isMarked(element.parent);
}
