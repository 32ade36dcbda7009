// A scenario of the Algorithm Selection Library, as github.com/coseal/aslib-spec defines it.

import { join } from 'node:path';
import { Scalar, stringify } from 'yaml';
import { InputError } from '../../support/errors.js';
import { writeDurably } from '../../support/files.js';
import { seededRandom, shuffled } from '../../support/random.js';
import { shellWord } from '../../support/words.js';
import { featureLimits } from '../features/measure.js';
import { FEATURE_JOURNAL } from '../features/records.js';
import type { Plan } from '../records.js';
import { type Attribute, arff, type Row } from './arff.js';
import { type FeatureGroup, isShared } from './feature-groups.js';
import { ascii, distinct, identifier } from './names.js';
import { mebibytes, writeReadme } from './readme.js';
import type { Scenario, ScenarioWriter } from './scenario.js';

const FOLDS = 10;
const RUN_STATUSES = ['ok', 'timeout', 'memout', 'not_applicable', 'crash', 'other'];
const STEP_STATUSES = ['ok', 'timeout', 'memout', 'presolved', 'crash', 'other'];
const INSTANCE: Attribute = ['instance_id', 'STRING'];
const REPETITION: Attribute = ['repetition', 'NUMERIC'];

const numeric = ({ name }: { readonly name: string }): Attribute => [name, 'NUMERIC'];

export const writeAslib: ScenarioWriter = (folder, scenario) => {
  const { plan, measures, runs } = scenario;
  const steps = scenario.groups.filter(({ features }) => features.length > 0);
  if (steps.length === 0) {
    const place = { file: join(folder, '..', FEATURE_JOURNAL) };
    throw new InputError('an ASlib scenario needs a feature, and none could be measured. This file says why.', place);
  }
  const id = identifier(scenario.name);
  const ids = distinct(scenario.ids.map(ascii));
  const algorithms = distinct(plan.solvers.map(({ label }) => ascii(label)));
  const write = (table: string, attributes: readonly Attribute[], rows: readonly Row[]) =>
    writeDurably(join(folder, `${table}.arff`), arff(`${table.toUpperCase()}_${id}`, [INSTANCE, ...attributes], rows));
  const writeByInstance = (table: string, attributes: readonly Attribute[], cells: (instance: number) => Row) =>
    write(
      table,
      [REPETITION, ...attributes],
      ids.map((name, instance) => [name, 1, ...cells(instance)]),
    );

  writeDurably(join(folder, 'description.txt'), description(id, scenario, steps, algorithms));
  write(
    'algorithm_runs',
    [REPETITION, ['algorithm', 'STRING'], ...measures.map(numeric), ['runstatus', RUN_STATUSES]],
    runs.flatMap((row, instance) =>
      row.map((run, solver) => [
        ids[instance],
        1,
        algorithms[solver],
        ...measures.map(({ field }) => run[field]),
        run.status,
      ]),
    ),
  );
  const features = steps.flatMap((step) => step.features);
  writeByInstance('feature_values', features.map(numeric), (instance) =>
    features.map(({ values }) => values[instance]),
  );
  writeByInstance(
    'feature_runstatus',
    steps.map(({ name }) => [name, STEP_STATUSES]),
    (instance) => steps.map(({ measured }) => measured[instance]?.status ?? 'other'),
  );
  writeByInstance('feature_costs', steps.map(numeric), (instance) =>
    steps.map(({ measured }) => measured[instance]?.seconds),
  );
  const folds = foldsOf(plan);
  writeByInstance('cv', [['fold', 'NUMERIC']], (instance) => [folds[instance]]);
  const truths = groundTruths(scenario);
  if (truths.flat().some((truth) => truth !== undefined)) {
    const attributes: Attribute[] = [
      ['SATUNSAT', ['SAT', 'UNSAT']],
      ['OPTIMAL_VALUE', 'NUMERIC'],
    ];
    write(
      'ground_truth',
      attributes,
      truths.map((truth, instance) => [ids[instance], ...truth]),
    );
  }
  writeReadme(folder, scenario, algorithms, ['This scenario', notes(scenario)]);
  return runs.flat().some(({ status }) => status === 'ok')
    ? []
    : ["no run has the status ok, so ASlib's checker will refuse this scenario"];
};

