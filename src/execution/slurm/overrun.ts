// A job that outgrows its time or its memory would do so again, so it is never submitted unchanged.
import type { EvaluationResult } from '../../evaluation/index.js';
import type { CheckedRun, SlurmSettings } from '../executor.js';
import { setsMemory, setsTime } from './options.js';
import type { Resources } from './scheduler.js';
import type { Task } from './task.js';

export type Overrun = 'TIMEOUT' | 'OUT_OF_MEMORY';

/** What a job leaves in place of a result when the kernel has killed one of its processes for memory. */
export const OUT_OF_MEMORY = { overrun: 'OUT_OF_MEMORY' } as const;

export function isOverrun(state: string | undefined): state is Overrun {
  return state === 'TIMEOUT' || state === 'OUT_OF_MEMORY';
}

/** Twice as much of what ran out. Nothing when the user's options fix it. */
export function enlarged(
  resources: Resources,
  overrun: Overrun,
  { options }: SlurmSettings = {},
): Resources | undefined {
  if (overrun === 'TIMEOUT') return setsTime(options) ? undefined : { ...resources, seconds: 2 * resources.seconds };
  return setsMemory(options) ? undefined : { ...resources, memoryBytes: 2 * resources.memoryBytes };
}

/** For a task that no job can hold: a candidate gets no verdict, and a single run has no answer. Neither is a fault. */
export function resultOfOverrun(task: Task, overrun: Overrun): EvaluationResult | CheckedRun {
  if ('goal' in task) {
    const reason = `its Slurm job ended as ${overrun}`;
    return { status: 'inconclusive', penalty: 0, reason, runs: [], faults: [], features: {}, cpuSeconds: 0 };
  }
  const { solver, seed, seconds } = task;
  const stop = overrun === 'TIMEOUT' ? 'time-limit' : 'memory-limit';
  const nothing = { claim: 'unknown', cpuSeconds: 0, overheadCpuSeconds: 0, trace: [] } as const;
  const run = { role: 'solver', solver: solver.label, seed, limitSeconds: seconds, seconds, stop, ...nothing } as const;
  return { run, faults: [], cpuSeconds: 0 };
}
