import { escapeUTF8 } from 'entities';

export const QUEUE = 'newsletter';
export const connection = { url: process.env.REDIS_URL ?? 'redis://127.0.0.1:6379' };

/** All that a job holds. The images stay with the workers, and never pass through Redis. */
export interface Reader {
  readonly id: number;
  readonly name: string;
  readonly address: string;
}

export function newsletterFor({ name }: Reader): string {
  return `<img src="logo.png" width="48" height="48" alt="Harbour Books">
    <h1>Hello ${escapeUTF8(name)}</h1>
    <img src="banner.png" width="600" height="160" alt="">
    <p>The winter list is ready.</p>`;
}
