import { sendWelcome } from '../emails/send';

export default function Page() {
  async function send() {
    'use server';
    await sendWelcome();
  }
  return (
    <form action={send}>
      <button type="submit">Send</button>
    </form>
  );
}
