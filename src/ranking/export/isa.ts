// The input of instance space analysis, as github.com/andremun/InstanceSpace reads it.

import { join } from 'node:path';
import { writeCsv } from '../../store/index.js';
import { counted } from '../../support/words.js';
import { type Feature, isShared } from './feature-groups.js';
import { distinct, identifier } from './names.js';
import { writeReadme } from './readme.js';
import type { ScenarioWriter } from './scenario.js';

const MIN_FEATURES = 3;
/** MATLAB's limit on the name of a column. */
const MAX_NAME_LENGTH = 63;

export const writeIsa: ScenarioWriter = (folder, scenario) => {
  const { plan, ranking, ids, groups, runs } = scenario;
  const [measure] = scenario.measures;
  const shared = groups.filter(isShared).flatMap((group) => group.features);
  const features = shared.filter(varies);
  const constant = shared.filter((feature) => !varies(feature)).map(({ name }) => name);
  const algorithms = distinct(
    plan.solvers.map(({ label }) => `algo_${identifier(label)}`),
    MAX_NAME_LENGTH,
  );
  writeCsv(
    join(folder, 'metadata.csv'),
    ['instances', 'source', ...features.map(({ name }) => `feature_${name}`), ...algorithms],
    ranking.instances.map(({ problem, source }, instance) => [
      ids[instance],
      source ?? problem,
      ...features.map(({ values }) => values[instance] ?? 'NaN'),
      ...runs[instance].map((run) => run[measure.field]),
    ]),
  );
  const notes = [
    `The algo_ columns of metadata.csv hold ${measure.name}, so set perf.MaxPerf to ${measure.maximize} in options.json.`,
    'source is the run or set that an instance came from, or else its problem. A feature that is missing is NaN.',
    ...(plan.problems.length > 1 ? ['The features of the data are left out, as no two problems share them.'] : []),
    ...(constant.length > 0 ? [`Left out, as they do not vary: ${constant.join(', ')}`] : []),
  ];
  writeReadme(folder, { ...scenario, measures: [measure] }, algorithms, ['This table', notes]);
  if (features.length >= MIN_FEATURES) return [];
  return [
    `instance space analysis needs ${MIN_FEATURES} features that vary, and these instances have ${counted(features.length, 'such feature')}`,
  ];
};

function varies({ values }: Feature): boolean {
  return new Set(values.filter((value) => value !== undefined)).size > 1;
}
