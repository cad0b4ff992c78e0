import { json } from 'node:stream/consumers';
import { embed } from '@mailinlay/core';
import { cidOf, folder, httpServer, png } from '@mailinlay/testing';
import { Client } from '@sendgrid/client';
import { MailService } from '@sendgrid/mail';
import { ServerClient } from 'postmark';
import { Resend } from 'resend';
import { expect, test } from 'vitest';
import { toGraph, toPostmark, toResend, toSendGrid } from './index.js';

const logo = png().toString('base64');
const cid = cidOf(png());
const html = `<p>Grüße</p><img src="cid:${cid}">`;
const notes = Buffer.from('Maß').toString('base64');
const fields = { from: 'a@example.com', to: 'b@example.com', subject: 'Hi' };

async function email() {
  const embedded = await embed('<p>Grüße</p><img src="logo.png">', {
    baseDir: folder({ 'logo.png': png() }),
  });
  return {
    ...embedded,
    attachments: [...embedded.attachments, { filename: 'für; dich.txt', content: 'Maß' }],
  };
}

async function api() {
  const bodies = [];
  const server = await httpServer(async (request, response) => {
    bodies.push(await json(request));
    response.writeHead(200, { 'content-type': 'application/json' }).end('{}');
  });
  return { ...server, bodies };
}

test("Resend's SDK sends the image inline", async () => {
  const { url, bodies } = await api();
  await new Resend('re_test', { baseUrl: url }).emails.send({ ...fields, ...toResend(await email()) });
  expect(bodies).toEqual([
    {
      ...fields,
      html,
      text: 'Grüße',
      attachments: [
        { content: logo, filename: 'logo.png', content_type: 'image/png', content_id: cid },
        { content: notes, filename: 'für; dich.txt', content_type: 'text/plain; charset=utf-8' },
      ],
    },
  ]);
});

test("SendGrid's SDK sends the image inline", async () => {
  const { url, bodies } = await api();
  const client = new Client();
  // Setting the key resets the base URL, so it comes first.
  client.setApiKey('SG.test');
  client.setDefaultRequest('baseUrl', url);
  const service = new MailService();
  service.setClient(client);
  await service.send({ ...fields, ...toSendGrid(await email()) });
  expect(bodies[0].content).toEqual([
    { type: 'text/plain', value: 'Grüße' },
    { type: 'text/html', value: html },
  ]);
  expect(bodies[0].attachments).toEqual([
    { content: logo, filename: 'logo.png', type: 'image/png', disposition: 'inline', content_id: cid },
    { content: notes, filename: 'für_ dich.txt', type: 'text/plain', disposition: 'attachment' },
  ]);
});

test("Postmark's SDK sends the image inline", async () => {
  const { host, bodies } = await api();
  const client = new ServerClient('test', { useHttps: false, requestHost: host });
  await client.sendEmail({ From: fields.from, To: fields.to, Subject: 'Hi', ...toPostmark(await email()) });
  expect(bodies).toMatchObject([
    {
      HtmlBody: html,
      TextBody: 'Grüße',
      Attachments: [
        { Name: 'logo.png', Content: logo, ContentType: 'image/png', ContentID: `cid:${cid}` },
        { Name: 'für; dich.txt', Content: notes, ContentType: 'text/plain; charset=utf-8', ContentID: null },
      ],
    },
  ]);
});

test("Graph's message has file attachments", async () => {
  const file = { '@odata.type': '#microsoft.graph.fileAttachment' };
  expect(toGraph(await email())).toStrictEqual({
    body: { contentType: 'html', content: html },
    attachments: [
      {
        ...file,
        name: 'logo.png',
        contentType: 'image/png',
        contentBytes: logo,
        isInline: true,
        contentId: cid,
      },
      {
        ...file,
        name: 'für; dich.txt',
        contentType: 'text/plain; charset=utf-8',
        contentBytes: notes,
        isInline: false,
      },
    ],
  });
});
