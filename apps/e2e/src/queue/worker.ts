import { embedImages } from '@mailinlay/nodemailer';
import { Worker } from 'bullmq';
import { createTransport } from 'nodemailer';
import { connection, newsletterFor, QUEUE, type Reader } from './newsletter.js';

// One transporter for the process: it keeps its connections, and the plugin encodes each image once.
const transporter = createTransport({ url: process.env.SMTP_URL ?? 'smtp://127.0.0.1:1025', pool: true });
transporter.use('compile', embedImages({ baseDir: 'emails' }));

const worker = new Worker<Reader>(
  QUEUE,
  async ({ id, data: reader }) => {
    await transporter.sendMail({
      from: 'Harbour Books <news@example.com>',
      to: { name: reader.name, address: reader.address },
      subject: `The winter list, for ${reader.name}`,
      html: newsletterFor(reader),
      // Delivery is at least once. With the same Message-ID, a repeat can be told for what it is.
      messageId: `<${id}@example.com>`,
    });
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
