import { Module } from '@nestjs/common';
import { MailerModule } from '@nestjs-modules/mailer';
import { HandlebarsAdapter } from '@nestjs-modules/mailer/adapters/handlebars.adapter';
import { embedImages } from 'mailinlay/nodemailer';

@Module({
  imports: [
    MailerModule.forRoot({
      transport: process.env.SMTP_URL,
      defaults: { from: 'shop@example.com' },
      template: { dir: 'emails', adapter: new HandlebarsAdapter() },
      plugins: [{ step: 'compile', plugin: embedImages({ baseDir: 'emails' }) }],
    }),
  ],
})
export class MailModule {}
