import { expect, test } from 'vitest';
import { readEmail } from '../index.js';

test('a message whose selectors multiply is read, with a warning', async () => {
  const css = `${'a,'.repeat(2000)}a{${'b{display:none}'.repeat(9000)}}`;
  const email = await readEmail(Buffer.from(`Content-Type: text/html\r\n\r\n<style>${css}</style><a>Hi<b>`));
  expect(email.text).toBe('Hi');
  expect(email.warnings.map(({ code }) => code)).toContain('TOO_COMPLEX');
});
