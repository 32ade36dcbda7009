export type Overrun = 'TIMEOUT' | 'OUT_OF_MEMORY';

/** What a job leaves in place of a result when the kernel has killed one of its processes for memory. */
export const OUT_OF_MEMORY = { overrun: 'OUT_OF_MEMORY' } as const;

/** A cluster without control groups kills a job for its memory as `FAILED` or `CANCELLED`, and says why only in its output. */
export function overrunOf(state: string | undefined, output: string): Overrun | undefined {
  if (state === 'TIMEOUT' || state === 'OUT_OF_MEMORY') return state;
  return /exceeded (job |virtual )?memory limit/i.test(output) ? 'OUT_OF_MEMORY' : undefined;
}
