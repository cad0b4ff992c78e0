import { sendWelcome } from '../../../emails/send';

export async function POST() {
  await sendWelcome();
  return new Response('Sent');
}
