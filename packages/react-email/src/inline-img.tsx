import type { ComponentPropsWithoutRef, ReactElement } from 'react';
import type { ImageSource } from './image-source.js';
import { useInlineImage } from './use-inline-image.js';

export interface InlineImgProps extends Omit<ComponentPropsWithoutRef<'img'>, 'src'> {
  readonly src: ImageSource;
}

/** React Email's `<Img>`, for a source that `useInlineImage` takes. */
export function InlineImg({ src, alt = '', style, ...props }: InlineImgProps): ReactElement {
  return (
    <img
      {...props}
      alt={alt}
      src={useInlineImage(src)}
      style={{ display: 'block', outline: 'none', border: 'none', textDecoration: 'none', ...style }}
    />
  );
}
