import { PNG } from 'pngjs';

/** No two pixels are alike and one corner is clear, so any change of position, size, repeat or ground shows. */
function pattern(blue: number, density = 1): Buffer {
  const image = new PNG({ width: 70 * density, height: 50 * density });
  for (let at = 0; at < image.width * image.height; at++) {
    const x = Math.floor((at % image.width) / density);
    const y = Math.floor(at / image.width / density);
    image.data.set([x * 3, y * 5, blue, x < 20 && y < 20 ? 0 : 255], at * 4);
  }
  return PNG.sync.write(image);
}

/** The files that the samples of the pixel comparison name. */
export const FILES = {
  'a.png': pattern(0),
  'a@2x.png': pattern(0, 2),
  'b.png': pattern(255),
  'plain.css': '.box { background:#fc0 url(a.png) no-repeat center; color:#fff }',
  'narrow.css': `.box { margin-left:20px; background:url(b.png) }
    @media (max-width:480px) { .box { color:red; background:url(a.png) repeat-x; background-size:20px } }
    .box { margin-left:40px }`,
};
