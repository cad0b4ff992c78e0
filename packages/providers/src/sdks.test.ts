import { Socket } from 'node:net';
import { json } from 'node:stream/consumers';
import { SESv2Client, SendEmailCommand } from '@aws-sdk/client-sesv2';
import { EmailClient } from '@azure/communication-email';
import { compose, embed } from '@mailinlay/core';
import { cidOf, folder, httpServer, png } from '@mailinlay/testing';
import { Client } from '@sendgrid/client';
import { MailService } from '@sendgrid/mail';
import { EmailParams, MailerSend } from 'mailersend';
import { MailtrapClient } from 'mailtrap';
import Mailjet from 'node-mailjet';
import { ServerClient } from 'postmark';
import { Resend } from 'resend';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  toAzure,
  toGraph,
  toMailerSend,
  toMailjet,
  toMailtrap,
  toPostmark,
  toResend,
  toSendGrid,
} from './index.js';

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

/** A mock of an API. Until the test ends, no socket connects to anything else. */
async function api(status = 200) {
  const bodies = [];
  const server = await httpServer(async (request, response) => {
    if (request.method === 'POST') bodies.push(await json(request));
    const headers = { 'content-type': 'application/json', 'operation-location': `${server.url}/operation` };
    response.writeHead(request.method === 'POST' ? status : 200, headers).end('{"status":"Succeeded"}');
  });
  const { connect } = Socket.prototype;
  const guard = vi.spyOn(Socket.prototype, 'connect').mockImplementation(function (...given) {
    const [{ host, port }] = given.flat();
    if (`${host}:${port}` !== server.host) throw new Error(`An SDK tried to reach ${host}:${port}.`);
    return connect.apply(this, given);
  });
  onTestFinished(() => guard.mockRestore());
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

test("Azure's SDK sends the image inline", async () => {
  const { url, bodies } = await api(202);
  const client = new EmailClient(url, { key: btoa('test') }, { allowInsecureConnection: true });
  const envelope = { senderAddress: fields.from, recipients: { to: [{ address: fields.to }] } };
  await client.beginSend({ ...envelope, ...toAzure({ ...(await email()), subject: 'Hi' }) });
  expect(bodies).toEqual([
    {
      ...envelope,
      content: { subject: 'Hi', html, plainText: 'Grüße' },
      attachments: [
        { name: 'logo.png', contentType: 'image/png', contentInBase64: logo, contentId: cid },
        { name: 'für; dich.txt', contentType: 'text/plain', contentInBase64: notes },
      ],
    },
  ]);
});

test("Mailjet's SDK sends the image inline", async () => {
  const { host, bodies } = await api();
  Mailjet.Request.protocol = 'http://';
  const client = new Mailjet.Client({ apiKey: 'test', apiSecret: 'test', config: { host } });
  await client.post('send', { version: 'v3.1' }).request({ Messages: [toMailjet(await email())] });
  expect(bodies[0].Messages).toEqual([
    {
      HTMLPart: html,
      TextPart: 'Grüße',
      InlinedAttachments: [
        { Filename: 'logo.png', ContentType: 'image/png', Base64Content: logo, ContentID: cid },
      ],
      Attachments: [{ Filename: 'für; dich.txt', ContentType: 'text/plain', Base64Content: notes }],
    },
  ]);
});

test("MailerSend's SDK sends the image inline", async () => {
  const { url, bodies } = await api();
  const client = new MailerSend({ apiKey: 'test' });
  client.email.baseUrl = url;
  await client.email.send(new EmailParams({ subject: 'Hi', ...toMailerSend(await email()) }));
  expect(bodies).toEqual([
    {
      subject: 'Hi',
      html,
      text: 'Grüße',
      attachments: [
        { content: logo, filename: 'logo.png', disposition: 'inline', id: cid },
        { content: notes, filename: 'für; dich.txt', disposition: 'attachment' },
      ],
    },
  ]);
});

test("Mailtrap's SDK sends the image inline", async () => {
  const { url, bodies } = await api();
  const client = new MailtrapClient({ token: 'test' });
  client.determineHost = () => url;
  await client.send({ subject: 'Hi', ...toMailtrap(await email()) });
  expect(bodies).toEqual([
    {
      subject: 'Hi',
      html,
      text: 'Grüße',
      attachments: [
        { content: logo, filename: 'logo.png', type: 'image/png', disposition: 'inline', content_id: cid },
        {
          content: notes,
          filename: 'für; dich.txt',
          type: 'text/plain; charset=utf-8',
          disposition: 'attachment',
        },
      ],
    },
  ]);
});

test("the SDK of SES sends compose's message as it is", async () => {
  const { url, bodies } = await api();
  const message = compose({ ...(await email()), ...fields, bcc: 'c@example.com' });
  const Data = await message.toBuffer();
  const credentials = { accessKeyId: 'test', secretAccessKey: 'test' };
  await new SESv2Client({ endpoint: url, region: 'eu-west-1', defaultsMode: 'standard', credentials }).send(
    new SendEmailCommand({ Destination: { ToAddresses: message.envelope.to }, Content: { Raw: { Data } } }),
  );
  expect(bodies).toEqual([
    {
      Destination: { ToAddresses: [fields.to, 'c@example.com'] },
      Content: { Raw: { Data: Data.toString('base64') } },
    },
  ]);
});
