import { formatBytes, type Warning } from './errors.js';

// What mail clients cannot show, and the cure. docs/clients.md says which of it is measured.

const GMAIL_CLIPS_AT = 100 * 1024;
const MAILBOXES_REFUSE_AT = 25 * 1024 ** 2;
const CONVERT = 'Use PNG or JPEG, or convert it with optimizeImages() from mailinlay/images (--optimize).';

const NOT_SHOWN_IN: Readonly<Record<string, readonly [code: string, problem: string, cure?: string]>> = {
  'image/svg+xml': ['SVG_IMAGE', 'Roundcube and Outlook for Windows do not show an embedded SVG.'],
  'image/webp': ['IMAGE_FORMAT', 'Outlook for Windows does not show WebP.'],
  'image/avif': ['IMAGE_FORMAT', 'Outlook for Windows does not show AVIF.'],
  'image/tiff': ['IMAGE_FORMAT', 'Thunderbird, and webmail in Chrome or Firefox, do not show TIFF.'],
  'image/heic': [
    'IMAGE_FORMAT',
    'Thunderbird, and webmail in Chrome or Firefox, do not show HEIC.',
    // The builds of sharp have no decoder for it.
    'Export it as a JPEG. An iPhone saves JPEGs when its camera is set to Most Compatible.',
  ],
};

export function imageFormatWarning(contentType: string): Warning | undefined {
  const found = Object.hasOwn(NOT_SHOWN_IN, contentType) ? NOT_SHOWN_IN[contentType] : undefined;
  return found && { code: found[0], message: `${found[1]} ${found[2] ?? CONVERT}` };
}

export function cidInCssWarning(role: 'css' | 'font'): Warning {
  const problem =
    'Thunderbird does not load a cid from CSS, and Roundcube drops a <style> block that holds one.';
  const cure =
    role === 'font'
      ? 'Host the font, or rely on a system font.'
      : 'Use an <img> or a plain background-image, or host the image.';
  return { code: 'CID_IN_CSS', message: `${problem} ${cure}` };
}

export function htmlSizeWarning(bytes: number): Warning | undefined {
  if (bytes <= GMAIL_CLIPS_AT) return undefined;
  return {
    code: 'HTML_CLIPPED',
    message: `The HTML is ${formatBytes(bytes)}, and Gmail clips it at about 100 KB. Minify or shorten it.`,
  };
}

export function messageSizeWarning(bytes: number): Warning | undefined {
  if (bytes <= MAILBOXES_REFUSE_AT) return undefined;
  return {
    code: 'MESSAGE_TOO_LARGE',
    message: `The message is about ${formatBytes(bytes)}, and Gmail and many other servers refuse more than 25 MB. Shrink its images with optimizeImages() (--optimize), or link to large files.`,
  };
}

/** `reason` is why it could not be drawn, or the transform's own warning. */
export function inlineSvgWarning(reason?: string | Warning): Warning {
  const cure =
    typeof reason === 'string'
      ? `It was not made an image: ${reason.replace(/\.$/, '')}. Make it stand alone, or use an <img> with a PNG.`
      : (reason?.message ??
        'Use an <img> with a PNG, or have optimizeImages() from mailinlay/images draw it (--optimize).');
  return { code: 'INLINE_SVG', message: `Gmail and Outlook are reported to drop an inline SVG. ${cure}` };
}

/** `reason` says why, in the words that follow "because". */
export function doubtfulSvgWarning(reason: string): Warning {
  const message = `The SVG was converted as svg: 'always' asks, and may look different because ${reason.replace(/\.$/, '')}.`;
  return { code: 'SVG_IMAGE', message };
}
