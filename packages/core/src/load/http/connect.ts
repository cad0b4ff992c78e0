import dns, { type LookupAddress } from 'node:dns';
import net from 'node:net';
import { onAbort, untilAborted } from '../../common/abort.js';

/** RFC 8305 §5. */
const HEAD_START_MS = 250;

/**
 * Connects to whichever address of a host answers first. Node's own way gives an address up when it
 * starts on the next, and so never reaches a host that needs more than 250 ms.
 */
export async function connect(
  host: string,
  port: number,
  lookup: net.LookupFunction | undefined,
  signal: AbortSignal,
): Promise<net.Socket> {
  const resolving = new Promise<LookupAddress[]>((resolve, reject) => {
    (lookup ?? (dns.lookup as net.LookupFunction))(
      host,
      { all: true, hints: dns.ADDRCONFIG },
      (error, found) =>
        Array.isArray(found) && found.length > 0
          ? resolve(found)
          : reject(error ?? new Error(`${host} has no address`)),
    );
  });
  return race(alternateFamilies(await untilAborted(resolving, signal)), port, signal);
}

/** RFC 8305 §4: a broken IPv6 route must not cost a head start for each of its addresses. */
function alternateFamilies(addresses: readonly LookupAddress[]): string[] {
  const preferred = addresses.filter(({ family }) => family === addresses[0]?.family);
  const others = addresses.filter((each) => !preferred.includes(each));
  return addresses.flatMap((_, turn) =>
    [preferred[turn], others[turn]].flatMap((each) => each?.address ?? []),
  );
}

async function race(waiting: string[], port: number, signal: AbortSignal): Promise<net.Socket> {
  const connecting = new Set<net.Socket>();
  let timer: NodeJS.Timeout | undefined;
  let stopListening = () => {};
  try {
    return await new Promise((resolve, reject) => {
      const startNext = () => {
        clearTimeout(timer);
        const host = waiting.shift();
        if (host === undefined) return;
        const socket = net.connect({ host, port, noDelay: true });
        connecting.add(socket);
        socket.once('connect', () => {
          connecting.delete(socket);
          waiting.length = 0;
          resolve(socket);
        });
        socket.once('error', (error) => {
          connecting.delete(socket);
          if (connecting.size + waiting.length === 0) reject(error);
          else startNext();
        });
        timer = setTimeout(startNext, HEAD_START_MS);
      };
      stopListening = onAbort(signal, () => reject(signal.reason));
      startNext();
    });
  } finally {
    clearTimeout(timer);
    stopListening();
    for (const socket of connecting) socket.destroy();
  }
}
