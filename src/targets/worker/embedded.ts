import { FLATZINC_FILE } from '../../minizinc/compile.js';
import { featuresOf } from '../../minizinc/features.js';
import { OUTPUT_ARGUMENTS } from '../../minizinc/messages.js';
import { edited } from '../../minizinc/sources.js';
import { withoutSearchAnnotation } from '../../minizinc/text/edits.js';
import type { DriverExit } from '../../minizinc/wasm/driver.js';
import { pauseTimers, uncharged } from '../../processes/clock.js';
import type { SolverEvent } from '../events.js';
import { driverEvents, type Report, reaches, type Termination } from '../events.js';
import { type EmbeddedRoute, solverFlags } from '../solvers/route.js';
import type { SolveRequest } from '../types.js';
import {
  explain,
  hasUnknownAnnotation,
  type Limitation,
  limitationIn,
  limitationOfProof,
  limitationSaid,
} from './limitations.js';
import type { TimedPart } from './timed.js';
import { timed } from './timed.js';

/** Solves with a solver that is linked into the embedded MiniZinc. */
export async function solveEmbedded(
  request: SolveRequest,
  route: EmbeddedRoute,
  report: Report,
  annotated = true,
): Promise<Termination> {
  const { solver, problem, seed, stopAtObjective } = request;
  const { abilities, library } = route;
  const options = ['--solver', route.id, ...OUTPUT_ARGUMENTS, '-i', '--compiler-statistics', '--fzn', FLATZINC_FILE];
  let unknownAnnotation = false;

  const termination = await timed(request, {}, async (driver, given, part) => {
    const sources = annotated ? given : edited(given, withoutSearchAnnotation);
    let flatZinc = '';
    let solution: string | undefined;
    let limitation: Limitation | undefined;
    let resumeTimers = (): void => {};
    const ends = (event: SolverEvent): boolean => {
      if (event.kind === 'claim') limitation ??= limitationOfProof(flatZinc, abilities, event.claim, solution);
      if (limitation) return true;
      report(event);
      if (event.kind !== 'solution') return false;
      solution = event.text;
      return problem.sense === 'satisfy' || reaches(problem.sense, event.objective, stopAtObjective);
    };
    const exit = driver.run({
      args: [...options, ...solverFlags(route, solver.choice, seed), ...sources.inputs],
      files: sources.files,
      seconds: part,
      onLine(line) {
        const arrival = part.elapsed();
        return uncharged(() => {
          limitation ??= limitationSaid(flatZinc, line);
          return driverEvents(line, arrival, sources).some(ends);
        });
      },
      // MiniZinc writes the FlatZinc just before it starts the solver. Only we read that file, so it is not timed.
      onOpen(name) {
        if (name === FLATZINC_FILE) resumeTimers = pauseTimers();
      },
      onFile(name) {
        if (name !== FLATZINC_FILE) return false;
        flatZinc = driver.read(FLATZINC_FILE) ?? '';
        limitation = limitationIn(flatZinc, abilities);
        unknownAnnotation = annotated && !limitation && hasUnknownAnnotation(flatZinc, abilities);
        resumeTimers();
        return unknownAnnotation || limitation !== undefined;
      },
    });
    const ended = endOf(exit, part, flatZinc ? solver.name : 'MiniZinc');
    if (flatZinc) report({ kind: 'features', features: featuresOf(flatZinc) });
    if (!limitation) return ended;
    const message = await explain(solver.name, limitation, { sources, library, seconds: part.secondsLeft });
    return { ...ended, stop: 'error', message, explained: true };
  });
  if (!unknownAnnotation) return termination;
  // A native Chuffed drops an annotation that it cannot read by catching an exception, which this build cannot do.
  report({ kind: 'output', line: `% ${solver.name} cannot read the search annotation, and starts again without it` });
  return solveEmbedded(request, route, report, false);
}

function endOf(exit: DriverExit, part: TimedPart, program: string): Termination {
  if (exit.kind === 'crashed') return part.fail(`${program} crashed: ${exit.message}`);
  return part.end(exit.kind === 'exited' && exit.code !== 0 ? 'error' : exit.kind);
}
