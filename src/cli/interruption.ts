export const interruption = new AbortController();

/**
 * From here on the first Ctrl-C, SIGTERM or SIGHUP aborts the returned signal, so that the command can tidy up, and a
 * second ends the process. Commands that never yield to the event loop must not call this.
 */
export function catchInterrupts(): AbortSignal {
  let firstMs = 0;
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(name, () => {
      // npm passes a terminal's Ctrl-C on, so one key press can arrive twice.
      if (interruption.signal.aborted && performance.now() - firstMs > 500) process.exit(130);
      firstMs ||= performance.now();
      interruption.abort();
    });
  }
  return interruption.signal;
}
