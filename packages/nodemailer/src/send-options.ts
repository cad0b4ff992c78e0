import type {} from 'nodemailer/lib/mailer';

import type { PerMessage } from './options.js';

// Teaches sendMail() about `embed`, in Nodemailer 10's own types and in @types/nodemailer.
declare module 'nodemailer/lib/mailer' {
  interface Options {
    /** `false` leaves this message alone; options apply over the plugin's. */
    embed?: PerMessage;
  }
}
