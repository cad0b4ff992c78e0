import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';

// node child.js <way> <folder> <prepared.json>. It prints the time from its first import to the message's last byte.

/** What someone who works by hand has written down. */
export interface Prepared {
  readonly html: string;
  readonly text: string;
  readonly attachments: { readonly cid: string; readonly path: string }[];
}

const [way = '', folder = '', preparedFile = ''] = process.argv.slice(2);
const html = readFileSync(join(folder, 'index.html'), 'utf8');
const prepared: Prepared = JSON.parse(readFileSync(preparedFile, 'utf8'));
const fields = { from: 'news@example.com', to: 'reader@example.com', subject: 'Trail notes' };
const options = { baseDir: folder, remote: false };

const ways = {
  async 'by hand'() {
    const { createTransport } = await import('nodemailer');
    return (await createTransport({ streamTransport: true }).sendMail({ ...fields, ...prepared })).message;
  },
  async 'embed + compose'() {
    const { compose, embed } = await import('@mailinlay/core');
    return compose({ ...fields, ...(await embed(html, options)) }).stream();
  },
  async plugin() {
    const { createTransport } = await import('nodemailer');
    const { embedImages } = await import('@mailinlay/nodemailer');
    const transporter = createTransport({ streamTransport: true });
    transporter.use('compile', embedImages({ ...options, onWarning: () => {} }));
    return (await transporter.sendMail({ ...fields, html })).message;
  },
};
export type FirstWay = keyof typeof ways;

const start = performance.now();
let bytes = 0;
for await (const chunk of (await ways[way as FirstWay]()) as Readable) bytes += chunk.length;
console.log(JSON.stringify({ ms: performance.now() - start, bytes }));
