// What templates import. It needs nothing of Node, so it is also the entry for browser bundles.

export type { ImageSource } from './image-source.js';
export { InlineImg, type InlineImgProps } from './inline-img.js';
export { useInlineImage } from './use-inline-image.js';
