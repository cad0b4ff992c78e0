export { optimizeImages } from './optimize-images.js';
export type { OptimizeOptions } from './options.js';
