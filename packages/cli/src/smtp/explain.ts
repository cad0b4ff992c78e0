import { unescape as percentDecode } from 'node:querystring';

/** Nodemailer's errors. `response` is the server's reply, and `command` what it answers. */
export interface SmtpError extends Error {
  readonly code?: string;
  readonly command?: string;
  readonly response?: string;
  readonly responseCode?: number;
}

const PORTS = 'smtps:// is for port 465, and smtp:// for 587 and 25.';

/** The cause of a failure, and its cure. */
export function explain(error: SmtpError, server: URL): string {
  return error.response
    ? refusal(error, withoutPassword(error.response, server))
    : connectionFailure(error, server);
}

function refusal({ code, command = '', responseCode = 0 }: SmtpError, reply: string): string {
  if (code === 'EAUTH')
    return `it refused the login (${reply}). Check the user name and password, in which a % is written as %25.`;
  // RFC 4954 §6 and RFC 3207 §4 share this code.
  if (responseCode === 530)
    return `it wants a login or TLS first (${reply}). Write user:password@ before the host, and check the port.`;
  if (responseCode >= 400 && responseCode < 500)
    return `it cannot take mail now (${reply}). Try again later.`;
  if (responseCode === 552)
    return `the message is too large for it (${reply}). Try --optimize, or attach less.`;
  if (command === 'MAIL FROM')
    return `it refused the sender (${reply}). Give a --from that this login may use.`;
  if (command === 'RCPT TO')
    return `it refused every recipient (${reply}). Check the addresses, and whether it needs a login.`;
  if (command === 'DATA') return `it refused the message (${reply}). Change what its reply names.`;
  return `it did not answer as a mail server should (${reply}). Check the host and port: ${PORTS}`;
}

function connectionFailure({ code, message }: SmtpError, { protocol }: URL): string {
  if (code === 'EDNS') return 'its name was not found. Check the spelling of the host.';
  if (message.includes('ECONNREFUSED'))
    return 'it refused the connection. Check the host and port, and that the server is running.';
  if (/wrong version number|packet length too long|unknown protocol/.test(message))
    return 'this port does not start with TLS. Write smtp:// for it, which turns to TLS if the server offers STARTTLS, or use port 465.';
  if (/certificate/i.test(message)) {
    const reason = message.split(/[;:] /)[0];
    return `its certificate is not trusted (${reason}). Use the host name on the certificate, or give the certificate of its issuer in NODE_EXTRA_CA_CERTS.`;
  }
  if (protocol === 'smtp:' && /Greeting never received|closed unexpectedly|ECONNRESET/.test(message))
    return `it did not answer in plain SMTP. If this port starts with TLS, write smtps://: ${PORTS}`;
  if (code === 'ETIMEDOUT')
    return 'it did not answer in time. Check the host and port, and that no firewall blocks them.';
  if (code === 'EAUTH')
    return 'the login is incomplete. Write both parts, as user:password@ before the host.';
  return `${message.trim()}. Check the host and port: ${PORTS}`;
}

/** A server may quote what it was sent: the password, or the base64 of AUTH LOGIN or AUTH PLAIN (RFC 4616). */
function withoutPassword(reply: string, { username, password }: URL): string {
  if (!password) return reply;
  const plain = percentDecode(password);
  const encoded = [`\0${percentDecode(username)}\0${plain}`, plain].map((text) =>
    Buffer.from(text).toString('base64'),
  );
  return [...encoded, password, plain].reduce((text, secret) => text.replaceAll(secret, '…'), reply);
}
