import { unescape as percentDecode } from 'node:querystring';
import { INTRANET_NAME, isHttp, isListed } from '../common/url.js';

interface HostedSettings {
  readonly fetch?: unknown;
  readonly privateHosts?: ReadonlySet<string>;
}

/** Why readers may not get an image from its URL, in words for a warning. */
export const NOT_HOSTED = {
  scheme: 'it is not an http(s) URL',
  login: 'it has a login in it',
  signed: 'it is signed and may expire',
  private: 'it is on a private host',
  load: 'it came from your "load" function',
  fetch: 'it may need your "fetch" function',
} as const;

/** Query parameters that sign a URL or end its life. A short name counts only with a value that fits. */
const SIGNING: readonly (readonly [name: RegExp, value: RegExp])[] = [
  // S3, CloudFront, Google Cloud Storage, Firebase, Supabase, Cloudinary and most home-made schemes.
  [/signature|expir|token(?!.?id)|credential|access(?:key)?id|key-pair-id|hmac|jwt/i, /./],
  // Akamai, ImageKit, Alibaba, Backblaze and SharePoint.
  [/^(?:hdnts|hdnea|ik-[st]|auth|auth_?key|authorization|tempauth)$/i, /./],
  // Azure and OpenStack, but "sig=3" only defeats a cache.
  [/(?:^|[_-])sig$/i, /\D|.{8}/],
  // imgix, Tencent, Cloudflare, Discord and Facebook, but Gravatar's "s=200" is a size.
  [/^(?:s|sign|verify|hm|oh)$/i, /^(?![\dx]+$)[\w%+/=-]{12}/],
  // A time, but imgix's "exp=10" is an exposure.
  [/^(?:e|se|exp|valid_?(?:to|until))$/i, /^(?:\d{10}|\d{4}-\d\d-\d\d)/],
];

/** RFC 6761 §6.3, the customary names of RFC 6762 Appendix G, and a Kubernetes service. */
const PRIVATE_NAME = /\.(?:localhost|localdomain|intranet|private|corp|home|lan|svc)\.?$/;
/** RFC 6890, as `URL` spells addresses. This guards nothing: http/address.ts does, with a library that loads late. */
const PRIVATE_IPV4 =
  /^(?:0|10|127|100\.(?:6[4-9]|[7-9]\d|1[01]\d|12[0-7])|169\.254|172\.(?:1[6-9]|2\d|3[01])|192\.168|198\.1[89]|22[4-9]|2[3-5]\d)\.[\d.]+$/;
const PRIVATE_IPV6 = /^\[(?![23][\da-f]{3}:)/;

/** Whether readers can be expected to fetch a URL themselves. The loader adds what it knows of `load` and aliases. */
export function isHosted(url: URL, settings?: HostedSettings): boolean {
  return whyNotHosted(url, settings) === undefined;
}

export function whyNotHosted(
  url: URL,
  { fetch, privateHosts }: HostedSettings = {},
): keyof typeof NOT_HOSTED | undefined {
  if (!isHttp(url)) return 'scheme';
  if (url.username || url.password) return 'login';
  if (isSigned(url)) return 'signed';
  if (isPrivateHost(url) || (privateHosts && isListed(url, privateHosts))) return 'private';
  return fetch ? 'fetch' : undefined;
}

/** The query is decoded first, since an image proxy may carry a signed URL in it. */
function isSigned({ search }: URL): boolean {
  const parameters = percentDecode(search).matchAll(/[?&;]([\w.-]{1,64})=([^?&;]*)/g);
  return [...parameters].some(([, name = '', value = '']) =>
    SIGNING.some(([names, values]) => names.test(name) && values.test(value)),
  );
}

function isPrivateHost({ hostname }: URL): boolean {
  return [INTRANET_NAME, PRIVATE_NAME, PRIVATE_IPV4, PRIVATE_IPV6].some((pattern) => pattern.test(hostname));
}
