import type { Picture } from '@mailinlay/cli/internal';
import sharp from 'sharp';

/** An image's size and thumbnail, or nothing if it cannot be drawn. */
export async function pictureOf(content: Uint8Array): Promise<Picture | undefined> {
  try {
    const image = sharp(content, { limitInputPixels: 64e6, autoOrient: true }).timeout({ seconds: 5 });
    const { width, height } = (await image.metadata()).autoOrient;
    const small = await image.resize(200, 120, { fit: 'inside' }).webp().toBuffer();
    return { thumbnail: `data:image/webp;base64,${small.toString('base64')}`, width, height };
  } catch {
    return undefined;
  }
}
