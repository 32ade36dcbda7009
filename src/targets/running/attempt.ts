import { statSync } from 'node:fs';
import { join } from 'node:path';
import { FLATZINC_FILE } from '../../minizinc/compile.js';
import { OUTPUT_ARGUMENTS } from '../../minizinc/messages.js';
import { writeSources } from '../../minizinc/sources.js';
import { type Clock, DEFAULT_CLOCK, type Usage, wallLimit } from '../../processes/clock.js';
import { withScratch } from '../../processes/scratch.js';
import { InputError, messageOf } from '../../support/errors.js';
import { delayed, driverEvents, NOT_BEGUN, type Termination } from '../events.js';
import {
  type ExecutableRoute,
  type NativeRoute,
  type ProgramRoute,
  type Route,
  solverFlags,
} from '../solvers/route.js';
import { hasThrottle, javaOptions, THROTTLE_FLAG } from '../solvers/yuck.js';
import { instanceSources } from '../sources.js';
import type { Program, SolveRequest, SolverRun } from '../types.js';
import type { JobInput, JobName, JobOutput } from '../worker/jobs.js';
import { type Solved, solveDescribed } from './described.js';
import { FlatZincOutput } from './flatzinc-output.js';
import { type ProgramEnd, type ProgramRun, runProgram } from './program.js';
import type { SolverWorker } from './solver-worker.js';
import { NEARLY_THE_LIMIT, Transcript } from './transcript.js';

/** For work outside the timed part. It only guards against a hang. */
const UNTIMED_SECONDS = 1800;
/** A worker stops at its limit by itself, which keeps it warm. It is killed only when it overstays by a good deal. */
export function patience(limit: number, clock: Clock): { seconds: number; cpuSeconds: number } {
  const grace = 10 + limit / 10;
  return { seconds: wallLimit(limit, clock) + grace, cpuSeconds: clock === 'wall' ? Infinity : limit + 2 * grace };
}
/** A solver's own limit is a little later than ours, so that it never gives up time that would have counted. */
const OWN_LIMIT_MARGIN_SECONDS = 0.1;

/** Thrown when the worker died in the middle of a solve. */
class Interruption {
  constructor(readonly termination: Termination) {}
}

/** One solver on one instance, by whichever route. */
export class Attempt {
  private readonly transcript: Transcript;
  private spentCpuSeconds = 0;

  constructor(
    private readonly request: SolveRequest,
    private readonly worker: SolverWorker,
    /** The wall seconds that one second on the request's clock has lately taken. */
    private readonly slowdown: number,
    private readonly signal?: AbortSignal,
  ) {
    this.transcript = new Transcript(request);
  }

  async run(route: Route): Promise<SolverRun> {
    const solving =
      route.kind === 'program'
        ? this.solveDescribed(route.program)
        : this.solve(route).then((termination) => ({ termination }));
    const { termination, amend }: Solved = await solving.catch((thrown: unknown) => {
      if (thrown instanceof Interruption) return thrown;
      throw thrown;
    });
    const run = await this.decoded(this.transcript.result(termination));
    return { ...run, ...amend?.(run), overheadCpuSeconds: Math.max(0, this.spentCpuSeconds - run.cpuSeconds) };
  }

  private solveDescribed(program: Program): Promise<Solved> {
    const { request, transcript, slowdown, signal } = this;
    return withScratch((directory) =>
      solveDescribed(program, {
        request,
        transcript,
        directory,
        slowdown,
        signal,
        untimed: (name, input) => this.job(name, input, 'untimed'),
        run: (before, run) => this.runAfter(before, directory, run),
        spend: (cpuSeconds) => {
          this.spentCpuSeconds += cpuSeconds;
        },
      }),
    );
  }

  private async solve(route: Exclude<Route, ProgramRoute>): Promise<Termination> {
    const { request } = this;
    if (route.kind === 'native') return withScratch((directory) => this.solveNatively(route, directory));
    if (process.env.AUTOIG_WARM_UP !== 'off') await this.job('warmUp', { request, route }, 'untimed');
    if (route.kind === 'executable') return withScratch((directory) => this.solveFlatZinc(route, directory));
    return this.job('solve', { request, route }, 'timed');
  }

