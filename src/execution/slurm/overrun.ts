export type Overrun = 'TIMEOUT' | 'OUT_OF_MEMORY';

/** What a job leaves in place of a result when the kernel has killed one of its processes for memory. */
export const OUT_OF_MEMORY = { overrun: 'OUT_OF_MEMORY' } as const;

/**
 * Sometimes only the job's output says why Slurm killed it. A controller may forget a job between two polls, and a
 * cluster without control groups kills a job for its memory as `FAILED` or `CANCELLED`.
 */
export function overrunOf(state: string | undefined, output: string): Overrun | undefined {
  if (state === 'TIMEOUT' || state === 'OUT_OF_MEMORY') return state;
  if (/CANCELLED AT \S+ DUE TO TIME LIMIT/.test(output)) return 'TIMEOUT';
  return /exceeded (job |virtual )?memory limit/i.test(output) ? 'OUT_OF_MEMORY' : undefined;
}
