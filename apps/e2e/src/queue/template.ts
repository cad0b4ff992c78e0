import { compose, embed, type Message } from '@mailinlay/core';
import Handlebars from 'handlebars';
import { barcode } from './barcode.js';
import type { Reader } from './newsletter.js';

/** Embeds the template once, and gives the function that writes each reader's message. */
export async function loadNewsletter(file: URL): Promise<(reader: Reader, id: string) => Message> {
  const template = await embed(file);
  for (const { message } of template.warnings) console.warn(message);
  const html = Handlebars.compile<Reader>(template.html);
  // In plain text, "&" must not become "&amp;".
  const text = Handlebars.compile<Reader>(template.text ?? '', { noEscape: true });

  return (reader, id) =>
    compose({
      from: 'Harbour Books <news@example.com>',
      to: { name: reader.name, address: reader.address },
      subject: `The winter list, for ${reader.name}`,
      html: html(reader),
      text: text(reader),
      // An image of the template that this reader's HTML does not show is left out.
      attachments: [
        ...template.attachments,
        ...(reader.voucher
          ? [{ cid: 'voucher', filename: 'voucher.png', content: barcode(reader.voucher) }]
          : []),
      ],
      // Delivery is at least once. With the same Message-ID, a repeat can be told for what it is.
      messageId: `<${id}@example.com>`,
    });
}
