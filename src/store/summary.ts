import { extname, join } from 'node:path';
import { sum } from 'simple-statistics';
import { definitionOf, rivalsOf, STATUSES, type Status } from '../evaluation/index.js';
import type { Machine } from '../processes/machine.js';
import { writeDurably } from '../support/files.js';
import { type Cell, writeCsv } from './csv.js';
import { findingFolders, type Tried, triedBy } from './findings.js';
import { type GapSummaries, summariseGaps } from './gaps.js';
import { type LadderSummary, summariseLadder } from './ladder.js';
import type { Solvers } from './records.js';
import {
  type AcceptedEvaluation,
  acceptedOf,
  firstRun,
  formatConfiguration,
  isUnchecked,
  type Run,
  startOf,
} from './run.js';
import { acceptedBySample, sampleParameterOf } from './samples.js';

export interface Summary {
  readonly evaluations: number;
  /** Distinct instances. */
  readonly accepted: number;
  /** How many of them rest on solutions that nothing judged. Absent when none does. */
  readonly unchecked?: number;
  /** How many of them came from each sample, in a run from samples. */
  readonly samples?: Readonly<Record<string, number>>;
  /** How wide the gaps of the accepted instances are, in a discriminating run. */
  readonly gaps?: GapSummaries;
  /** Which steps are filled, in a run for a ladder. */
  readonly ladder?: LadderSummary;
  readonly statuses: Readonly<Partial<Record<Status, number>>>;
  readonly faults: number;
  /** In a run that looks for faults: how many causes it has found, and what it has tried. */
  readonly findings?: number;
  readonly tried?: Tried;
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
  readonly solvers: Solvers;
  readonly machine?: Machine;
}

export function rounded(seconds: number): number {
  return Math.round(seconds * 1000) / 1000;
}

export function summarise(run: Run, wallSeconds = run.evaluations.at(-1)?.elapsedSeconds ?? 0): Summary {
  const { evaluations } = run;
  const counts = STATUSES.map(
    (status) => [status, evaluations.filter((each) => each.status === status).length] as const,
  );
  const accepted = acceptedOf(run);
  const unchecked = accepted.filter(isUnchecked).length;
  const samples = acceptedBySample(run);
  const gaps = summariseGaps(run);
  const ladder = summariseLadder(run);
  return {
    evaluations: evaluations.length,
    accepted: accepted.length,
    ...(unchecked > 0 && { unchecked }),
    ...(samples && { samples }),
    ...(gaps && { gaps }),
    ...(ladder && { ladder }),
    statuses: Object.fromEntries(counts.filter(([, count]) => count > 0)),
    faults: sum(evaluations.map(({ faults }) => faults.length)),
    ...(run.header.experiment.goal === 'faulty' && {
      findings: findingFolders(run.directory).length,
      tried: triedBy(run),
    }),
    cpuSeconds: rounded(sum(evaluations.map(({ cpuSeconds }) => cpuSeconds))),
    wallSeconds: rounded(wallSeconds),
    solvers: startOf(run).solvers,
    machine: startOf(run).machine,
  };
}

/** Writes the files that are derived from the journal: `summary.json` and the table of accepted instances. */
export function writeSummary(run: Run, wallSeconds?: number): Summary {
  const summary = summarise(run, wallSeconds);
  writeDurably(join(run.directory, 'summary.json'), `${JSON.stringify(summary, null, 2)}\n`);
  const table = Object.entries(columns(run));
  writeCsv(
    join(run.directory, tableName(run)),
    table.map(([name]) => name),
    acceptedOf(run).map((evaluation) => table.map(([, cell]) => cell(evaluation))),
  );
  return summary;
}

export function tableName(run: Run): string {
  return `${run.header.experiment.goal}-instances-info.csv`;
}

type Columns = Record<string, (evaluation: AcceptedEvaluation) => Cell>;

/** Upstream AutoIG's scalar columns in its order, then ours. */
function columns({ header, evaluations }: Run): Columns {
  const language = extname(header.experiment.problem).toLowerCase() === '.essence' ? 'Essence' : 'MiniZinc';
  const { scores, averages, times } = definitionOf(header.experiment.goal).columns(language, rivalsOf(header.solvers));
  const parameters = header.parameters.map(({ name }): [string, Columns[string]] => [
    `parameter.${name}`,
    ({ configuration }) => configuration[name],
  ]);
  const sample = sampleParameterOf(header);
  return {
    instance: ({ instance }) => instance,
    ...scores,
    instanceType: ({ instanceType }) => instanceType,
    ...toMilliseconds(averages),
    genInstance: ({ configuration }) => formatConfiguration(configuration),
    status: ({ status }) => status,
    iraceScore: ({ penalty }) => penalty,
    totalTime: ({ generatorSeconds, runs }) => rounded(generatorSeconds + sum(runs.map(({ seconds }) => seconds))),
    instanceHashValue: ({ instanceHash }) => instanceHash,
    ...toMilliseconds({ ...times, flatteningTime: (each) => firstRun(each)?.flatteningSeconds }),
    objective: ({ runs }) => runs.find(({ check }) => check === 'valid' || check === 'unchecked')?.objective,
    seed: ({ seed }) => seed,
    ...(evaluations.some(isUnchecked) && { check: (each) => (isUnchecked(each) ? 'unchecked' : 'valid') }),
    ...(sample && { sample: ({ configuration }) => configuration[sample] }),
    ...Object.fromEntries(parameters),
  };
}

function toMilliseconds(times: Columns): Columns {
  const round = (cell: Cell): Cell => (typeof cell === 'number' ? rounded(cell) : cell);
  return Object.fromEntries(Object.entries(times).map(([name, cell]) => [name, (each) => round(cell(each))]));
}
