import { strictEqual } from 'node:assert';
import { createRequire } from 'node:module';
import { MailinlayError } from 'mailinlay';
import { send } from './send.js';

strictEqual(createRequire(import.meta.url)('mailinlay').MailinlayError, MailinlayError);
console.log(JSON.stringify(await send()));
