import { readFileSync } from 'node:fs';
import type { EmbedOptions } from '@mailinlay/core';
import { folder, httpServer, png } from '@mailinlay/testing';
import sharp from 'sharp';
import { installed } from '../programs.js';

// Each picture is one flat colour that no client uses, so counting that colour tells how much of it shows.
export const RED = 0xe01010;
export const GREEN = 0x10b040;
export const BLUE = 0x1030e0;
/** What a sample shows in place of the thing under test. */
export const FALLBACK = 0xf0c010;

export const WIDTH = 240;
export const HEIGHT = 60;

export function hex(colour: number): string {
  return `#${colour.toString(16).padStart(6, '0')}`;
}

const picture = (colour: number) => png(colour, WIDTH, HEIGHT);

async function files(): Promise<Record<string, string | Buffer>> {
  return {
    'red.png': picture(RED),
    'red@2x.png': png(RED, 2 * WIDTH, 2 * HEIGHT),
    'green.png': picture(GREEN),
    'blue.png': picture(BLUE),
    'fallback.png': picture(FALLBACK),
    'pixel.png': png(0xffffff, 1),
    'red.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}"><rect width="100%" height="100%" fill="${hex(RED)}"/></svg>`,
    'red.webp': await sharp(picture(RED)).webp({ lossless: true }).toBuffer(),
    'red.avif': await sharp(picture(RED)).avif({ lossless: true }).toBuffer(),
    'red.tiff': await sharp(picture(RED)).tiff({ compression: 'lzw' }).toBuffer(),
    'green.tiff': await sharp(picture(GREEN)).tiff({ compression: 'lzw' }).toBuffer(),
    'red.css': `.box { background-color: ${hex(RED)} }`,
    'badge.css': `.badge::before { content: ""; display: block; width: ${WIDTH}px; height: ${HEIGHT}px; background: url(red.png) }`,
    'mono.ttf': readFileSync(
      installed('/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf', 'fonts-dejavu-core'),
    ),
  };
}

export interface Assets {
  /** The URL of a server that has the same files as `baseDir`. The clients cannot reach it. */
  readonly cdn: string;
  readonly options: EmbedOptions;
}

export async function assets(): Promise<Assets> {
  const all = await files();
  const { url, host } = await httpServer((request, response) =>
    response.end(all[request.url?.replace(/^\/|\?.*/g, '') ?? '']),
  );
  return {
    cdn: url,
    options: {
      baseDir: folder(all),
      privateHosts: [host],
      remote: (each) => each.host === host,
      onError: 'throw',
    },
  };
}
