import { availableParallelism } from 'node:os';
import type { Settings } from '../settings/schema.js';
import type { TargetSolver } from '../targets/types.js';

/** What could make the times of some solvers mean less than they seem to. */
export function timingCaveats(
  solvers: readonly TargetSolver[],
  { executor, jobs = 1 }: Pick<Settings, 'executor' | 'jobs'>,
): string[] {
  const caveats = solvers.flatMap(({ warnings }) => warnings);
  const wasm = solvers.filter(({ build }) => build === 'wasm').map(({ label }) => label);
  if (wasm.length > 0 && wasm.length < solvers.length) {
    caveats.push(
      `WebAssembly runs ${wasm.join(', ')} but not the rest, so times reflect the builds as well as the solvers.`,
    );
  }
  if (executor !== 'slurm' && jobs > availableParallelism()) {
    caveats.push(`${jobs} jobs share ${availableParallelism()} cores, which inflates solving times. Lower --jobs.`);
  }
  return caveats;
}
