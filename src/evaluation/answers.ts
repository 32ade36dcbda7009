import type { Sense } from '../targets/types.js';
import type { InstanceType, RunRecord } from './types.js';

const FLOAT_TOLERANCE = 1e-6;

/** Whether objective `a` is strictly better than `b`. Integers compare exactly, floats with a relative tolerance. */
export function improves(sense: Sense, a: number | undefined, b: number | undefined): boolean {
  if (sense === 'satisfy' || a === undefined || b === undefined) return false;
  const exact = Number.isInteger(a) && Number.isInteger(b);
  const tolerance = exact ? 0 : FLOAT_TOLERANCE * Math.max(1, Math.abs(a), Math.abs(b));
  return (sense === 'minimize' ? b - a : a - b) > tolerance;
}

export function hasSolution({ claim }: RunRecord): boolean {
  return claim === 'satisfiable' || claim === 'optimal';
}

/** A claim that no check of one solution can confirm: that nothing better exists, or nothing at all. */
export function hasProof(sense: Sense, { claim }: RunRecord): boolean {
  return claim === 'unsatisfiable' || (claim === 'optimal' && sense !== 'satisfy');
}

export function mayBeUnbounded({ claim }: RunRecord): boolean {
  return claim === 'unbounded' || claim === 'unsatisfiable-or-unbounded';
}

export function instanceTypeOf(runs: readonly RunRecord[]): InstanceType | undefined {
  if (runs.some(hasSolution)) return 'sat';
  return runs.some(({ claim }) => claim === 'unsatisfiable') ? 'unsat' : undefined;
}

/** When a run gave its final answer: a proof, or the solution of a decision problem. */
export function secondsToAnswer(sense: Sense, run: RunRecord): number | undefined {
  return hasProof(sense, run) || (sense === 'satisfy' && hasSolution(run)) ? run.seconds : undefined;
}

/** When a run first had a solution at least as good as `objective`. */
export function secondsToReach(sense: Sense, run: RunRecord, objective: number): number | undefined {
  return run.trace.find((step) => !improves(sense, objective, step.objective))?.seconds;
}

/** The time that a run is charged. Running out of memory costs the whole limit, as running out of time does. */
export function chargedSeconds(sense: Sense, run: RunRecord): number {
  return secondsToAnswer(sense, run) ?? (run.stop === 'memory-limit' ? run.limitSeconds : run.seconds);
}

/** Why `proof` is false if the solution of `witness` is valid, or nothing when both can be true. */
export function refutation(sense: Sense, proof: RunRecord, witness: RunRecord): string | undefined {
  if (!hasSolution(witness)) return undefined;
  if (proof.claim === 'unsatisfiable') {
    return `it called the instance unsatisfiable, but ${witness.solver} found a solution`;
  }
  if (proof.claim === 'optimal' && improves(sense, witness.objective, proof.objective)) {
    return `it called the objective ${proof.objective} optimal, but ${witness.solver} found ${witness.objective}`;
  }
  return undefined;
}

/** An objective that only a strictly better solution reaches. Any solution is better than none. */
export function betterThan(sense: Sense, objective?: number): number | undefined {
  if (sense === 'satisfy') return undefined;
  const direction = sense === 'minimize' ? -1 : 1;
  return objective === undefined ? -direction * Number.MAX_SAFE_INTEGER : objective + direction;
}
