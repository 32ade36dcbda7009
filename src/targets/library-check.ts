// Tries a solver's MiniZinc library before any work. One that fails here would make every run of the solver a fault.
import { checkedSources, shippedLibrary } from '../minizinc/compile.js';
import { nativeRefusal } from '../minizinc/native.js';
import { InputError } from '../support/errors.js';
import { ask } from './problem.js';
import { libraryError, libraryFault } from './running/library-fault.js';
import { routeOf } from './solvers/resolve.js';
import { assertSuits } from './solvers/suitability.js';
import type { Problem, TargetSolver } from './types.js';

const CHECKING_SECONDS = 120;
/** An instance that is still flattening after this long counts as one that the library can take. */
const TRIAL_LIMITS = { seconds: 3, memoryBytes: 2 ** 31 };
const MOST_TRIALS = 10;

/** Throws a SetUpError if a solver's library cannot be read together with the model. It needs no instance. */
export async function assertCompiles(solver: TargetSolver, problem: Problem, signal?: AbortSignal): Promise<void> {
  const { language, path, enumData } = problem;
  assertSuits(solver, problem);
  if (language !== 'minizinc' || (solver.program && solver.program.input !== 'dimacs')) return;
  const route = await routeOf(solver);
  const refusal =
    route.kind === 'native'
      ? await nativeRefusal(
          route.minizinc,
          ['--solver', route.id, '--model-check-only'],
          checkedSources({ modelPath: path, data: enumData }),
          CHECKING_SECONDS,
          signal,
        )
      : await ask(
          'readWith',
          { path, enumData, library: route.kind === 'program' ? shippedLibrary('sat') : route.library },
          signal,
        ).then(
          () => undefined,
          (error: unknown) => {
            if (error instanceof InputError) return error.message;
            throw error;
          },
        );
  if (refusal !== undefined) throw libraryError(solver, route, path, refusal);
}

/**
 * Throws a SetUpError if a solver's library can flatten none of some instances, of which a spread is tried. A library
 * that fails on only some of them has a bug, and those runs are faults.
 */
export async function assertFlattens(
  solver: TargetSolver,
  problem: Problem,
  instancePaths: readonly string[],
  signal?: AbortSignal,
): Promise<void> {
  const route = await routeOf(solver);
  const step = Math.ceil(instancePaths.length / MOST_TRIALS);
  let fault: string | undefined;
  for (const instancePath of instancePaths.filter((_, index) => index % step === 0)) {
    const request = { solver, problem, instancePath, seed: 1, limits: TRIAL_LIMITS };
    fault = await libraryFault(request, route, (name, input) => ask(name, input, signal), signal);
    if (fault === undefined) return;
  }
  if (fault !== undefined) throw libraryError(solver, route, problem.path, fault);
}
