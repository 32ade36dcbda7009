import { availableParallelism } from 'node:os';
import type { Settings } from '../settings/schema.js';
import { currentSpelling } from '../targets/index.js';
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

interface Build {
  readonly label: string;
  readonly version: string;
  readonly build: string;
}

/** A warning for each solver that is not the build that ran before. The lists are in the same order. */
export function changedBuilds(before: readonly (Build | undefined)[], now: readonly (Build | undefined)[]): string[] {
  return now.flatMap((solver, index) => {
    const [was, is] = [before[index], solver].map((one) => one && `${currentSpelling(one)} (${one.build})`);
    return was === is
      ? []
      : [`${solver?.label} was ${was} and is now ${is}, so earlier and later times may not be comparable.`];
  });
}
