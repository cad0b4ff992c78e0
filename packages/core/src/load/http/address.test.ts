import { expect, test } from 'vitest';
import { isPublicAddress } from './address.js';
import { publicLookup } from './lookup.js';

// Only the classifying function is tested on these: nothing here opens a connection.
test.each(
  `0.0.0.0 10.0.0.1 100.64.0.1 127.8.8.8 169.254.169.254 172.16.0.1 192.0.0.8 192.0.2.1 192.168.1.1 198.18.0.1 224.0.0.1
  240.0.0.1 255.255.255.255 :: ::1 ::7f00:1 ::ffff:127.0.0.1 ::ffff:a00:1 64:ff9b::a00:1 64:ff9b:1::1 2001::1 2001:db8::1
  2002:7f00:1:: fc00::1 fd00:ec2::254 fe80::1 fec0::1 ff02::1 nonsense`.split(/\s+/),
)('%s is not public', (address) => expect(isPublicAddress(address)).toBe(false));

test.each(['93.184.215.14', '172.32.0.1', '2606:4700::1111', '::ffff:93.184.215.14', '64:ff9b::5db8:d70e'])(
  '%s is public',
  (address) => expect(isPublicAddress(address)).toBe(true),
);

test('a name is judged by what it resolves to', async () => {
  const error = await new Promise((resolve) => publicLookup('localhost', {}, resolve));
  expect(error).toMatchObject({ code: 'PRIVATE_ADDRESS' });
});