  private async solveFlatZinc(route: ExecutableRoute, directory: string): Promise<Termination> {
    const { request, transcript } = this;
    const file = join(directory, FLATZINC_FILE);
    const { termination: before, printout } = await this.job(
      'flatten',
      { request, library: route.library, file },
      'timed',
    );
    if (!printout) return before;

    const [program, ...args] = route.command;
    const { streamFlag, ownSeconds, ownWallSeconds } = this.pacing(route, before);
    const takesLimit = route.standardFlags.includes('-t');
    if (streamFlag) args.push(streamFlag);
    if (takesLimit) args.push('-t', milliseconds(ownWallSeconds));
    const { flags, env } = await this.settings(route);
    args.push(...flags, file);
    const output = new FlatZincOutput(printout, transcript.add);
    const termination = await this.runAfter(before, directory, {
      command: { file: program, args, env },
      ownWallSeconds: takesLimit ? ownWallSeconds : undefined,
      warnAtSeconds: takesLimit || ownSeconds > request.limits.seconds - before.seconds ? undefined : ownSeconds,
      onLine(line, seconds) {
        transcript.add({ kind: 'output', line });
        output.read(line, before.seconds + seconds);
      },
    });
    if (termination.stop === 'exited') output.end(termination.seconds);
    return termination;
  }

  private async solveNatively(route: NativeRoute, directory: string): Promise<Termination> {
    const { request, transcript } = this;
    const { problem, instancePath } = request;
    const { termination: before, sources } =
      problem.language === 'essence'
        ? await this.job('translate', request, 'timed')
        : { termination: NOT_BEGUN, sources: instanceSources(problem, instancePath) };
    if (!sources) return before;
    const inputs = writeSources(sources, directory);

    const { streamFlag, ownWallSeconds } = this.pacing(route, before);
    const file = join(directory, FLATZINC_FILE);
    const { flags, env } = await this.settings(route);
    const args = [
      ...['--solver', route.id, ...OUTPUT_ARGUMENTS, '--compiler-statistics', '--fzn', file],
      // The driver's own times are wall times, and count where they are earlier than ours.
      ...(this.clock === 'cpu' ? [] : ['--output-time']),
      ...['--time-limit', milliseconds(ownWallSeconds), ...(streamFlag ? ['-i'] : [])],
      ...flags,
      ...inputs,
    ];
    const termination = await this.runAfter(before, directory, {
      command: { file: route.minizinc, args, env },
      ownWallSeconds,
      // MiniZinc writes this file only so that we can measure it.
      unchargedSeconds: () => secondsToWrite(file),
      onLine(line, seconds) {
        for (const event of driverEvents(line, seconds, sources)) transcript.add(delayed(event, before.seconds));
      },
    });
    // Features are an extra: a file too large to measure does not undo the run.
    await this.job('measure', file, 'untimed').catch(() => this.signal?.throwIfAborted());
    return termination;
  }

  /** The flags and the environment of an installed solver. */
  private async settings(route: ExecutableRoute | NativeRoute) {
    const { solver, seed, limits } = this.request;
    const flags = solverFlags(route, solver.choice, seed);
    if (!route.yuckLauncher) return { flags };
    if (!flags.some((flag) => flag.includes(THROTTLE_FLAG)) && (await hasThrottle(route.yuckLauncher, this.signal))) {
      // MiniZinc refuses a flag that the .msc file does not list, unless it is told to pass it on.
      flags.push(...(route.kind === 'native' ? ['--fzn-flags', `${THROTTLE_FLAG} 0`] : [THROTTLE_FLAG, '0']));
    }
    return { flags, env: { JAVA_OPTS: javaOptions(limits.memoryBytes) } };
  }

  /** An optimising solver that cannot print as it goes is asked to finish just early enough for its best to count. */
  private pacing({ standardFlags }: ExecutableRoute | NativeRoute, before: Termination) {
    const { problem, limits } = this.request;
    const optimising = problem.sense !== 'satisfy';
    const streamFlag = optimising ? ['-i', '-a'].find((flag) => standardFlags.includes(flag)) : undefined;
    const early = optimising && !streamFlag;
    const ownSeconds =
      (early ? NEARLY_THE_LIMIT * limits.seconds : limits.seconds + OWN_LIMIT_MARGIN_SECONDS) - before.seconds;
    // A solver knows only wall time. One that prints as it goes is left for us to stop; for another we have to guess.
    const ownWallSeconds = early ? this.slowdown * ownSeconds : wallLimit(ownSeconds, this.clock);
    return { streamFlag, ownSeconds, ownWallSeconds };
  }

