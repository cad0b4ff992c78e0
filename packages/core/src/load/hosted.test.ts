import { expect, test } from 'vitest';
import { isHosted, whyNotHosted } from './hosted.js';
import { isPublicAddress } from './http/address.js';

// These URLs are only judged: nothing here opens a connection.
const words = (text) => text.trim().split(/\s+/);
const withQuery = (query) => new URL(`https://cdn.example.com/a.png?${query}`);

test.each(
  words(`
  AWSAccessKeyId=AKIA&Expires=1900000000&Signature=abc%3D X-Amz-Signature=abc x-amz-expires=60 Policy=e30_&Key-Pair-Id=K2
  GoogleAccessId=a X-Goog-Signature=abc sv=2022-11-02&sr=b&sig=a%2Bb se=2030-01-01T00%3A00Z alt=media&token=1f
  hdnts=exp=1~hmac=a __token__=a __cld_token__=a w=600&s=4b0ba2e1a74f0cd1f1e2e3b6a2c3d4e5 ik-s=a temp_url_sig=0a
  expires=1 expiresAt=1 exp=1900000000 e=1900000000&t=a accessToken=a auth_key=1-0-0-a jwt=a ex=65d9&hm=2481f30dd67f503f
  w=1&amp;signature=a url=https%3A%2F%2Fs3.example.com%2Fa.png%3FX-Amz-Signature%3Dabc`),
)('?%s is signed', (query) => expect(whyNotHosted(withQuery(query))).toBe('signed'));

test.each(
  words(`
  v=3 1700000000 t=1700000000 ver=4b0ba2e1a74f0cd1f1e2e3b6a2c3d4e5 w=600&h=400&auto=format&fit=crop s=200&d=identicon
  s=1024x1024 exp=10 sig=3 sign=leo design=a tokenId=7 token= text=Your+token+expires utm_campaign=signature alt=media`),
)('?%s is not', (query) => expect(isHosted(withQuery(query))).toBe(true));

test.each(
  words('localhost:3000 a.localhost wiki db.internal. NAS.local a.home.arpa a.lan minio.store.svc 0x7f.1'),
)('%s is private', (host) => expect(whyNotHosted(new URL(`http://${host}/a.png`))).toBe('private'));

test.each(
  words(`
  0.0.0.0 9.9.9.9 10.0.0.1 100.63.0.1 100.64.0.1 100.127.0.1 100.128.0.1 127.8.8.8 169.254.0.1 172.15.0.1 172.16.0.1
  172.31.0.1 172.32.0.1 192.168.1.1 192.169.1.1 198.18.0.1 223.1.1.1 224.0.0.1 255.255.255.255 :: ::1 ::ffff:10.0.0.1
  fc00::1 fe80::1 ff02::1 200::1 2606:4700::1111`),
)('%s is hosted only if the guard finds it public', (address) => {
  const host = address.includes(':') ? `[${address}]` : address;
  expect(isHosted(new URL(`http://${host}/`))).toBe(isPublicAddress(address));
});

test.each([
  ['https://10.example.com/a.png', {}, undefined],
  ['s3://bucket/a.png', {}, 'scheme'],
  ['https://jo@cdn.example.com/a.png', {}, 'login'],
  ['https://cdn.example.com/a.png', { privateHosts: new Set(['cdn.example.com:443']) }, 'private'],
  ['https://cdn.example.com/a.png', { privateHosts: new Set(['cdn.example.com:8443']) }, undefined],
  ['https://cdn.example.com/a.png', { fetch }, 'fetch'],
])('%s with %o: %s', (url, settings, reason) => expect(whyNotHosted(new URL(url), settings)).toBe(reason));
