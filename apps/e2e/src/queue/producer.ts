import { json } from 'node:stream/consumers';
import { Queue } from 'bullmq';
import { connection, QUEUE, type Reader } from './newsletter.js';

// node producer.js <edition> < readers.json

async function enqueue(edition: string, readers: readonly Reader[]): Promise<void> {
  const queue = new Queue<Reader>(QUEUE, {
    connection,
    defaultJobOptions: { attempts: 5, backoff: { type: 'exponential', delay: 2000 } },
  });
  // BullMQ ignores an id that it already has, so running this again mails nobody twice.
  await queue.addBulk(
    readers.map((data) => ({ name: edition, data, opts: { jobId: `${edition}-${data.id}` } })),
  );
  await queue.close();
}

json(process.stdin).then((readers) => enqueue(process.argv[2] ?? 'winter', readers as Reader[]));
