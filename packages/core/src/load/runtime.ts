/**
 * Cloudflare Workers open no sockets for `node:http`, and a request there may not wait for the I/O or
 * the promises of another.
 */
export const IS_WORKERS =
  (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent === 'Cloudflare-Workers';
