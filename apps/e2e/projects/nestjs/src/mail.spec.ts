import { Test } from '@nestjs/testing';
import { MailerService } from '@nestjs-modules/mailer';
import { MailModule } from './mail.module';

test('sends a template', async () => {
  const app = await Test.createTestingModule({ imports: [MailModule] }).compile();
  const { accepted } = await app
    .get(MailerService)
    .sendMail({ to: 'jo@example.com', template: 'greeting', context: { name: 'Jo' } });
  await app.close();
  expect(accepted).toEqual(['jo@example.com']);
}, 120_000);