  private get clock(): Clock {
    return this.request.limits.clock ?? DEFAULT_CLOCK;
  }

  /** Continues the timed part in a program, whose temporary files go where they will be removed. */
  private async runAfter(
    before: Termination,
    directory: string,
    {
      ownWallSeconds = Number.POSITIVE_INFINITY,
      ...run
    }: Pick<ProgramRun, 'command' | 'warnAtSeconds' | 'exitCodes' | 'unchargedSeconds' | 'onLine'> & {
      ownWallSeconds?: number;
    },
  ): Promise<ProgramEnd> {
    const { limits } = this.request;
    const termination = await runProgram({
      ...run,
      command: { ...run.command, env: { ...run.command.env, TMPDIR: directory, TMP: directory, TEMP: directory } },
      limits: { ...limits, seconds: limits.seconds - before.seconds },
      transcript: this.transcript,
      signal: this.signal,
    });
    this.spentCpuSeconds += termination.cpuSeconds;
    const total = (key: 'seconds' | keyof Usage) => ({ [key]: before[key] + termination[key] });
    const gaveUp = termination.stop === 'exited' && termination.wallSeconds >= NEARLY_THE_LIMIT * ownWallSeconds;
    return {
      ...termination,
      ...(gaveUp && { stop: 'time-limit' }),
      ...total('seconds'),
      ...total('cpuSeconds'),
      ...total('wallSeconds'),
      ...total('waitSeconds'),
      heldSeconds: (before.heldSeconds ?? 0) + (termination.heldSeconds ?? 0),
    };
  }

  private async decoded(run: Omit<SolverRun, 'overheadCpuSeconds'>): Promise<Omit<SolverRun, 'overheadCpuSeconds'>> {
    const { outputModel } = this.transcript;
    if (outputModel === undefined || run.solution === undefined) return run;
    try {
      return { ...run, solution: await this.job('decode', { outputModel, assignments: run.solution }, 'untimed') };
    } catch (thrown) {
      this.signal?.throwIfAborted();
      const died = thrown instanceof Interruption ? (thrown.termination.message ?? thrown.termination.stop) : undefined;
      const cause = died ?? (thrown instanceof InputError ? thrown.reason : messageOf(thrown));
      const message = run.message ?? `the solver's solution cannot be read: ${cause}`;
      const noSolution = { trace: [], solutionCount: undefined, objective: undefined, solution: undefined };
      return { ...run, ...noSolution, claim: 'unknown', stop: 'error', message };
    }
  }

  private async job<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    part: 'timed' | 'untimed',
  ): Promise<JobOutput<Name>> {
    const limit = this.request.limits.seconds;
    const outcome = await this.worker.run(name, input, {
      ...(part === 'timed' ? patience(limit, this.clock) : { seconds: UNTIMED_SECONDS }),
      signal: this.signal,
      onProgress: this.transcript.add,
    });
    this.spentCpuSeconds += outcome.cpuSeconds;
    if (outcome.kind === 'done') return outcome.value;
    // A dead worker cannot say how long it waited, so that is taken to be all the time in which it did not run.
    const { wallSeconds, cpuSeconds } = part === 'timed' ? outcome.limited : NOT_BEGUN;
    const net = Math.min(wallSeconds, cpuSeconds);
    throw new Interruption({
      stop: outcome.kind === 'crashed' ? 'error' : outcome.kind,
      message: outcome.kind === 'crashed' ? outcome.message : undefined,
      seconds: this.clock === 'wall' ? wallSeconds : net,
      cpuSeconds,
      wallSeconds,
      waitSeconds: wallSeconds - net,
    });
  }
}

/** The time from a file's creation to its latest change. It is 0 where the file system does not record the former. */
function secondsToWrite(file: string): number {
  const times = statSync(file, { throwIfNoEntry: false });
  return times && times.birthtimeMs > 0 ? Math.max(0, times.mtimeMs - times.birthtimeMs) / 1000 : 0;
}

/** Solvers read this into 32 bits. */
function milliseconds(seconds: number): string {
  return String(Math.min(Math.max(1, Math.ceil(1000 * seconds)), 2 ** 31 - 1));
}
