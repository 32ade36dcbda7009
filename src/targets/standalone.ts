// How to run a solver on one instance without autoig: the files that it reads, and the commands that start it.
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { FLATZINC_FILE } from '../minizinc/compile.js';
import { isContradiction, isWhole } from '../minizinc/features.js';
import { nativeRefusal } from '../minizinc/native.js';
import { exposeObjective } from '../minizinc/printed.js';
import type { Command } from '../processes/guarded-process.js';
import { withScratch } from '../processes/scratch.js';
import { smallSeed } from '../support/random.js';
import { shellWord } from '../support/words.js';
import { commandOf, uses } from './commands.js';
import { ask, exportInstance } from './problem.js';
import { dataFor } from './running/untimed.js';
import { commandOf as executableOf, isPlainFlatZinc, readConfiguration } from './solvers/configuration.js';
import { installation } from './solvers/installed.js';
import { routeOf } from './solvers/resolve.js';
import { solverFlags } from './solvers/route.js';
import { instanceSources } from './sources.js';
import type { Program, SolveRequest } from './types.js';

/** MiniZinc's comments name scratch folders of this machine. */
const COMMENTS = /^%.*\n/gm;

/** The FlatZinc that a solver gets. There is none for a program, or if flattening fails or settles the instance. */
export async function flatZincFor(request: SolveRequest): Promise<string | undefined> {
  const { solver, problem, instancePath, limits } = request;
  const route = await routeOf(solver);
  if (route.kind === 'program') return undefined;
  const text = await withScratch(async (folder) => {
    const file = join(folder, FLATZINC_FILE);
    if (route.kind !== 'native') await ask('flatten', { request, library: route.library, file });
    else {
      const translated = problem.language === 'essence' ? await ask('translate', request) : undefined;
      const sources = translated
        ? translated.kind === 'done' && translated.value.sources
        : instanceSources(problem, instancePath);
      const options = ['--solver', route.id, '--compile', '--fzn', file, '--ozn', join(folder, 'output.ozn')];
      const output = ['--output-mode', 'dzn', '--output-objective'];
      if (sources) await nativeRefusal(route.minizinc, [...options, ...output], sources, limits.seconds);
    }
    return existsSync(file) ? readFileSync(file, 'utf8') : '';
  });
  return isWhole(text) && !isContradiction(text) ? exposeObjective(text.replace(COMMENTS, '')).flatZinc : undefined;
}

/** The words that start a solver on a FlatZinc file, whose name comes last. Nothing unless a program takes such files. */
export async function flatZincCommand({ solver, problem, seed }: SolveRequest): Promise<string[] | undefined> {
  const route = await routeOf(solver);
  if (route.kind !== 'executable' && route.kind !== 'native') return undefined;
  const program = route.kind === 'executable' ? route.command : await plainProgram(route.id);
  const stream =
    problem.sense === 'satisfy' ? undefined : ['-i', '-a'].find((flag) => route.standardFlags.includes(flag));
  return program && [...program, ...(stream ? [stream] : []), ...solverFlags(route, solver.choice, seed)];
}

/** `id` is that of a native route: the path of an `.msc` file, or the id of a solver that is linked into MiniZinc. */
async function plainProgram(id: string): Promise<string[] | undefined> {
  const configuration = existsSync(id)
    ? readConfiguration(id)
    : (await installation()).configurations.find((one) => one.id === id);
  return configuration && isPlainFlatZinc(configuration) ? executableOf(configuration) : undefined;
}

/** The words that have MiniZinc start a solver, before the names of its inputs. Nothing for a solver that it cannot start. */
export async function miniZincCommand({ solver, problem, seed }: SolveRequest): Promise<string[] | undefined> {
  const route = await routeOf(solver);
  if (route.kind === 'program' || route.kind === 'engine') return undefined;
  const name = route.kind === 'native' ? route.id : route.kind === 'embedded' ? solver.name : solver.choice.name;
  const flags = solverFlags(
    { ...route, ownFlags: route.kind === 'embedded' ? [] : route.ownFlags },
    solver.choice,
    seed,
  );
  return ['minizinc', '--solver', name, ...(problem.sense === 'satisfy' ? [] : ['--output-objective']), ...flags];
}

/**
 * Writes into `folder` what the program of a solver file reads, and returns the lines of a shell script that run it
 * from there. `objective` is one that a formula should ask for.
 */
export async function programScript(
  program: Program,
  request: SolveRequest,
  folder: string,
  objective?: number,
): Promise<string[]> {
  const { solver, seed, limits } = request;
  // Programs run in the folder of their solver file, so they get the whole paths of this folder's files.
  const here = '\u0000';
  const line = ({ file, args, inputFile }: Command, redirect = ''): string => {
    const word = (text: string) =>
      text
        .split(here)
        .map((part) => part && shellWord(part))
        .join('"$here"') || "''";
    return `(cd ${shellWord(program.folder)} && ${[file, ...args].map(word).join(' ')}${inputFile ? ` < ${word(inputFile)}` : ''}${redirect})`;
  };
  const input = `${here}/${await writeInput(program, request, folder, objective)}`;
  const converted = `${here}/converted.${(program.extension ?? 'txt').replace(/^\./, '')}`;
  const values = {
    input,
    directory: here,
    seed: smallSeed(seed),
    seconds: Math.ceil(limits.seconds),
    milliseconds: Math.ceil(1000 * limits.seconds),
    memory: Math.floor(limits.memoryBytes / 2 ** 20),
  };
  const { convert } = program;
  const conversion = convert && commandOf(convert, program.folder, { ...values, output: converted });
  const files = { input: convert ? converted : input, output: `${here}/result.txt` };
  return [
    'here=$PWD',
    ...(conversion
      ? [line(conversion, uses(convert, 'output') ? '' : ` > "$here"/${shellWord(basename(converted))}`)]
      : []),
    line(commandOf(program.command, program.folder, { ...values, ...files }, solver.choice.flags)),
  ];
}

/** Returns the file's path from `folder`. */
async function writeInput(
  program: Program,
  request: SolveRequest,
  folder: string,
  objective?: number,
): Promise<string> {
  if (program.input === 'dimacs') {
    const best = objective === undefined ? undefined : { objective, isOptimal: false };
    return (
      await exportInstance({ ...request, format: 'dimacs', stem: join(folder, 'instance'), comments: [], best })
    )[0];
  }
  return withScratch(async (scratch) => {
    const file = await dataFor(request, program.input, scratch, (conversion) => ask('convertData', conversion));
    if (readFileSync(file).equals(readFileSync(request.instancePath))) return basename(request.instancePath);
    copyFileSync(file, join(folder, `input${extname(file)}`));
    return `input${extname(file)}`;
  });
}
