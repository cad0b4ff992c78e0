export type { Archive } from './find-file.js';
