import { type Email, type EmbedOptions, MailinlayError } from '@mailinlay/core';
import { checkOptions, invalidOption } from '@mailinlay/core/internal';
import type { ReactElement } from 'react';
import { withEmbeddedImages } from './with-embedded-images.js';

export interface RenderEmailOptions extends EmbedOptions {
  /** The options of React Email's `render`, or the function to render with. */
  readonly render?: { readonly pretty?: boolean } | ((element: ReactElement) => string | PromiseLike<string>);
}

/** Renders a template with React Email, and embeds its images. */
export async function renderEmail(element: ReactElement, options: RenderEmailOptions = {}): Promise<Email> {
  checkOptions(options);
  const { render = {} } = options;
  if (typeof element === 'function' || !element) {
    throw invalidOption('element', 'an element, such as <Welcome />, not the component itself');
  }
  if (typeof render === 'function') return withEmbeddedImages(render, options)(element);
  if (Object(render) !== render || ('plainText' in render && render.plainText)) {
    throw invalidOption(
      'render',
      "a function, or React Email's options without plainText: the text is email.text",
    );
  }
  return withEmbeddedImages(
    async (each: ReactElement) => (await installedRender())(each, render),
    options,
  )(element);
}

/** The `render` that `react-email` exports, without its components. That package brings this one. */
async function installedRender() {
  try {
    return (await import('@react-email/render')).render;
  } catch (cause) {
    throw new MailinlayError(
      'MISSING_DEPENDENCY',
      'renderEmail needs React Email, which cannot be loaded. Run: npm install react-email react react-dom. If you have those, add @react-email/render too.',
      { cause },
    );
  }
}
