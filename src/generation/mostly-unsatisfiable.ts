// The warning that varying the samples has lost what made them satisfiable. Runs and `generate` share it.
import { statSync } from 'node:fs';
import { basename } from 'node:path';

/** Fewer decided candidates than this show nothing. */
const LEAST_DECIDED = 6;
/** So many of the smallest samples are tried, each for this long. */
const SAMPLES_TRIED = 3;
export const SAMPLE_SECONDS = 5;

/** Of the candidates that are known to have a solution or to have none. */
export interface Tally {
  readonly decided: number;
  readonly unsatisfiable: number;
}

/** What solving the smallest samples showed: that one has a solution, that none of them has, or neither. */
export type SampleEvidence = { readonly type: 'sat'; readonly sample: string } | { readonly type: 'unsat' | 'unknown' };

export function isMostlyUnsatisfiable({ decided, unsatisfiable }: Tally): boolean {
  return decided >= LEAST_DECIDED && 2 * unsatisfiable > decided;
}

/** `claimOn` gives what a solver claims of a data file. */
export async function trySamples(
  files: readonly string[],
  claimOn: (file: string, attempt: number) => Promise<string>,
): Promise<SampleEvidence> {
  const smallest = files
    .map((file) => ({ file, bytes: statSync(file).size }))
    .sort((a, b) => a.bytes - b.bytes)
    .slice(0, SAMPLES_TRIED);
  let isRefuted = true;
  for (const [attempt, { file }] of smallest.entries()) {
    const claim = await claimOn(file, attempt);
    if (claim === 'satisfiable' || claim === 'optimal') return { type: 'sat', sample: basename(file) };
    isRefuted &&= claim === 'unsatisfiable';
  }
  return { type: isRefuted ? 'unsat' : 'unknown' };
}

/**
 * There is nothing to say when the samples have no solution either. `fact` says how many candidates have none, and
 * `takesAnyType` that the user has not asked for satisfiable ones.
 */
export function unsatisfiableWarning(
  fact: string,
  evidence: SampleEvidence,
  takesAnyType: boolean,
): string | undefined {
  if (evidence.type === 'unsat') return undefined;
  const cause =
    evidence.type === 'sat'
      ? `${fact}, but the sample ${evidence.sample} has a solution. The candidates probably break`
      : `${fact}, and it is not known whether the samples are. If those have solutions, the candidates probably break`;
  return (
    `${cause} a rule that was not inferred, or copy a recorded result. ` +
    'State the rule (--rules), name the data that must not change (--keep), or loosen a limit (--set).' +
    (takesAnyType ? ' With --types sat, autoig solves for data that has a solution.' : '')
  );
}
