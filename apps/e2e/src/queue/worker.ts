import { pathToFileURL } from 'node:url';
import { Worker } from 'bullmq';
import { createTransport } from 'nodemailer';
import { connection, QUEUE, type Reader } from './newsletter.js';
import { loadNewsletter } from './template.js';

// One transporter for the process, so that it keeps its connections.
const transporter = createTransport({ url: process.env.SMTP_URL ?? 'smtp://127.0.0.1:1025', pool: true });
const messageFor = await loadNewsletter(pathToFileURL('emails/newsletter.html'));

const worker = new Worker<Reader>(
  QUEUE,
  async ({ id, data: reader }) => {
    const message = messageFor(reader, String(id));
    await transporter.sendMail({ envelope: message.envelope, raw: message.stream() });
  },
  // The jobs of a worker that dies go to another in about 15 seconds.
  { connection, concurrency: 5, lockDuration: 10_000, stalledInterval: 5000, maxStalledCount: 5 },
);

worker.on('error', (error) => console.error(error));
worker.on('failed', (job, error) => console.error(`${job?.id}: ${error.message}`));

// On a deploy, finish what is being sent.
process.once('SIGTERM', async () => {
  await worker.close();
  transporter.close();
});
