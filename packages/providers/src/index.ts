export type { EmailInput } from './files.js';
export { toGraph } from './to-graph.js';
export { toPostmark } from './to-postmark.js';
export { toResend } from './to-resend.js';
export { toSendGrid } from './to-sendgrid.js';
