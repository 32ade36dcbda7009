// What runs before and after a program: converting its input, and checking its solution.
import { closeSync, copyFileSync, existsSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import type { Command } from '../../processes/guarded-process.js';
import { withScratch } from '../../processes/scratch.js';
import { commandOf, uses } from '../commands.js';
import { sharedDataFor } from '../shared-data.js';
import type { CheckRequest, CheckResult, DataFormat, Limits, Program, SolveRequest } from '../types.js';
import type { Conversion } from '../worker/data-formats.js';
import { type ProgramEnd, runProgram } from './program.js';

const QUOTED_LINES = 5;
const QUOTED_LINE_CHARACTERS = 300;

type Convert = (conversion: Conversion) => Promise<unknown>;

/** A copy of the instance and any shared data in a program's format, so that the program cannot harm the original. */
export async function dataFor(
  { problem, instancePath }: Pick<SolveRequest, 'problem' | 'instancePath'>,
  format: Program['input'],
  directory: string,
  convert: Convert,
): Promise<string> {
  const stored = extname(instancePath).slice(1).toLowerCase() as DataFormat;
  const wanted = !format || format === 'dimacs' ? stored : format;
  const file = join(directory, `instance.${wanted}`);
  if (wanted === stored && sharedDataFor(problem).length === 0) copyFileSync(instancePath, file);
  else await convert({ problem, instancePath, format: wanted, file });
  return file;
}

/** Runs the `convert` command. Unless the end is `exited`, the file was not written. */
export async function convertInput(
  { convert = [], folder, extension = '.txt' }: Program,
  values: { readonly input: string; readonly seed: number; readonly directory: string },
  limits: Limits,
  signal?: AbortSignal,
): Promise<{ file: string; end: ProgramEnd }> {
  const file = join(values.directory, `converted.${extension.replace(/^\./, '')}`);
  const command = commandOf(convert, folder, { ...values, output: file });
  const descriptor = uses(convert, 'output') ? undefined : openSync(file, 'w');
  try {
    const keep = descriptor === undefined ? undefined : (line: string) => writeSync(descriptor, `${line}\n`);
    const { end, said } = await runAside(command, limits, signal, keep);
    const failure =
      end.stop === 'error' ? endOf(end) : end.stop === 'exited' && !existsSync(file) && 'wrote no {output}';
    const message = [`its convert command ${failure}`, ...said].join('\n');
    return { file, end: failure ? { ...end, stop: 'error', message, explained: true } : end };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The command that judges a program's solutions, if one does. The problem's gets the instance as it is stored. */
export function checkerOf({ solver, problem }: Pick<CheckRequest, 'solver' | 'problem'>) {
  const { check, folder = '', input } = solver?.program ?? {};
  if (typeof check === 'object') return { words: check, folder, input };
  return problem.check && { words: problem.check, folder: dirname(problem.path), input: undefined };
}

/** Exit code 0 means valid, and any other invalid. */
export function checkByCommand(
  request: CheckRequest,
  { words, folder, input: format }: NonNullable<ReturnType<typeof checkerOf>>,
  convert: Convert,
  signal?: AbortSignal,
): Promise<CheckResult> {
  return withScratch(async (directory) => {
    const [input, solution] = [await dataFor(request, format, directory, convert), join(directory, 'solution.txt')];
    writeFileSync(solution, request.solution);
    const command = commandOf(words, folder, { input, solution, objective: request.objective ?? '', directory });
    const inputFile = uses(words, 'solution') ? command.inputFile : solution;
    const { end, said } = await runAside({ ...command, inputFile }, request.limits, signal);
    const { cpuSeconds } = end;
    if (end.stop === 'exited') return { verdict: 'valid', cpuSeconds };
    const reason = [`the check ${endOf(end)}`, ...said].join('\n');
    return { verdict: end.exitCode === undefined ? 'unchecked' : 'invalid', reason, cpuSeconds };
  });
}

/** `said` has its last lines, without those that `keep` took. */
async function runAside(command: Command, limits: Limits, signal?: AbortSignal, keep?: (line: string) => unknown) {
  let said: string[] = [];
  const note = (line: string): void => {
    if (line.trim()) said = [...said.slice(1 - QUOTED_LINES), line.slice(0, QUOTED_LINE_CHARACTERS)];
  };
  const end = await runProgram({
    command,
    limits,
    signal,
    onLine: keep ?? note,
    transcript: {
      add: (event) => event.kind === 'output' && note(event.line),
      answered: false,
      failed: false,
      reachedTarget: false,
    },
  });
  return { end, said };
}

function endOf({ stop, message }: ProgramEnd): string {
  return message?.replace(/^the solver /, '') ?? `broke the ${stop.replace('-', ' ')}`;
}
