import type { Comparison, Draft, Failure, Message, Options, Sample, Setup, Summary, Upload } from '../api.js';

export class ServerError extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message);
    this.failure = failure;
  }
}

async function request(method: string, path: string, body?: BodyInit): Promise<Response> {
  const response = await fetch(path, { method, body }).catch(() => {
    const message = 'The demo does not answer. Run "npm start" again, then reload this page.';
    throw new ServerError({ code: 'NO_ANSWER', severity: 'error', message });
  });
  if (!response.ok) throw new ServerError(await response.json());
  return response;
}

async function json<T>(method: string, path: string, body?: BodyInit): Promise<T> {
  return (await request(method, `/api/${path}`, body)).json();
}

export const emlUrl = (id: string) => `/api/messages/${id}/eml`;

const query = (options: Options, entry?: string) =>
  new URLSearchParams({ options: JSON.stringify(options), ...(entry && { entry }) });

export const server = {
  setup: () => json<Setup>('GET', 'setup'),
  send: (draft: Draft) => json<Summary>('POST', 'send', JSON.stringify(draft)),
  compare: (draft: Draft) => json<Comparison>('POST', 'compare', JSON.stringify(draft)),
  decode: (email: File) => json<Omit<Sample, 'subject'>>('POST', 'decode', email),
  check: (eml: File) => json<Summary>('PUT', `messages/${encodeURIComponent(eml.name)}`, eml),
  sendExport: (zip: File, options: Options, entry?: string) =>
    json<Summary>('PUT', `exports/${encodeURIComponent(zip.name)}?${query(options, entry)}`, zip),
  repair: (id: string, options: Options) => json<Summary>('POST', `messages/${id}/repair?${query(options)}`),
  messages: () => json<Summary[]>('GET', 'messages'),
  clear: () => json<Summary[]>('DELETE', 'messages'),
  message: (id: string) => json<Message>('GET', `messages/${id}`),
  source: async (id: string) => (await request('GET', emlUrl(id))).text(),
  uploads: () => json<Upload[]>('GET', 'uploads'),
  upload: (file: File) => json<Upload[]>('PUT', `uploads/${encodeURIComponent(file.name)}`, file),
  removeUpload: (name: string) => json<Upload[]>('DELETE', `uploads/${encodeURIComponent(name)}`),
};
