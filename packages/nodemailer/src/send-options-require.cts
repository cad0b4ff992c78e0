import type {} from 'nodemailer/lib/mailer';
import type { PerMessage } from './options.js' with { 'resolution-mode': 'import' };

// Nodemailer 10 has a second set of types for require().
declare module 'nodemailer/lib/mailer' {
  interface Options {
    /** `false` leaves this message alone; options apply over the plugin's. */
    embed?: PerMessage;
  }
}
