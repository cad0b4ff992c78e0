export type { EmailInput } from './files.js';
export { toAzure } from './to-azure.js';
export { toGraph } from './to-graph.js';
export { toMailerSend } from './to-mailersend.js';
export { toMailjet } from './to-mailjet.js';
export { toMailtrap } from './to-mailtrap.js';
export { toPostmark } from './to-postmark.js';
export { toResend } from './to-resend.js';
export { toSendGrid } from './to-sendgrid.js';
