import { shippedLibrary } from '../minizinc/compile.js';
import { nativeRefusal } from '../minizinc/native.js';
import { InputError } from '../support/errors.js';
import { ask } from './problem.js';
import { KNOWN_SOLVERS } from './solvers/catalogue.js';
import { routeOf } from './solvers/resolve.js';
import { assertSuits } from './solvers/suitability.js';
import type { Problem, TargetSolver } from './types.js';

/** Throws an InputError if a solver's library cannot compile the model, which would make every run of it a fault. */
export async function assertCompiles(solver: TargetSolver, problem: Problem, signal?: AbortSignal): Promise<void> {
  const { language, path, enumData } = problem;
  assertSuits(solver, problem);
  if (language !== 'minizinc' || (solver.program && solver.program.input !== 'dimacs')) return;
  const route = await routeOf(solver);
  const refusal =
    route.kind === 'native'
      ? await nativeRefusal(route.minizinc, route.id, path, enumData)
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
  if (refusal === undefined) return;
  const embedded =
    solver.build === 'native' && KNOWN_SOLVERS.some(({ name, own }) => name === solver.name && own?.().route);
  const advice = embedded
    ? `\nUse embedded:${solver.name}, which comes with autoig, or install versions of MiniZinc and the solver that match.`
    : route.kind === 'native'
      ? '\nIf that MiniZinc is too old for the solver, set AUTOIG_MINIZINC=none to flatten with the embedded one.'
      : '';
  throw new InputError(
    `${solver.label} ${solver.version} cannot compile ${path} with its library:\n${refusal}${advice}`,
  );
}
