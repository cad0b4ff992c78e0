import { Duplex, PassThrough, type Readable } from 'node:stream';
import { aborted, onAbort } from './common/abort.js';
import type { Warning } from './common/errors.js';
import { compose, type MessageFields } from './compose/compose.js';
import { embed } from './embed/embed.js';
import type { EmbedOptions } from './embed/options.js';
import { checkOptions } from './embed/settings.js';
import { closeStream, holdErrors } from './mime/sources.js';

/** A stage for `pipeline()`: HTML goes in, and the message comes out. It emits each warning as `'warning'`. */
export function createMimeStream(options: EmbedOptions & MessageFields = {}): Duplex {
  const { signal } = checkOptions(options);
  const attachments = [options.attachments ?? []].flat();
  for (const attachment of attachments) holdErrors(attachment?.content);
  // In object mode strings stay strings, so they are never taken for bytes in some declared encoding.
  const html = new PassThrough({ objectMode: true });
  const closed = new AbortController();
  let message: Readable | undefined;
  let stopListening = () => {};

  const stage = new Duplex({
    decodeStrings: false,
    write(chunk: string | Buffer, encoding, callback) {
      // Bytes are copied, since the writer may reuse its buffer after the callback.
      const bytes = () => (typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk));
      const isText = typeof chunk === 'string' && /^utf-?8$/i.test(encoding);
      // If embedding refuses the input, its error is the one to report, not this write's.
      html.write(isText ? chunk : bytes(), (error) => error || callback());
    },
    final(callback) {
      html.end();
      callback();
    },
    read() {
      message?.resume();
    },
    destroy(error, callback) {
      stopListening();
      closed.abort();
      message?.destroy();
      for (const attachment of attachments) closeStream(attachment?.content);
      callback(error);
    },
  });
  const onWarning = (warning: Warning) => {
    options.onWarning?.(warning);
    stage.emit('warning', warning);
  };

  embed(html, { ...options, signal: closed.signal })
    .then((email) => {
      for (const warning of email.warnings) onWarning(warning);
      if (stage.destroyed) return;
      const source = compose({
        ...options,
        ...email,
        attachments: [...email.attachments, ...attachments],
        onWarning,
      }).stream();
      message = source
        .on('data', (chunk) => stage.push(chunk) || source.pause())
        .on('end', () => stage.push(null))
        .on('error', (error) => stage.destroy(error));
    })
    .catch((error) => stage.destroy(error));
  // Not at once: Node 26's pipeline() throws for a stage that is destroyed already, and leaves its error unheard.
  stopListening = onAbort(signal, () => queueMicrotask(() => stage.destroy(signal && aborted(signal))));
  return stage;
}
