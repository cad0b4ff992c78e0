import { PNG } from 'pngjs';

/** Stands for any picture that is made for one reader: a bar for each bit of the code. */
export function barcode(code: string): Buffer {
  const bits = [...Buffer.from(code)].flatMap((byte) => [...byte.toString(2).padStart(8, '0')]);
  const row = Buffer.concat(bits.map((bit) => Buffer.alloc(8, bit === '1' ? '000000ff' : 'ffffffff', 'hex')));
  const image = new PNG({ width: bits.length * 2, height: 40 });
  image.data.fill(row);
  return PNG.sync.write(image);
}
