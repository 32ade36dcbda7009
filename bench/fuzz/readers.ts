// For each reader: how to write an input, and how to read it as far as autoig would.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { translateForCpSat } from '../../src/engines/ortools/translate.js';
import { compile, parseParameters, parseSpecification, violation } from '../../src/essence/index.js';
import { ReplayError, Schedule } from '../../src/experiment/run/schedule.js';
import { readFlatZinc } from '../../src/formats/flatzinc/index.js';
import { readMinion } from '../../src/formats/minion/index.js';
import { parseData } from '../../src/minizinc/data/index.js';
import { featuresOf } from '../../src/minizinc/features.js';
import { exposeObjective } from '../../src/minizinc/printed.js';
import { NO_SOURCES } from '../../src/minizinc/sources.js';
import { adviceFor } from '../../src/report/advice/advice.js';
import { writeReport } from '../../src/report/index.js';
import { readAnswer } from '../../src/sat/dimacs.js';
import { type Header, readRun, writeSummary } from '../../src/store/index.js';
import { packagePath } from '../../src/support/package.js';
import { pick, type Random, randomSeed } from '../../src/support/random.js';
import { driverEvents, NOT_BEGUN } from '../../src/targets/events.js';
import { FlatZincOutput } from '../../src/targets/running/flatzinc-output.js';
import { ProgramOutput } from '../../src/targets/running/program-output.js';
import { Transcript } from '../../src/targets/running/transcript.js';
import type { Problem } from '../../src/targets/types.js';
import { RandomEssence } from '../../test/essence/random-essence.js';
import { BUILTIN_ONLY, randomCall, STANDARD } from '../../test/formats/flatzinc/definitions.js';
import { MINION_CONSTRAINTS, randomMinionFile } from '../../test/formats/minion/random-files.js';
import { DZN, OUTPUT, sentence } from './grammars.js';
import { mutateJson } from './mutate.js';

interface Reader {
  /** Of the real files that it reads. */
  readonly extension?: string;
  write(random: Random): string;
  read(text: string, scratch: string): unknown;
}

export const PARAMETERS = '\n$ The parameter file\n';
const JOURNALS = ['format-1', 'guided-0.1.0'].map((name) =>
  readFileSync(packagePath('test/fixtures/runs', name, 'journal.jsonl'), 'utf8')
    .trimEnd()
    .split('\n'),
);
/** A resumed run takes its space from its generator, which is not damaged. */
const SPACES = JOURNALS.map(([header]) => ({ parameters: (JSON.parse(header) as Header).parameters }));
const SEARCHES = [
  'solve satisfy;',
  'solve :: int_search([v0], first_fail, indomain_min, complete) minimize v0;',
  'solve :: seq_search([bool_search([], input_order, indomain_max, complete)]) :: restart_luby(10) maximize 3;',
];
const MINION_SEARCH =
  '**SEARCH**\nVARORDER SDF [x,y]\nVALORDER [a,d]\nMAXIMISING z\nPRINT [[x],[b[_]]]\n**CONSTRAINTS**';

export const READERS: Readonly<Record<string, Reader>> = {
  essence: {
    extension: '.essence',
    write(random) {
      const essence = new RandomEssence(randomSeed(random));
      if (random() < 0.7) return essence.specification('asserted');
      const type = essence.type(2);
      return `letting E be new type enum {a, b, c} given p : ${essence.domain(type)}${PARAMETERS}letting p be ${essence.literal(type, 0)}`;
    },
    read(text) {
      const [model, parameters = ''] = text.split(PARAMETERS);
      const specification = parseSpecification(model, 'f.essence');
      const givens = parseParameters(parameters, 'f.param', specification);
      return violation(specification, givens) ?? compile(specification, givens, { size: 2_000_000 });
    },
  },
  dzn: { extension: '.dzn', write: (random) => sentence(DZN, random), read: (text) => parseData(text, 'f.dzn') },
  flatzinc: {
    extension: '.fzn',
    write(random) {
      const [name, definition] = pick(random, [...STANDARD, ...BUILTIN_ONLY]);
      return randomCall(name, definition, randomSeed(random)).text.replace(/solve[^;]*;/, pick(random, SEARCHES));
    },
    read: (text) => [
      featuresOf(text),
      exposeObjective(text),
      readFlatZinc(text, 'f.fzn'),
      translateForCpSat(text, true),
    ],
  },
  minion: {
    extension: '.minion',
    write(random) {
      const text = randomMinionFile(pick(random, MINION_CONSTRAINTS), randomSeed(random));
      return random() < 0.5 ? text : text.replace('**CONSTRAINTS**', MINION_SEARCH);
    },
    read: (text) => readMinion(text, 'f.minion'),
  },
  journal: {
    write(random) {
      const lines = pick(random, JOURNALS);
      const damaged = (line: string) => JSON.stringify(mutateJson(JSON.parse(line), random));
      return `${lines.map((line) => (random() < 1.5 / lines.length ? damaged(line) : line)).join('\n')}\n`;
    },
    read: readJournal,
  },
  output: { write: (random) => sentence(OUTPUT, random), read: readOutput },
};

/** As `resume` and `report` do. Drawing is slow, so only some runs are drawn. */
async function readJournal(text: string, scratch: string): Promise<void> {
  writeFileSync(join(scratch, 'journal.jsonl'), text);
  const run = readRun(scratch);
  writeSummary(run);
  adviceFor(run);
  if (text.length % 8 === 0) await writeReport([scratch]);
  for (const space of SPACES) {
    try {
      new Schedule(run, space).replay(run.entries);
    } catch (error) {
      if (!(error instanceof ReplayError)) throw error;
    }
  }
}

function readOutput(text: string): void {
  const lines = text.split('\n');
  const problem: Problem = { language: 'minizinc', path: 'm.mzn', includes: [], sense: 'minimize', parameters: [] };
  const transcripts = [0, 1, 2].map(() => new Transcript({ problem, limits: { seconds: 9, memoryBytes: 1 } }));
  const flat = new FlatZincOutput({ names: ['x', 'y'], objective: { variable: 'x', added: true } }, transcripts[0].add);
  const patterns = { satisfiable: '^s SAT', unsatisfiable: '^s UNSAT', objective: '^o (.*)', solution: '^v (.*)' };
  const program = new ProgramOutput(
    { file: 'f.yaml', folder: '.', command: [], patterns },
    'minimize',
    transcripts[1].add,
  );
  for (const line of lines) {
    flat.read(line, 1);
    program.read(line, 1);
    for (const event of driverEvents(line, 1, NO_SOURCES)) transcripts[2].add(event);
  }
  flat.end(1);
  program.end(0, 1);
  readAnswer(lines, text, 10);
  for (const { seconds, trace, solution = '', claim } of transcripts.map((transcript) =>
    transcript.result(NOT_BEGUN),
  )) {
    const numbers = [seconds, ...trace.flatMap((step) => [step.seconds, step.objective ?? 0])];
    const isSound =
      numbers.every(Number.isFinite) && seconds >= 0 && typeof solution === 'string' && typeof claim === 'string';
    if (!isSound) throw new Error('the run could not be written to a journal');
  }
}
