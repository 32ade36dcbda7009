// Warns when most variations are unsatisfiable although their samples may not be. Runs and `generate` both use it.

import { statSync } from 'node:fs';
import { basename } from 'node:path';

/** The warning needs at least this many decided candidates, because fewer are too little evidence. */
const MIN_DECIDED_CANDIDATES = 6;
/** This many of the smallest samples are solved, to see whether the samples have solutions. */
const SAMPLES_TRIED = 3;
/** The time limit for solving each of those samples. */
export const SAMPLE_SECONDS = 5;

/** Counts the candidates whose satisfiability is known, and those among them that are unsatisfiable. */
export interface Tally {
  readonly decided: number;
  readonly unsatisfiable: number;
}

/** What solving the smallest samples showed: that one has a solution, that none of them has, or neither. */
export type SampleEvidence = { readonly type: 'sat'; readonly sample: string } | { readonly type: 'unsat' | 'unknown' };

export function isMostlyUnsatisfiable({ decided, unsatisfiable }: Tally): boolean {
  return decided >= MIN_DECIDED_CANDIDATES && 2 * unsatisfiable > decided;
}

/** The few samples that are worth solving in search of a solution, with the smallest first. */
export function smallestSamples(files: readonly string[]): string[] {
  return files
    .map((file) => ({ file, bytes: statSync(file).size }))
    .sort((a, b) => a.bytes - b.bytes)
    .slice(0, SAMPLES_TRIED)
    .map(({ file }) => file);
}

/** Solves the smallest samples until one has a solution. `claimOn` runs a solver on a file and returns its claim. */
export async function trySamples(
  files: readonly string[],
  claimOn: (file: string, attempt: number) => Promise<string>,
): Promise<SampleEvidence> {
  let areAllUnsatisfiable = true;
  for (const [attempt, file] of smallestSamples(files).entries()) {
    const claim = await claimOn(file, attempt);
    if (claim === 'satisfiable' || claim === 'optimal') return { type: 'sat', sample: basename(file) };
    areAllUnsatisfiable &&= claim === 'unsatisfiable';
  }
  return { type: areAllUnsatisfiable ? 'unsat' : 'unknown' };
}

/**
 * Words the warning, or returns undefined if the samples are unsatisfiable too. `fact` is the opening clause, which
 * says how many candidates have no solution. `takesAnyType` means that the user has not asked for satisfiable ones.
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
