import { InputError, messageOf, type Place, TooLargeError } from '../support/errors.js';

/**
 * Replies have a pipe of their own, written synchronously. Node's message channel finishes large writes from the
 * event loop, which a worker that is deep in a search never returns to.
 */
export const REPLY_DESCRIPTOR = 3;

export interface PackedError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly place?: Place;
}

/** `cpuSeconds` is the worker's total since it began. */
export type Reply<Response, Progress> =
  | { readonly kind: 'ready'; readonly cpuSeconds: number }
  | { readonly kind: 'setting-up' | 'set-up'; readonly cpuSeconds: number }
  | { readonly kind: 'progress'; readonly value: Progress }
  | { readonly kind: 'done'; readonly value: Response; readonly cpuSeconds: number }
  | { readonly kind: 'thrown'; readonly error: PackedError; readonly cpuSeconds: number };

export function packError(error: unknown): PackedError {
  if (error instanceof InputError) return { name: error.name, message: error.reason, place: error.place };
  if (error instanceof Error) return { name: error.name, message: error.message, stack: error.stack };
  return { name: 'Error', message: messageOf(error) };
}

export function unpackError({ name, message, stack, place }: PackedError): Error {
  if (name === 'InputError') return new InputError(message, place);
  if (name === 'TooLargeError') return new TooLargeError(message);
  return Object.assign(new Error(message), { name, stack });
}
