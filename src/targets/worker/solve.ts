import { type EngineName, type FlatZincEngine, loadEngine } from '../../engines/index.js';
import { type Compiled, compile, FLATZINC_FILE, type Library, libraryArguments } from '../../minizinc/compile.js';
import { featuresOf, isWhole } from '../../minizinc/features.js';
import { OUT_OF_MEMORY, OUTPUT_ARGUMENTS } from '../../minizinc/messages.js';
import { modelSources, NO_SOURCES, type Sources, withInput, withInstance } from '../../minizinc/sources.js';
import { type Driver, readyDriver } from '../../minizinc/wasm/driver.js';
import { stopwatch, withDeadline } from '../../processes/deadline.js';
import { ownCpuSeconds } from '../../processes/serve.js';
import { messageOf, TooLargeError } from '../../support/errors.js';
import { driverEvents, type Report, reaches, type Termination } from '../events.js';
import { type EmbeddedRoute, type EngineRoute, solverFlags } from '../solvers/route.js';
import type { Problem, SolveRequest, StopReason } from '../types.js';

/** The timed part of a solve, as far as it runs in this process. */
export class TimedPart {
  readonly elapsed = stopwatch();
  private readonly cpuBefore = ownCpuSeconds();

  constructor(private readonly seconds: number) {}

  get secondsLeft(): number {
    return this.seconds - this.elapsed();
  }

  end(stop: StopReason, message?: string): Termination {
    return { stop, message, seconds: this.elapsed(), cpuSeconds: ownCpuSeconds() - this.cpuBefore };
  }

  fail(error: unknown): Termination {
    const message = messageOf(error);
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
): Promise<(seconds: number) => Sources | undefined> {
  if (problem.language === 'minizinc') {
    const sources = withInstance(modelSources(problem.path), instancePath);
    return () => sources;
  }
  const { essenceToMiniZinc } = await import('../essence/index.js');
  const translate = () => withInput(NO_SOURCES, 'essence.mzn', essenceToMiniZinc(problem.path, instancePath));
  return (seconds) => withDeadline(seconds, translate)?.value;
}

/** Gets everything ready, then starts the clock and hands over. Whatever `work` throws ends the run as a failure. */
export async function timed(
  { problem, instancePath, limits }: SolveRequest,
  library: Library,
  work: (driver: Driver, sources: Sources, part: TimedPart) => Termination | Promise<Termination>,
): Promise<Termination> {
  const sourcesWithin = await prepareSources(problem, instancePath);
  const driver = await readyDriver();
  libraryArguments(driver, library);
  const part = new TimedPart(limits.seconds);
  try {
    const sources = sourcesWithin(part.secondsLeft);
    return sources ? await work(driver, sources, part) : part.end('time-limit');
  } catch (error) {
    return part.fail(error);
  }
}

export function solveEmbedded(request: SolveRequest, route: EmbeddedRoute, report: Report): Promise<Termination> {
  const { solver, problem, seed, stopAtObjective } = request;
  const flags = [...route.ownFlags, ...solverFlags(route, solver.choice, seed)];
  const options = ['--solver', route.id, ...OUTPUT_ARGUMENTS, '-i', '--compiler-statistics', '--fzn', FLATZINC_FILE];
  return timed(request, {}, (driver, sources, part) => {
    const outcome = driver.run({
      args: [...options, ...flags, ...sources.inputs],
      files: sources.files,
      seconds: part.secondsLeft,
      onLine(line) {
        const events = driverEvents(line, part.elapsed(), sources);
        for (const event of events) report(event);
        return events.some(
          (event) =>
            event.kind === 'solution' &&
            (problem.sense === 'satisfy' || reaches(problem.sense, event.objective, stopAtObjective)),
        );
      },
    });
    let termination = outcome.kind === 'crashed' ? part.fail(outcome.message) : part.end(outcome.kind);
    if (outcome.kind === 'exited' && outcome.code !== 0) termination = { ...termination, stop: 'error' };
    const flatZinc = driver.read(FLATZINC_FILE);
    if (flatZinc && isWhole(flatZinc)) report({ kind: 'features', features: featuresOf(flatZinc) });
    return termination;
  });
}

/** Flattens for a solver outside MiniZinc and hands it the result, unless flattening alone settles the instance. */
export async function flattenFor(
  request: SolveRequest,
  library: Library,
  report: Report,
  solve: (compiled: Compiled, part: TimedPart) => Termination | Promise<Termination>,
): Promise<Termination> {
  let compiled: Compiled | undefined;
  const termination = await timed(request, library, (driver, sources, part) => {
    compiled = compile(driver, sources, library, part.secondsLeft);
    if (!compiled) return part.end('time-limit');
    const seconds = part.elapsed();
    report({ kind: 'flattened', seconds });
    report({ kind: 'output-model', text: compiled.outputModel });
    if (!compiled.flatZinc.includes('\nconstraint bool_eq(false,true)')) return solve(compiled, part);
    report({ kind: 'output', line: '% MiniZinc found the instance unsatisfiable while flattening it' });
    report({ kind: 'claim', seconds, claim: 'unsatisfiable' });
    return part.end('exited');
  });
  if (compiled) report({ kind: 'features', features: featuresOf(compiled.flatZinc) });
  return termination;
}

/** An engine that is out of time may return this much before its limit. */
const ENGINE_EARLINESS_SECONDS = 0.1;

const engines = new Map<EngineName, FlatZincEngine>();

export async function warmEngine(name: EngineName): Promise<FlatZincEngine> {
  const known = engines.get(name);
  if (known) return known;
  const engine = await loadEngine(name);
  await engine.warmUp();
  engines.set(name, engine);
  return engine;
}

export async function solveWithEngine(request: SolveRequest, route: EngineRoute, report: Report): Promise<Termination> {
  const { solver, problem, seed, stopAtObjective } = request;
  const { flags = [], freeSearch = true } = solver.choice;
  const engine = await warmEngine(route.engine);
  return flattenFor(request, route.library, report, async ({ flatZinc }, part) => {
    const began = part.elapsed();
    if (part.secondsLeft <= 0) return part.end('time-limit');
    const options = { seed, seconds: part.secondsLeft, freeSearch, flags, stopAtObjective };
    const claim = await engine.solve(flatZinc, options, ({ seconds, objective, assignments }) => {
      report({ kind: 'output', line: `${assignments.trimEnd()}\n----------` });
      report({ kind: 'solution', seconds: began + seconds, objective, text: assignments });
    });
    const open = claim === 'unknown' || (claim === 'satisfiable' && problem.sense !== 'satisfy');
    const termination = part.end(open && part.secondsLeft < ENGINE_EARLINESS_SECONDS ? 'time-limit' : 'exited');
    report({ kind: 'output', line: `% ${claim}` });
    report({ kind: 'claim', seconds: termination.seconds, claim });
    return termination;
  });
}
