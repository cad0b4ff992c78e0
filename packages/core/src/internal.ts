// What the other Mailinlay packages share with core. They pin core's exact version: this is not public API.

export { onAbort } from './common/abort.js';
export {
  cidInCssWarning,
  htmlSizeWarning,
  imageFormatWarning,
  messageSizeWarning,
} from './common/client-warnings.js';
export { abortable } from './embed/embed.js';
export { amend, hasOptOuts } from './embed/opt-outs.js';
export { formatBytes, invalidOption, messageOf, redact } from './common/errors.js';
export { decodeCss, decodeText } from './html/decode.js';
export { cannotRead, readHtml } from './embed/read-html.js';
export { FileFinder, isInside } from './load/files/find-file.js';
export { readFile } from './load/files/read-file.js';
export { hostAndPort } from './load/source.js';
export { sniff } from './common/media-type.js';
export { contentLocations } from './compose/attachment.js';
export { base64Size, sharedBase64 } from './mime/base64.js';
export { bareCid, relate } from './references/cids.js';
export { checkLayout } from './compose/compose.js';
export { encodeQuotedPrintable } from './mime/quoted-printable.js';
export { resolveOptions } from './embed/options.js';
export { Edits, escapeValue } from './html/edits.js';
export { attributeValue, type Element } from './html/document.js';
export { isOnePixel } from './css/inline-style.js';
export { parse } from './html/parse.js';
export { positionOf, positions } from './html/position.js';
export { isLoadable, isPlaceholder, type Reference, Scanner } from './references/scanner.js';
export { titleOf } from './html/title.js';
