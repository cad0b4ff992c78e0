import type { MessageFlags } from '../flags.js';
import type { InputOptions } from '../input/embed-input.js';
import { optional } from '../optional.js';

/** The options that the flags stand for. One set serves many builds, so that they share what the cache holds. */
export async function optionsOf(flags: MessageFlags): Promise<InputOptions> {
  const { entry, baseDir, baseUrl, mode, onError, remote, maxImageWidth, privateHost: privateHosts } = flags;
  const images =
    flags.optimize &&
    (await optional('--optimize', ['@mailinlay/images', 'sharp'], () => import('@mailinlay/images')));
  const transform = images ? images.optimizeImages() : undefined;
  // This function of juice's reads no file and fetches nothing, unlike its juiceResources.
  const inlineCss = flags.inlineCss
    ? (await optional('--inline-css', ['juice'], () => import('juice'))).default
    : undefined;
  const budget = flags.budget === undefined ? undefined : { totalBytes: flags.budget };
  return {
    entry,
    baseDir,
    baseUrl,
    mode,
    onError,
    remote,
    privateHosts,
    transform,
    inlineCss,
    maxImageWidth,
    budget,
  };
}
