export type { MjmlResult } from './compiler.js';
export { embedMjml } from './embed-mjml.js';
export { type RenderMjmlOptions, renderMjml } from './render-mjml.js';
