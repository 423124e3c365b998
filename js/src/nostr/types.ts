import type { CallOptions } from '../arguments.js';
import type { ErrorCode } from '../errors.js';

export interface NostrOptions {
  /** The app's relays: from 1 to 8, each wss, or ws on loopback. */
  relays: readonly string[];
  /** For a runtime without a global one, such as Node 20. That of the package `ws` fits. */
  WebSocket?: (new (url: string) => unknown) | undefined;
}

export interface InboxOptions extends NostrOptions {
  /** Called for each payment that the wallet does not take, and again at each open until it is dismissed. */
  onRefused(payment: UnsettledPayment): void;
  /** A relay or the store has failed. The inbox tries again by itself. */
  onError?: ((error: { code: ErrorCode; message: string }) => void) | undefined;
}

export interface Inbox {
  /** The `transport` to pass to `createPaymentRequest`. */
  readonly transport: { type: string; target: string; tags: string[][] };
  /** Reads all that the relays hold, tries every waiting payment now, and returns what is still unsettled. */
  check(options?: CallOptions): Promise<UnsettledPayment[]>;
  /** The payments that wait for another try, and those that were refused. It needs no network. */
  unsettled(): Promise<UnsettledPayment[]>;
  /** Forgets an unsettled payment for good. */
  dismiss(id: string): Promise<void>;
  /** Closing the wallet does this too. */
  close(): Promise<void>;
}

export interface UnsettledPayment {
  id: string;
  state: 'waiting' | 'refused';
  /** The message as it came, which `receive`, `inspect` and `settleRequest` read. It is ecash: keep it out of logs. */
  payload: string;
  /** The mint that it names, which may be anyone's. Not set if it cannot be read. */
  mint: string | undefined;
  /** Why it was refused, or what last held it up. */
  error: { code: ErrorCode; message: string } | undefined;
}

export interface FetchMintsOptions extends NostrOptions, CallOptions {}

export interface BackUpMintsOptions extends FetchMintsOptions {
  /** Mints to take off the list. The wallet must no longer have them. */
  remove?: readonly string[] | undefined;
}

export interface MintBackup {
  /** `units` is ['sat'] for a mint that another app has listed. */
  mints: { url: string; units: string[] }[];
  /** The relays that failed. They may hold further mints. */
  skipped: { relay: string; error: { code: ErrorCode; message: string } }[];
}
