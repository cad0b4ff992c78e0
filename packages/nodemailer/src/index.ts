export { embedImages } from './embed-images.js';
export type { EmbedImagesOptions } from './options.js';
export type {} from './send-options.js';
export type {} from './send-options-require.cjs';