function description(
  id: string,
  { plan, measures }: Scenario,
  steps: readonly FeatureGroup[],
  algorithms: readonly string[],
): string {
  const names = (named: readonly { readonly name: string }[]) => named.map(({ name }) => name);
  const shared = steps.filter(isShared);
  const limits = featureLimits(plan);
  // A bare label such as `on` or `1.5` would not be read as text.
  const quoted = (text: string) => Object.assign(new Scalar(text), { type: Scalar.QUOTE_DOUBLE });
  const fields = {
    scenario_id: quoted(id),
    performance_measures: names(measures),
    maximize: measures.map(({ maximize }) => maximize),
    performance_type: measures.map(({ field }) => (field === 'par10' ? 'runtime' : 'solution_quality')),
    algorithm_cutoff_time: plan.limitSeconds,
    algorithm_cutoff_memory: mebibytes(plan.memoryBytes),
    features_cutoff_time: Math.ceil(limits.seconds),
    features_cutoff_memory: mebibytes(limits.memoryBytes),
    algorithm_features_cutoff_time: quoted('?'),
    algorithm_features_cutoff_memory: quoted('?'),
    number_of_feature_steps: steps.length,
    feature_steps: Object.fromEntries(steps.map(({ name, features }) => [name, { provides: names(features) }])),
    default_steps: names(shared.length > 0 ? shared : steps),
    features_deterministic: names(steps.flatMap(({ features }) => features)),
    features_stochastic: [],
    algorithms_deterministic: [],
    algorithms_stochastic: algorithms.map(quoted),
    metainfo_algorithms: new Map(
      plan.solvers.map(({ choice: { flags = [] }, version }, solver) => [
        quoted(algorithms[solver]),
        {
          configuration: quoted(ascii(flags.map(shellWord).join(' '))),
          deterministic: false,
          version: quoted(ascii(version)),
        },
      ]),
    ),
  };
  return stringify(fields, { lineWidth: 0 });
}

/** Each instance's fold. They are dealt out in turn, problem by problem, so that every fold has its share of each. */
function foldsOf({ instances, seed }: Plan): number[] {
  const order = shuffled(seededRandom(seed, 'folds'), [...instances.keys()]);
  order.sort((a, b) => instances[a].problem - instances[b].problem);
  const folds: number[] = [];
  for (const [turn, instance] of order.entries()) folds[instance] = (turn % FOLDS) + 1;
  return folds;
}

function groundTruths({ ranking }: Scenario): Row[] {
  return ranking.instances.map(({ results }) => {
    const found = (outcome: string) => results.find((result) => result.outcome === outcome);
    if (found('optimal') || found('satisfiable')) return ['SAT', found('optimal')?.objective];
    return [found('unsatisfiable') && 'UNSAT', undefined];
  });
}

function notes({ plan, measures }: Scenario): string[] {
  const ok = measures[0].field === 'par10' ? 'a proof, or a solution of a decision problem' : 'a solution or a proof';
  return [
    `A run is ok when it gave ${ok}. A wrong answer has the status other.`,
    'Every solver was given a seed and may have used it, so none is listed as deterministic.',
    `cv.arff has ${Math.min(FOLDS, plan.instances.length)} folds, drawn with the seed of the ranking and stratified by problem.`,
    "ground_truth.arff has what the solvers' answers establish, and ? for the rest and for an optimum that does not exist.",
    'Feature costs are seconds on the machine that made the first export, and ? for a step that did not finish.',
    'In names, whatever is not printable ASCII is percent-encoded.',
    ...(plan.problems.length > 1
      ? [
          "Each problem's data is a step of its own. On the instances of other problems its status is other, and its values ?.",
        ]
      : []),
  ];
}
