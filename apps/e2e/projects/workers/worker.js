import { compose, embed } from 'mailinlay';
import { inspect } from 'mailinlay/inspect';
import logo from './emails/logo.png';

const load = (url) => (url.href === 'asset:logo.png' ? new Uint8Array(logo) : undefined);

export default {
  async fetch(request) {
    const email = await embed(new Uint8Array(await request.arrayBuffer()), { load, exclude: 'p > img' });
    const raw = await compose({ ...email, from: 'shop@example.com', to: 'jo@example.com' }).toBuffer();
    const { tree } = await inspect(raw);
    return Response.json({ raw: String(raw), type: tree.contentType, warnings: email.warnings });
  },
};
