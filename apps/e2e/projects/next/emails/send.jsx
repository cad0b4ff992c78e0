import { renderEmail } from 'mailinlay/react-email';
import { createTransport } from 'nodemailer';
import { Welcome } from './welcome';

export async function sendWelcome() {
  const email = await renderEmail(<Welcome />, {
    baseDir: 'public',
    aliases: { '/_next/': ['.next', '.next/dev'] },
  });
  const transporter = createTransport(process.env.SMTP_URL);
  await transporter.sendMail({ ...email, from: 'shop@example.com', to: 'jo@example.com' });
}
