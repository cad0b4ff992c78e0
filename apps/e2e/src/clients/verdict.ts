import { PNG } from 'pngjs';
import type { View } from './drivers/mail-client.js';
import { FALLBACK, HEIGHT, WIDTH } from './samples/assets.js';

/** What a view comes to, in the words of docs/clients.md, given the colours of the pictures that should show. */
export function verdict({ screenshot, listed, banner }: View, colours: readonly number[]): string {
  const { data } = PNG.sync.read(screenshot);
  const shares = colours.map((colour) => count(data, colour) / (WIDTH * HEIGHT));
  let picture = 'missing';
  if (shares.every((share) => share > 0.95)) picture = 'shows';
  else if (count(data, FALLBACK) > 0) picture = 'fallback';
  else if (shares.some((share) => share > 0.01)) picture = 'incomplete';
  return [picture, banner && 'banner', listed.length > 0 && `lists ${listed.toSorted().join(' ')}`]
    .filter(Boolean)
    .join(', ');
}

function count(rgba: Buffer, colour: number): number {
  const channels = [colour >> 16, (colour >> 8) & 255, colour & 255];
  let total = 0;
  for (let at = 0; at < rgba.length; at += 4) {
    // Decoders and colour management may round.
    if (channels.every((value, channel) => Math.abs(rgba.readUInt8(at + channel) - value) <= 4)) total++;
  }
  return total;
}
