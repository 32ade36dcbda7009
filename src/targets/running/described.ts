// A solve by the program of a solver file. Its answer counts when it has exited.

import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isAnswerLine } from '../../sat/index.js';
import { InputError } from '../../support/errors.js';
import { smallSeed } from '../../support/random.js';
import { commandOf, uses } from '../commands.js';
import { NOT_BEGUN, type Termination } from '../events.js';
import { isChecked } from '../solvers/suitability.js';
import type { Limits, Program, SolveRequest, SolverRun } from '../types.js';
import type { JobInput, JobName, JobOutput } from '../worker/jobs.js';
import type { ProgramEnd, ProgramRun } from './program.js';
import { ProgramOutput } from './program-output.js';
import { LONGEST_SOLUTION_CHARACTERS, SolutionText } from './solution-text.js';
import type { Transcript } from './transcript.js';
import { convertInput, dataFor } from './untimed.js';

/** Encoding or converting may take as long as the solver may, and at least this long. */
const PREPARING_SECONDS = 120;
/** CryptoMiniSat exits with 15 when it gives up. */
const SAT_EXIT_CODES = [0, 10, 15, 20];

/** What an attempt lends to the solve. */
export interface Means {
  readonly request: SolveRequest;
  readonly transcript: Transcript;
  readonly directory: string;
  /** The wall seconds that one second on the request's clock has lately taken. */
  readonly slowdown: number;
  readonly signal?: AbortSignal;
  untimed<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>>;
  /** Goes on with the timed part, and gives its totals. */
  run(
    before: Termination,
    run: Pick<ProgramRun, 'command' | 'exitCodes' | 'onLine'> & { ownWallSeconds?: number },
  ): Promise<ProgramEnd>;
  spend(cpuSeconds: number): void;
}

export interface Solved {
  readonly termination: Termination;
  /** What the transcript cannot know of a result. */
  amend?(run: Pick<SolverRun, 'objective' | 'trace'>): Pick<SolverRun, 'solution' | 'unchecked'>;
}

export async function solveDescribed(program: Program, means: Means): Promise<Solved> {
  const { limits } = means.request;
  const preparing = { ...limits, seconds: Math.max(limits.seconds, PREPARING_SECONDS) };
  return (program.input === 'dimacs' ? solveFormulas : solveData)(program, means, preparing);
}

async function solveFormulas(program: Program, means: Means, preparing: Limits): Promise<Solved> {
  const { request, transcript, directory } = means;
  const [file, resultFile] = ['formula.cnf', 'result.txt'].map((name) => join(directory, name));
  const prepared = await means.untimed('firstFormula', { request: { ...request, limits: preparing }, file });
  if (prepared.stop !== 'exited') return unprepared(prepared);
  for (let termination: ProgramEnd = NOT_BEGUN; ; ) {
    const answer = new SolutionText(4 * LONGEST_SOLUTION_CHARACTERS);
    rmSync(resultFile, { force: true });
    termination = await call(
      program,
      means,
      termination,
      { input: file, output: resultFile },
      SAT_EXIT_CODES,
      (line, seconds) => {
        if (!isAnswerLine(line)) return;
        answer.add(line);
        if (answer.isTooLong)
          transcript.add({ kind: 'error', seconds, message: 'it printed an assignment without end' });
      },
    );
    const { stop, seconds, exitCode } = termination;
    if (stop !== 'exited' || transcript.failed) return { termination };
    const goesOn = await means.untimed('nextFormula', { printed: answer.text(), resultFile, exitCode, seconds });
    if (!goesOn || transcript.reachedTarget || seconds >= request.limits.seconds)
      return { termination: { ...termination, explained: answer.lineCount > 0 } };
  }
}

async function solveData(program: Program, means: Means, preparing: Limits): Promise<Solved> {
  const { request, transcript, directory, signal } = means;
  let input: string;
  try {
    input = await dataFor(request, program.input, directory, (conversion) => means.untimed('convertData', conversion));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return unprepared({ stop: 'error', message: error.message });
  }
  if (program.convert) {
    const values = { input, seed: smallSeed(request.seed), directory };
    const { file, end } = await convertInput(program, values, preparing, signal);
    means.spend(end.cpuSeconds);
    if (end.stop !== 'exited') return unprepared(end);
    input = file;
  }

  const reader = new ProgramOutput(program, request.problem.sense, transcript.add);
  const output = join(directory, 'output.txt');
  const termination = await call(program, means, NOT_BEGUN, { input, output }, reader.exitCodes, (line, seconds) =>
    reader.read(line, seconds),
  );
  const { stop, exitCode = 0, seconds } = termination;
  const hasExited = termination.exitCode !== undefined && stop !== 'error' && seconds <= request.limits.seconds;
  if (hasExited) reader.end(exitCode, seconds);
  const writes = uses(program.command, 'output') && !program.patterns?.solution;
  const written = writes && hasExited ? solutionIn(output) : undefined;
  const hasCheck = isChecked(request.solver, request.problem);
  return {
    termination,
    amend({ objective, trace }) {
      const solution = trace.length === 0 ? undefined : writes ? written : reader.solution(objective, hasExited);
      const wasCutOff = trace.length > 0 && solution === undefined && !hasExited;
      return { solution, ...((!hasCheck || wasCutOff) && { unchecked: true }) };
    },
  };
}

function call(
  { command, folder }: Program,
  { request, transcript, directory, slowdown, run }: Means,
  before: Termination,
  files: { readonly input: string; readonly output: string },
  exitCodes: readonly number[],
  onLine: ProgramRun['onLine'],
): Promise<ProgramEnd> {
  const { limits, seed, solver } = request;
  // A program knows only wall time.
  const left = Math.max(0.001, slowdown * (limits.seconds - before.seconds));
  const values = {
    ...files,
    directory,
    seed: smallSeed(seed),
    seconds: Math.ceil(left),
    milliseconds: Math.ceil(1000 * left),
    memory: Math.floor(limits.memoryBytes / 2 ** 20),
  };
  return run(before, {
    command: commandOf(command, folder, values, solver.choice.flags),
    exitCodes,
    ownWallSeconds: uses(command, 'seconds') || uses(command, 'milliseconds') ? left : undefined,
    onLine(line, seconds) {
      transcript.add({ kind: 'output', line });
      onLine(line, before.seconds + seconds);
    },
  });
}

/** The program never ran, so it is charged nothing unless the time for preparing ran out. */
function unprepared({ stop, message }: Pick<Termination, 'stop' | 'message'>): Solved {
  return { termination: { ...NOT_BEGUN, stop, message, explained: true } };
}

function solutionIn(file: string): string | undefined {
  return existsSync(file) && statSync(file).size <= LONGEST_SOLUTION_CHARACTERS
    ? readFileSync(file, 'utf8')
    : undefined;
}
