export type { LoadHook } from './loader.js';
