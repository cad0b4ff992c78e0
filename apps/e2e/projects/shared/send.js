import { readFile } from 'node:fs/promises';
import { embed, MailinlayError } from 'mailinlay';
import { inspect } from 'mailinlay/inspect';
import { embedImages } from 'mailinlay/nodemailer';
import { toResend } from 'mailinlay/providers';
import { createTransport } from 'nodemailer';

/** Sends the welcome email with the plugin, and reports what the other packages make of it. */
export async function send() {
  const options = JSON.parse(process.env.OPTIONS);
  const html = await readFile('emails/welcome.html');
  const transporter = createTransport(process.env.SMTP_URL);
  transporter.use('compile', embedImages(options));
  await transporter.sendMail({ from: 'shop@example.com', to: 'jo@example.com', html });

  const email = await embed(html, options);
  const { problems } = await inspect(Buffer.from('Content-Type: text/html\r\n\r\n<img src="cid:a" alt="A">'));
  const failure = await embed('<img src="gone.png">', options).catch((error) => error);
  return {
    warnings: email.warnings.map(({ code }) => code),
    attachments: toResend(email).attachments.length,
    hasProblems: problems.length > 0,
    failure: failure instanceof MailinlayError && failure.code,
  };
}
