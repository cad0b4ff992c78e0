import type {} from 'nodemailer/lib/mailer';
import type { EmbedImagesOptions } from './index.js';

// Teaches sendMail() about `embed`, in Nodemailer 10's own types and in @types/nodemailer.
// The build ships this file as it is, beside the bundled types, so it may use only what index.ts exports.
declare module 'nodemailer/lib/mailer' {
  interface Options {
    /** `false` leaves this message alone; options apply over the plugin's. */
    embed?: boolean | EmbedImagesOptions | undefined;
  }
}
