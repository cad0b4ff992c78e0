import { MailinlayError } from '@mailinlay/core';
import { sniff } from '@mailinlay/core/internal';
import type { Job } from '../job.js';
import { toPlainPng } from '../raster/raster.js';
import { allNodes, type Node } from './node.js';
import type { Review } from './review.js';
import { excerpt, linked, Unsupported } from './unsupported.js';

/** More than a mail needs, even of a picture that is cropped. */
const WIDE_ENOUGH = { displayWidth: undefined, keepSize: false, fallbackWidth: 3000 };
const SHOWN_BY_BROWSERS = /^image\/(?:png|jpeg|gif|webp|avif)$/;

/**
 * Replaces the picture of each <image> with a plain PNG. librsvg leaves a blank for one that it cannot read,
 * and follows neither orientation nor colour profile.
 */
export async function replacePictures(root: Node, job: Job, review: Review): Promise<void> {
  const replacements = new Map<string, string>();
  let maxPixels = job.maxPixels;

  async function replacementOf(href: string): Promise<string> {
    const content = bytesOf(href);
    if (!content) {
      review.doubt(linked(`an <image> that links to ${excerpt(href.split('?')[0] ?? '')}`));
      return '';
    }
    const contentType = sniff(content)?.contentType ?? 'an unknown type';
    const inner = { ...job, ...WIDE_ENOUGH, content, contentType, maxPixels, background: undefined };
    const picture = SHOWN_BY_BROWSERS.test(contentType) && (await toPlainPng(inner).catch(unlessUnreadable));
    if (!picture) {
      const cure = 'Put a still PNG or JPEG in sRGB there, or export the image as a PNG.';
      review.doubt(new Unsupported(`an <image> of ${contentType} that cannot be drawn as it is`, cure));
      return href;
    }
    maxPixels -= picture.pixelsRead;
    return `data:image/png;base64,${picture.png.toString('base64')}`;
  }

  for (const { name, attributes } of allNodes(root)) {
    const href = attributes.get('href');
    if (name !== 'image' || !href) continue;
    if (!attributes.has('width') || !attributes.has('height'))
      review.doubt(new Unsupported('an <image> with no width or no height', 'Give it both.'));
    const replacement = replacements.get(href) ?? (await replacementOf(href));
    review.spend(replacement.length, 'many or large pictures');
    replacements.set(href, replacement);
    attributes.set('href', replacement);
  }
}

function unlessUnreadable(error: unknown): undefined {
  if (error instanceof MailinlayError) throw error;
}

/** RFC 2397. */
function bytesOf(href: string): Buffer | undefined {
  const [head] = /^data:[^,]*,/i.exec(href) ?? [];
  if (!head) return undefined;
  const body = href
    .slice(head.length)
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(body, /; ?base64,$/i.test(head) ? 'base64' : 'latin1');
}
