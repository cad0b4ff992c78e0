import { cidOf, folder, png } from '@mailinlay/testing';
import { Html, Img, Preview, render, Section, Tailwind } from 'react-email';
import { expect, test } from 'vitest';
import { InlineImg, renderEmail } from './index.js';

// The other tests take their components from the older @react-email/components.

const [logo, paper, chart] = [png(0xe01010), png(0x10e010), png(0x1010e0)];
const options = () => ({ baseDir: folder({ 'static/logo.png': logo, 'static/paper.png': paper }) });

const template = (
  <Html>
    <Preview>Only in the list of messages</Preview>
    <Tailwind>
      <Section className="bg-[url(/static/paper.png)]">
        <Img src="/static/logo.png" alt="Logo" />
        <InlineImg src={chart} alt="Chart" />
      </Section>
    </Tailwind>
  </Html>
);

test.each([
  ['the default renderer', {}],
  ['its own render', { render }],
])('embeds the images of a template from the react-email package, with %s', async (_, renderer) => {
  const email = await renderEmail(template, { ...options(), ...renderer });
  expect(email.attachments.map(({ cid }) => cid).sort()).toEqual([logo, paper, chart].map(cidOf).sort());
  expect(email.warnings).toEqual([]);
  expect(email.text).not.toContain('Only in the list');
});
