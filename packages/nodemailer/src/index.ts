export { embedImages } from './embed-images.js';
export type { EmbedImagesOptions } from './options.js';
