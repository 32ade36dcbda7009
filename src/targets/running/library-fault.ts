// Finds out whether an instance fails to flatten because of the solver's MiniZinc library.
import { join } from 'node:path';
import { FLATZINC_FILE } from '../../minizinc/compile.js';
import { nativeRefusal } from '../../minizinc/native.js';
import { DEFAULT_CLOCK } from '../../processes/clock.js';
import { withScratch } from '../../processes/scratch.js';
import type { CallResult } from '../../processes/supervised-worker.js';
import { SetUpError } from '../set-up-error.js';
import { KNOWN_SOLVERS } from '../solvers/catalogue.js';
import type { Route } from '../solvers/route.js';
import { instanceSources } from '../sources.js';
import type { SolveRequest, SolverRun, TargetSolver } from '../types.js';
import type { JobInput, JobName, JobOutput } from '../worker/jobs.js';
import { patience } from './attempt.js';
import type { SolverWorker } from './solver-worker.js';

/** Runs a job in a solver worker. */
type Ask = <Name extends JobName>(name: Name, input: JobInput<Name>) => Promise<CallResult<JobOutput<Name>>>;

/** MiniZinc refuses the text of a file with these, and not a value. It finds some only when it flattens a call. */
const COMPILE_ERROR = /^.*\b(?:type|syntax|include) error\b/i;

/** Throws a SetUpError if a run failed because a part of the solver's library that it needed does not compile. */
export async function assertLibraryCompiled(
  request: SolveRequest,
  { stop, flatteningSeconds, message = '' }: SolverRun,
  route: Route,
  worker: SolverWorker,
  signal: AbortSignal,
): Promise<void> {
  if (stop !== 'error' || flatteningSeconds !== undefined || !COMPILE_ERROR.test(message)) return;
  const options = { ...patience(request.limits.seconds, request.limits.clock ?? DEFAULT_CLOCK), signal };
  const fault = await libraryFault(request, route, (name, input) => worker.run(name, input, options), signal);
  if (fault !== undefined) throw libraryError(request.solver, route, request.problem.path, fault);
}

/**
 * Flattens an instance with a solver's own library, and returns the error if that library is to blame for it. It is
 * not to blame if other libraries refuse the instance too. The libraries that come with autoig are not tried.
 */
export async function libraryFault(
  request: SolveRequest,
  route: Route,
  ask: Ask,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const { problem, instancePath, limits } = request;
  const answerTo = async <Name extends JobName>(name: Name, input: JobInput<Name>) => {
    const outcome = await ask(name, input);
    return outcome.kind === 'done' ? outcome.value : undefined;
  };
  let error: string | undefined;
  if (route.kind === 'executable' && (route.library.name ?? route.library.directory)) {
    const flattened = await withScratch((folder) =>
      answerTo('flatten', { request, library: route.library, file: join(folder, FLATZINC_FILE) }),
    );
    if (flattened?.termination.stop === 'error') error = flattened.termination.message;
  } else if (route.kind === 'native') {
    const sources =
      problem.language === 'essence'
        ? (await answerTo('translate', request))?.sources
        : instanceSources(problem, instancePath);
    const flatten = async (...library: string[]) =>
      sources &&
      nativeRefusal(route.minizinc, ['--solver', route.id, ...library, '--compile'], sources, limits.seconds, signal);
    error = await flatten();
    // An old MiniZinc may refuse data that the embedded one reads.
    if (error !== undefined && error === (await flatten('-G', 'std'))) return undefined;
  }
  if (error === undefined) return undefined;
  const refusal = await answerTo('validate', { problem, instancePath, seconds: limits.seconds });
  return refusal === undefined ? error : undefined;
}

/** Says that a solver's library cannot compile a model, and what to do about it. */
export function libraryError(solver: TargetSolver, route: Route, modelPath: string, refusal: string): SetUpError {
  const embedded =
    solver.build === 'native' && KNOWN_SOLVERS.some(({ name, own }) => name === solver.name && own?.().route);
  const advice = embedded
    ? `Use embedded:${solver.name}, which comes with autoig, or install versions of MiniZinc and the solver that match.`
    : route.kind === 'native'
      ? 'If that MiniZinc is too old for the solver, set AUTOIG_MINIZINC=none to flatten with the embedded one.'
      : route.kind === 'executable' &&
        'If the library was written for another MiniZinc, set AUTOIG_MINIZINC to the path of that one.';
  const heading = `${solver.label} ${solver.version} cannot compile ${modelPath} with its library:`;
  return new SetUpError([heading, refusal, advice].filter(Boolean).join('\n'));
}
