import { crc32 } from 'node:zlib';
import sharp from 'sharp';

export const svg = (body, root = 'viewBox="0 0 120 80"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${root}>${body}</svg>`;
export const rect = (attributes = '') => `<rect x="20" y="15" width="60" height="40" ${attributes}/>`;
export const ART =
  '<rect x="20" y="15" width="50" height="35" fill="#e63"/><circle cx="70" cy="45" r="22" fill="#27c" opacity=".8"/>';
export const STOPS = '<stop stop-color="red"/><stop offset="1" stop-color="blue"/>';
export const text = (attributes, content = 'Harbour') =>
  svg(`<g font-family="DejaVu Sans" transform="translate(20 40)"><text ${attributes}>${content}</text></g>`);
export const filtered = (primitives, attributes = '') =>
  svg(
    `<filter id="f" x="-1" y="-1" width="3" height="3">${primitives}</filter><g filter="url(#f)" ${attributes}>${ART}</g>`,
  );
export const styled = (css, body = rect('class="a b" id="r"')) => svg(`<style>${css}</style>${body}`);
export const dataUrl = (type, content) =>
  `data:image/${type};base64,${Buffer.from(content).toString('base64')}`;
export const image = (href, attributes = '') =>
  svg(`<image xlink:href="${href}" x="10" width="90" height="80" ${attributes}/>`);

const [WIDTH, HEIGHT] = [480, 320];
const WAVES = Buffer.alloc(WIDTH * HEIGHT * 3).map((_, index) => {
  const [x, y, channel] = [(index / 3) % WIDTH, index / 3 / WIDTH, index % 3];
  return (
    120 + 90 * Math.sin(x / (43 + channel * 19)) * Math.cos(y / (61 - channel * 17)) + ((index * index) % 7)
  );
});
export const photo = () => sharp(WAVES, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } });

export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const uint32 = (...values) =>
  Buffer.from(values.map((n) => n.toString(16).padStart(8, '0')).join(''), 'hex');
export const chunk = (type, data) => join(uint32(data.length), type, data, uint32(crc32(join(type, data))));
export const withChunks = (png, ...chunks) => join(png.subarray(0, 33), ...chunks, png.subarray(33));
export const LINEAR = chunk('gAMA', uint32(100_000));
