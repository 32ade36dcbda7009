import { DEFAULT_CLOCK, WALL_CAP } from '../../processes/clock.js';
import { type Command, GuardedProcess } from '../../processes/guarded-process.js';
import { LineSplitter } from '../../processes/lines.js';
import { reapedCpuSeconds, SAMPLE_MILLISECONDS } from '../../processes/process-table.js';
import { TreeTimer } from '../../processes/tree-timer.js';
import type { Termination } from '../events.js';
import type { Limits, StopReason } from '../types.js';
import { LONGEST_SOLUTION_CHARACTERS } from './solution-text.js';
import type { Transcript } from './transcript.js';

export interface ProgramRun {
  readonly command: Command;
  readonly limits: Limits;
  /** When to send SIGTERM, for a solver that prints its best solution only on its way out. */
  readonly warnAtSeconds?: number;
  /** The codes that are no failure. The default is 0 alone. */
  readonly exitCodes?: readonly number[];
  /** The wall time that the program has so far spent on work that only autoig needs. */
  readonly unchargedSeconds?: () => number;
  readonly transcript: Pick<Transcript, 'add' | 'answered' | 'failed' | 'reachedTarget'>;
  /** Gets each line of standard output, and the seconds since the start. */
  readonly onLine: (line: string, seconds: number) => void;
  readonly signal?: AbortSignal;
}

export type ProgramEnd = Termination & { readonly exitCode?: number };

/** How long a solver that has answered or failed may take to exit and to explain itself. */
const PARTING_MILLISECONDS = 1000;

/** Runs a native program to its end or to a limit. Nothing of its process tree is left afterwards. */
export async function runProgram(run: ProgramRun): Promise<ProgramEnd> {
  const { command, limits, warnAtSeconds, exitCodes = [0], transcript, signal } = run;
  signal?.throwIfAborted();
  const reapedBefore = reapedCpuSeconds();
  const program = new GuardedProcess(command, ['ignore', 'pipe', 'pipe']);
  const timer = new TreeTimer(program.tree, limits.clock ?? DEFAULT_CLOCK, run.unchargedSeconds);
  let latest = 0;
  /** A new sample may correct the clock downwards, but what a solver said stays in order. */
  const elapsed = (): number => {
    latest = Math.max(latest, timer.elapsed());
    return latest;
  };
  const times = () => {
    const { wallSeconds, waitSeconds, heldSeconds } = timer;
    return { seconds: elapsed(), wallSeconds, waitSeconds, heldSeconds };
  };
  let killed: Omit<Termination, 'cpuSeconds'> | undefined;
  let exited: ReturnType<typeof times> | undefined;
  let parting: NodeJS.Timeout | undefined;
  let warned = false;
  const kill = (stop: StopReason, message?: string): void => {
    if (!exited) killed ??= { stop, message, ...times() };
    program.kill();
  };
  const warn = (): void => {
    warned = true;
    program.tree.terminate();
  };
  const abort = (): void => kill('stopped');

  /** All lines that are read together had been printed by the time that we began to read them. */
  let arrival = 0;
  const stdout = new LineSplitter((line) => {
    run.onLine(line, arrival);
    if (transcript.answered || transcript.failed) parting ??= setTimeout(abort, PARTING_MILLISECONDS);
    else if (transcript.reachedTarget && !killed) abort();
  });
  const stderr = new LineSplitter((line) => transcript.add({ kind: 'output', line }));
  for (const [stream, splitter] of [
    [program.child.stdout, stdout],
    [program.child.stderr, stderr],
  ] as const) {
    stream?.on('data', (bytes: Buffer) => {
      if (!exited) timer.noteOutput(bytes);
      arrival = exited?.seconds ?? elapsed();
      if (splitter.pendingLength > LONGEST_SOLUTION_CHARACTERS) kill('error', 'the solver printed a line without end');
      else splitter.write(bytes);
    });
  }
  program.child.once('exit', () => {
    exited = times();
  });
  const cancellers = [
    program.watch({ ...limits, seconds: WALL_CAP * limits.seconds }, kill, () => timer.sample()),
    // Output that arrived while we were busy is read before the immediate.
    timer.at(limits.seconds, () => setImmediate(kill, 'time-limit')),
    timer.at(warnAtSeconds ?? Number.POSITIVE_INFINITY, warn),
  ];
  signal?.addEventListener('abort', abort);

  const exit = await program.closed;
  // The last line of a program that was killed may be cut off.
  arrival = exited?.seconds ?? elapsed();
  if (!killed) stdout.end();
  stderr.end();
  for (const cancel of cancellers) cancel();
  clearTimeout(parting);
  signal?.removeEventListener('abort', abort);
  signal?.throwIfAborted();

  // Sampling misses the last moments. The kernel's total for our children has them, and maybe other children's time too.
  const sampled = program.tree.cpuSeconds;
  const reaped = reapedCpuSeconds() - reapedBefore;
  const cpuSeconds = Math.max(sampled, Math.min(reaped, sampled + SAMPLE_MILLISECONDS / 1000));
  const used = { ...(exited ?? times()), cpuSeconds };
  if (killed) return { ...killed, cpuSeconds };
  if (warned) return { stop: 'time-limit', ...used };
  const { code: exitCode } = exit;
  if (exitCode !== undefined && exitCodes.includes(exitCode)) return { stop: 'exited', ...used, exitCode };
  return { stop: 'error', ...used, exitCode, message: `the solver ${exit.description}` };
}
