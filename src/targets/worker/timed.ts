import { type Compiled, compile, type Library, libraryArguments } from '../../minizinc/compile.js';
import { featuresOf, isContradiction } from '../../minizinc/features.js';
import { OUT_OF_MEMORY } from '../../minizinc/messages.js';
import { NO_SOURCES, type Sources, withInput } from '../../minizinc/sources.js';
import { type Driver, readyDriver } from '../../minizinc/wasm/driver.js';
import { Timer, uncharged } from '../../processes/clock.js';
import { type Deadline, withDeadline } from '../../processes/deadline.js';
import { settingUp } from '../../processes/serve.js';
import { messageOf, TooLargeError } from '../../support/errors.js';
import { describeCrash } from '../../wasm/crash.js';
import type { Report, Termination } from '../events.js';
import { instanceSources } from '../sources.js';
import type { Limits, Problem, SolveRequest, StopReason } from '../types.js';

/** The timed part of a solve, as far as it runs in this process. */
export class TimedPart extends Timer {
  constructor({ seconds, clock }: Limits) {
    super(seconds, clock);
  }

  end(stop: StopReason, message?: string): Termination {
    const usage = this.usage();
    return { stop, message, seconds: this.elapsed(usage), ...usage };
  }

  fail(error: unknown): Termination {
    const message = error instanceof RangeError ? `the solver crashed: ${describeCrash(error)}` : messageOf(error);
    const exhausted = error instanceof TooLargeError || OUT_OF_MEMORY.test(message);
    return exhausted ? this.end('memory-limit') : this.end('error', message);
  }
}

/**
 * Reads a MiniZinc problem now, before any clock runs. An Essence problem is translated by the function returned,
 * because that is part of flattening; it gives nothing when time runs out.
 */
export async function prepareSources(
  problem: Problem,
  instancePath: string,
): Promise<(deadline: Deadline) => Sources | undefined> {
  if (problem.language === 'minizinc') {
    const sources = instanceSources(problem, instancePath);
    return () => sources;
  }
  const { essenceToMiniZinc } = await import('../essence/index.js');
  const translate = () => withInput(NO_SOURCES, 'essence.mzn', essenceToMiniZinc(problem.path, instancePath));
  return (deadline) => withDeadline(deadline, translate)?.value;
}

/** All that flattening needs before its clock starts. */
export function setUpFlattening(problem: Problem, instancePath: string, library: Library) {
  return settingUp(async () => {
    const sourcesWithin = await prepareSources(problem, instancePath);
    const driver = await readyDriver();
    libraryArguments(driver, library);
    return { driver, sourcesWithin };
  });
}

/** Gets everything ready, then starts the clock and hands over. Whatever `work` throws ends the run as a failure. */
export async function timed(
  { problem, instancePath, limits }: Pick<SolveRequest, 'problem' | 'instancePath' | 'limits'>,
  library: Library,
  work: (driver: Driver, sources: Sources, part: TimedPart) => Termination | Promise<Termination>,
): Promise<Termination> {
  const { driver, sourcesWithin } = await setUpFlattening(problem, instancePath, library);
  const part = new TimedPart(limits);
  try {
    const sources = sourcesWithin(part);
    return sources ? await work(driver, sources, part) : part.end('time-limit');
  } catch (error) {
    return part.fail(error);
  }
}

/** Flattens for a solver outside MiniZinc and hands it the result, unless flattening alone settles the instance. */
export async function flattenFor(
  request: SolveRequest,
  library: Library,
  report: Report,
  solve: (compiled: Compiled, part: TimedPart, sources: Sources) => Termination | Promise<Termination>,
): Promise<Termination> {
  let compiled: Compiled | undefined;
  const termination = await timed(request, library, (driver, sources, part) => {
    compiled = compile(driver, sources, library, part);
    if (!compiled) return part.end('time-limit');
    const seconds = part.elapsed();
    const { flatZinc, outputModel } = compiled;
    const isSettled = uncharged(() => {
      report({ kind: 'flattened', seconds });
      report({ kind: 'output-model', text: outputModel });
      return isContradiction(flatZinc);
    });
    if (!isSettled) return solve(compiled, part, sources);
    report({ kind: 'output', line: '% MiniZinc found the instance unsatisfiable while flattening it' });
    report({ kind: 'claim', seconds, claim: 'unsatisfiable' });
    return part.end('exited');
  });
  if (compiled) report({ kind: 'features', features: featuresOf(compiled.flatZinc) });
  return termination;
}
