import { setTimeout as sleep } from 'node:timers/promises';
import { ownCpuSeconds } from '../../processes/clock.js';
import { helperThreadIsBusy } from '../../processes/process-table.js';
import { packagePath } from '../../support/package.js';
import type { SolverEvent } from '../events.js';
import type { WorkerRoute } from '../solvers/route.js';
import type { SolveRequest } from '../types.js';
import { solveEmbedded } from './embedded.js';
import { warmEngine } from './engine.js';
import { flattenFor } from './timed.js';

/**
 * V8 compiles a WebAssembly function when it is first called and optimises it, on another thread, once it has run for
 * a while. A cold run is three times slower for that. Only the problem itself calls the very functions that it needs,
 * so a solver's first solves are rehearsed, untimed.
 */

const REHEARSAL_SECONDS = 2.5;
/** A function that is running keeps its slow code until it is called again, so several short searches beat one long. */
const REHEARSED_SEARCH_MILLISECONDS = 300;
const FIRST_REHEARSALS = 2;
const ENOUGH_SEARCH_SECONDS = 0.5;
/** Ends the rehearsing of instances that never come to search. */
const ENOUGH_SECONDS = 4;
const EXERCISES = 3;
const QUIET_MILLISECONDS = 15;
const LONGEST_WAIT_FOR_QUIET = 400;

const EXERCISE = {
  problem: {
    language: 'minizinc',
    path: packagePath('mznlib', 'embedded', 'warm-up.mzn'),
    includes: [],
    sense: 'minimize',
    parameters: [],
  },
  instancePath: packagePath('mznlib', 'embedded', 'warm-up.dzn'),
} as const;

interface Warmth {
  rehearsals: number;
  seconds: number;
  searchSeconds: number;
  exercised: boolean;
  /** The paths of those that have been rehearsed. */
  readonly problems: Set<string>;
}

const warmths = new Map<string, Warmth>();

export async function warmUp(request: SolveRequest, route: WorkerRoute): Promise<void> {
  const key = JSON.stringify(route);
  const warmth = warmths.get(key) ?? {
    rehearsals: 0,
    seconds: 0,
    searchSeconds: 0,
    exercised: false,
    problems: new Set(),
  };
  warmths.set(key, warmth);
  const searched = () => route.kind !== 'embedded' || warmth.searchSeconds >= ENOUGH_SEARCH_SECONDS;
  if (warmth.problems.has(request.problem.path) && (searched() || warmth.exercised)) return;
  if (request.isUntimed && warmth.rehearsals > 0) return;
  if (!request.isUntimed) warmth.problems.add(request.problem.path);
  if (route.kind === 'engine' && !request.isUntimed) await warmEngine(request, route);

  /** Returns how far the rehearsal came. */
  const rehearse = async (instance: Pick<SolveRequest, 'problem' | 'instancePath'>) => {
    const rehearsal = {
      ...request,
      ...instance,
      stopAtObjective: undefined,
      limits: { ...request.limits, seconds: REHEARSAL_SECONDS },
    };
    let flattened = Number.POSITIVE_INFINITY;
    let finished = false;
    const report = (event: SolverEvent): void => {
      if (event.kind === 'flattened') flattened = event.seconds;
      if (event.kind === 'claim' && event.claim !== 'unknown' && event.claim !== 'satisfiable') finished = true;
    };
    const brief = ['--solver-time-limit', `${REHEARSED_SEARCH_MILLISECONDS}`];
    const { seconds, stop } = await (route.kind === 'embedded'
      ? solveEmbedded(rehearsal, { ...route, ownFlags: [...route.ownFlags, brief] }, report)
      : flattenFor(rehearsal, route.library, report, (_, part) => part.end('exited')));
    warmth.rehearsals++;
    warmth.seconds += seconds;
    // The first search is mostly compiling.
    if (warmth.rehearsals > 1) warmth.searchSeconds += Math.max(0, seconds - flattened);
    if (!request.isUntimed) await compilerIdle();
    if (flattened > seconds) return stop === 'time-limit' ? 'flattening' : 'finished';
    return finished || (stop !== 'exited' && stop !== 'time-limit') ? 'finished' : 'searching';
  };

  let reached = await rehearse(request);
  if (request.isUntimed) return;
  const needsMore = () => reached === 'searching' && !searched() && warmth.seconds < ENOUGH_SECONDS;
  while (reached !== 'flattening' && (warmth.rehearsals < FIRST_REHEARSALS || needsMore()))
    reached = await rehearse(request);

  // This instance cannot warm the rest of the compiler and the solver, or many have failed to.
  const cold =
    reached === 'flattening'
      ? warmth.searchSeconds < ENOUGH_SEARCH_SECONDS
      : !searched() && warmth.seconds >= ENOUGH_SECONDS;
  if (!cold || warmth.exercised) return;
  warmth.exercised = true;
  for (let round = 0; round < EXERCISES; round++) await rehearse(EXERCISE);
}

/** While this thread sleeps, any CPU time that the process uses is the optimising compiler's. It may also be waiting for a core. */
async function compilerIdle(): Promise<void> {
  for (let wait = 0; wait < LONGEST_WAIT_FOR_QUIET; wait++) {
    const before = ownCpuSeconds();
    await sleep(QUIET_MILLISECONDS);
    if (1000 * (ownCpuSeconds() - before) < QUIET_MILLISECONDS / 10 && !helperThreadIsBusy()) return;
  }
}
