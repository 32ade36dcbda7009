// The account of an experiment that goes with its numbers.

import { join } from 'node:path';
import { writeDurably } from '../../support/files.js';
import { counted } from '../../support/words.js';
import { featureLimits } from '../features/measure.js';
import type { Measured } from '../features/records.js';
import type { Scenario } from './scenario.js';

export const README = 'readme.txt';

export type Section = readonly [heading: string, lines: readonly string[]];

const WHY_MISSING: Readonly<Record<Exclude<Measured['status'], 'ok'>, string>> = {
  presolved: 'flattening showed it to be unsatisfiable, and left nothing to count',
  timeout: 'the step ran out of time',
  memout: 'the step ran out of memory',
  crash: 'the step failed',
};

export function mebibytes(bytes: number): number {
  return Math.round(bytes / 2 ** 20);
}

/** `solvers` are their names in this format, and `own` says what is peculiar to it. */
export function writeReadme(folder: string, scenario: Scenario, solvers: readonly string[], own: Section): void {
  const sections: Section[] = [
    own,
    ['Instances', instanceLines(scenario)],
    ['Solvers', solverLines(scenario, solvers)],
    ['Performance', performanceLines(scenario)],
    ['Runs that failed within their limits', failedRuns(scenario, solvers)],
    ['Features', featureLines(scenario)],
    ['Missing features', missingFeatures(scenario)],
  ];
  const parts = sections
    .filter(([, lines]) => lines.length > 0)
    .map(([heading, lines]) => [heading, '-'.repeat(heading.length), ...lines].join('\n'));
  writeDurably(
    join(folder, README),
    `${[`The ranking "${scenario.name}", exported by autoig.`, ...parts].join('\n\n')}\n`,
  );
}

function instanceLines({ plan }: Scenario): string[] {
  const lines = plan.problems.map(({ name, path, sense }, index) => {
    const own = plan.instances.filter(({ problem }) => problem === index);
    const sources = new Set(own.map(({ source }) => source ?? 'data files'));
    return `${name} (${sense}, ${path}): ${counted(own.length, 'instance')} from ${[...sources].join(', ')}`;
  });
  return [
    "An instance is named PROBLEM/FILE. The ranking's directory has the files, in instances/ and models/.",
    ...lines,
  ];
}

function solverLines({ plan, ranking }: Scenario, names: readonly string[]): string[] {
  return plan.solvers.map(({ choice }, index) => {
    const { label, version, build, mixed } = ranking.solvers[index];
    const named = names[index] === label ? label : `${names[index]} (${label})`;
    const flags = choice.flags?.length ? `, flags ${choice.flags.join(' ')}` : '';
    return `${named}: version ${version}, ${mixed ? 'several builds' : `${build} build`}${flags}`;
  });
}

function performanceLines({ plan, ranking, measures }: Scenario): string[] {
  const { limitSeconds, memoryBytes, clock, seed } = plan;
  const meaning = {
    par10: 'the seconds to a proof, or to a solution of a decision problem; without one, ten times the limit',
    score: `the MiniZinc Challenge's ${ranking.scoring} score against the other solvers here${ranking.wholeSeconds ? ', on whole seconds' : ''}`,
  };
  return [
    `Each solver ran once on each instance, with ${limitSeconds} s on the ${clock} clock and ${mebibytes(memoryBytes)} MiB. Times include flattening.`,
    `The seed of the ranking is ${seed}. Solutions were checked, and proofs compared with them.`,
    'A crash or a wrong answer counts as no answer.',
    ...measures.map(
      ({ name, field, maximize }) => `${name}: ${meaning[field]}. ${maximize ? 'Higher' : 'Lower'} is better.`,
    ),
  ];
}

function failedRuns({ runs, ids }: Scenario, solvers: readonly string[]): string[] {
  return runs.flatMap((row, instance) =>
    row.flatMap(({ reason }, solver) => (reason ? `${solvers[solver]} on ${ids[instance]}: ${firstLine(reason)}` : [])),
  );
}

function featureLines({ plan }: Scenario): string[] {
  return [
    `autoig measured them apart from the solver runs, with ${featureLimits(plan).seconds} s for each step on each instance.`,
    'data: each number that the data file sets, and statistics of each array or set.',
    "flatzinc: the variables and constraints after flattening with Gecode's library, and log2 of the search space.",
  ];
}

function missingFeatures({ groups, ids }: Scenario): string[] {
  return groups.flatMap(({ name, measured, omitted }) => [
    ...measured.flatMap((one, instance) => {
      if (!one || one.status === 'ok') return [];
      return `${name} on ${ids[instance]}: ${WHY_MISSING[one.status]}${one.reason ? `: ${firstLine(one.reason)}` : ''}`;
    }),
    ...(omitted.length > 0 ? [`Left out, as some data has no value for them: ${omitted.join(', ')}`] : []),
  ]);
}

function firstLine(text: string): string {
  return text.split('\n', 1)[0];
}
