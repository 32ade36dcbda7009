import { setMaxListeners } from 'node:events';

/** Lends a signal that fires when any of the others does. `AbortSignal.any` leaks on Node 20 while its sources live. */
export async function withAnySignal<Value>(
  signals: readonly (AbortSignal | undefined)[],
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const sources = signals.filter((signal) => signal !== undefined);
  for (const source of sources) source.throwIfAborted();
  const any = new AbortController();
  setMaxListeners(0, any.signal, ...sources);
  const forward = (): void => any.abort(sources.find((source) => source.aborted)?.reason);
  for (const source of sources) source.addEventListener('abort', forward);
  try {
    return await work(any.signal);
  } finally {
    for (const source of sources) source.removeEventListener('abort', forward);
  }
}

export interface Jobs<Item> {
  /** How many items may be under way at once. */
  readonly jobs: number;
  readonly signal?: AbortSignal;
  /** Nothing while it has to wait for an item under way. Nothing with none under way ends the work. */
  next(): Item | undefined;
  /** The signal fires on an abort, and when another item fails. */
  work(item: Item, signal: AbortSignal): Promise<void>;
}

/** After a failure or an abort it starts no more, waits for what is under way, and rejects with the first reason. */
export function runJobs<Item>({ jobs, signal, next, work }: Jobs<Item>): Promise<void> {
  const failure = new AbortController();
  const fail = (error: unknown): void => failure.abort(error);
  return withAnySignal([signal, failure.signal], async (halt) => {
    const running = new Set<Promise<void>>();
    const fill = (): void => {
      try {
        while (running.size < jobs && !halt.aborted) {
          const item = next();
          if (item === undefined) return;
          const job = work(item, halt)
            .catch(fail)
            .then(() => {
              running.delete(job);
              fill();
            });
          running.add(job);
        }
      } catch (error) {
        fail(error);
      }
    };
    fill();
    while (running.size > 0) await Promise.all(running);
    halt.throwIfAborted();
  });
}
