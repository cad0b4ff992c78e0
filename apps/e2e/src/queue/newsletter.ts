export const QUEUE = 'newsletter';
export const connection = { url: process.env.REDIS_URL ?? 'redis://127.0.0.1:6379' };

/** All that a job holds. The images stay with the workers, and never pass through Redis. */
export interface Reader {
  readonly id: number;
  readonly name: string;
  readonly address: string;
  readonly isMember?: boolean;
  readonly picks?: readonly { readonly title: string; readonly price: string }[];
  /** Shown as a barcode. */
  readonly voucher?: string;
}
