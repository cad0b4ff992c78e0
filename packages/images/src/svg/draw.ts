import { messageOf, processWarner, withTimeLimit } from '@mailinlay/core/internal';
import sharp from 'sharp';
import { decode, type Pixels } from '../encode.js';
import { DrawingProcess, type Order } from './drawing-process.js';
import { excerpt, Unsupported } from './unsupported.js';

type TimeLimit = Parameters<typeof withTimeLimit>[0];

const [START_MS, IDLE_MS] = [30_000, 60_000];

/** The processes that wait for work, each with the timer that ends it. */
const idle = new Map<DrawingProcess, NodeJS.Timeout>();
/** After a process has failed to start, none is tried until this time. */
let nextStart = 0;
const warnOnce = processWarner();

/** Draws in a process that does nothing else, so that stopping one SVG costs no other. Its start is not timed. */
export async function draw(order: Order, limit: TimeLimit): Promise<Pixels> {
  const child = takeIdle() ?? (await start(limit.signal));
  try {
    const pixels = await withTimeLimit(limit, () => (child?.draw(order) ?? drawHere(order)).catch(refuse));
    if (child) rest(child);
    return pixels;
  } catch (error) {
    child?.kill();
    throw error;
  }
}

/** The one that worked last, so that the others come to their end after a rush. */
function takeIdle(): DrawingProcess | undefined {
  for (const [child, timer] of [...idle].reverse()) {
    clearTimeout(timer);
    idle.delete(child);
    if (!child.hasEnded) return child;
  }
  return undefined;
}

function rest(child: DrawingProcess): void {
  const end = () => {
    idle.delete(child);
    child.kill();
  };
  idle.set(child, setTimeout(end, IDLE_MS).unref());
}

async function start(signal: AbortSignal): Promise<DrawingProcess | undefined> {
  if (Date.now() < nextStart) return undefined;
  let child: DrawingProcess | undefined;
  try {
    child = new DrawingProcess();
    const { ready } = child;
    await withTimeLimit(
      { signal, ms: START_MS, timedOut: () => new Error('it did not answer') },
      () => ready,
    );
    return child;
  } catch (error) {
    child?.kill();
    signal.throwIfAborted();
    warnOnce({
      code: 'NO_DRAWING_PROCESS',
      message: `No process could be started to draw SVG (${messageOf(error)}), so a drawing that is too slow cannot be stopped. Allow child processes if the SVG may be a stranger's.`,
    });
    nextStart = Date.now() + IDLE_MS;
    return undefined;
  }
}

function drawHere({ svg, options, region }: Order): Promise<Pixels> {
  return decode(sharp(Buffer.from(svg), options).extract(region));
}

function refuse(error: unknown): never {
  throw new Unsupported(`something that sharp cannot draw (${excerpt(messageOf(error))})`);
}
