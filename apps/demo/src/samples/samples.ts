import { readFile } from 'node:fs/promises';
import type { Kind, Sample } from '../api.js';

export const SAMPLES = {
  html: {
    label: 'HTML',
    file: 'booking.html',
    from: 'Pinefold <stay@pinefold.example>',
    subject: 'Your cabin is booked',
  },
  mjml: {
    label: 'MJML',
    file: 'newsletter.mjml',
    from: 'Perihelion <sky@perihelion.example>',
    subject: 'Saturn, all night long',
  },
  react: {
    label: 'React Email',
    file: 'props.json',
    from: 'The Brass Cellar <tickets@brasscellar.example>',
    subject: 'Your ticket for Saturday',
  },
} satisfies Record<Kind, unknown>;

export const KINDS = Object.keys(SAMPLES) as Kind[];

export function folderOf(kind: Kind): URL {
  return new URL(`../../samples/${kind}/`, import.meta.url);
}

export async function isUnchangedSample({ subject, source }: Sample): Promise<boolean> {
  return (await readSamples()).some((sample) => sample.subject === subject && sample.source === source);
}

export function readSamples(): Promise<Sample[]> {
  return Promise.all(
    KINDS.map(async (kind) => {
      const { file, subject } = SAMPLES[kind];
      return { kind, subject, source: await readFile(new URL(file, folderOf(kind)), 'utf8') };
    }),
  );
}
