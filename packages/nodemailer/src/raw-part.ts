import { decodeText } from '@mailinlay/core/internal';
import type { Entry } from './mail.js';

/** Takes the HTML out of a ready-made MIME part, as in `html: { raw }`. */
export async function parseRawPart(
  raw: string | Buffer,
): Promise<{ input: string; rest: Entry } | undefined> {
  const part = Buffer.from(raw).toString('latin1');
  const blank = /\r?\n\r?\n/.exec(part);
  if (!blank) return undefined;
  const headers = [
    ...part
      .slice(0, blank.index)
      .replace(/\r?\n(?=[ \t])/g, '')
      .matchAll(/^([!-9;-~]+):[ \t]*(.*)/gm),
  ].map(([, key = '', value = '']) => ({ key, value }));
  const header = (name: string) =>
    headers
      .find(({ key }) => key.toLowerCase() === name)
      ?.value.trim()
      .toLowerCase() ?? '';
  const type = header('content-type');
  if (!type.startsWith('text/html')) return undefined;

  const encoding = header('content-transfer-encoding');
  let body = part.slice(blank.index + blank[0].length);
  if (encoding === 'quoted-printable') {
    body = body.replace(/=(?:\r?\n|([\da-f]{2}))/gi, (_, hex) =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : '',
    );
  }
  const { text } = await decodeText(
    Buffer.from(body, encoding === 'base64' ? 'base64' : 'latin1'),
    /charset="?([\w-]+)/.exec(type)?.[1],
  );
  const others = headers.filter(({ key }) => !/^content-(?:type|transfer-encoding)$/i.test(key));
  return { input: text, rest: others.length > 0 ? { headers: others } : {} };
}
