import { setTimeout as sleep } from 'node:timers/promises';
import { ownCpuSeconds } from '../../processes/serve.js';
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
const QUIET_MILLISECONDS = 15;
const LONGEST_WAIT_FOR_QUIET = 100;

const warmth = new Map<string, { rehearsals: number; seconds: number; searchSeconds: number }>();

export async function warmUp(request: SolveRequest, route: WorkerRoute): Promise<void> {
  const key = JSON.stringify(route);
  const state = warmth.get(key) ?? { rehearsals: 0, seconds: 0, searchSeconds: 0 };
  warmth.set(key, state);
  const searched = route.kind !== 'embedded' || state.searchSeconds >= ENOUGH_SEARCH_SECONDS;
  if (state.rehearsals > 0 && (searched || state.seconds >= ENOUGH_SECONDS)) return;

  if (route.kind === 'engine') await warmEngine(request, route);
  const rehearsal = {
    ...request,
    stopAtObjective: undefined,
    limits: { ...request.limits, seconds: REHEARSAL_SECONDS },
  };
  do {
    let flattened = Number.POSITIVE_INFINITY;
    const report = (event: SolverEvent): void => {
      if (event.kind === 'flattened') flattened = event.seconds;
    };
    const { seconds } = await (route.kind === 'embedded'
      ? solveEmbedded(
          rehearsal,
          { ...route, ownFlags: [...route.ownFlags, ['--solver-time-limit', `${REHEARSED_SEARCH_MILLISECONDS}`]] },
          report,
        )
      : flattenFor(rehearsal, route.library, report, (_, part) => part.end('exited')));
    state.rehearsals++;
    state.seconds += seconds;
    // The first search is mostly compiling.
    if (state.rehearsals > 1) state.searchSeconds += Math.max(0, seconds - flattened);
    await compilerIdle();
  } while (state.rehearsals < FIRST_REHEARSALS);
}

/** While this thread sleeps, any CPU time that the process uses is the optimising compiler's. */
async function compilerIdle(): Promise<void> {
  for (let wait = 0; wait < LONGEST_WAIT_FOR_QUIET; wait++) {
    const before = ownCpuSeconds();
    await sleep(QUIET_MILLISECONDS);
    if (1000 * (ownCpuSeconds() - before) < QUIET_MILLISECONDS / 10) return;
  }
}
