/** Core's sniffing needs Node, and a preview may run in a browser. */
const SIGNATURES = Object.entries({
  png: /^\x89PNG/,
  jpeg: /^\xff\xd8\xff/,
  gif: /^GIF8/,
  webp: /^RIFF.{4}WEBP/s,
  avif: /^.{4}ftypavi/s,
  bmp: /^BM.{4}\0{4}/s,
  'svg+xml': /^(?:\xef\xbb\xbf)?\s*(?=<).*<svg[\s>]/s,
});

/** Undefined for bytes that are no image that a browser shows. */
export function dataUri(bytes: Uint8Array): string | undefined {
  let binary = '';
  for (let at = 0; at < bytes.length; at += 8192)
    binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  const type = SIGNATURES.find(([, signature]) => signature.test(binary.slice(0, 4096)))?.[0];
  return type && `data:image/${type};base64,${btoa(binary)}`;
}
