export { type RenderEmailOptions, renderEmail } from './render-email.js';
export * from './template.js';
export { withEmbeddedImages } from './with-embedded-images.js';
