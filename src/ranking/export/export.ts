// A finished ranking in the format of another tool.

import { basename, join } from 'node:path';
import type { BatchOptions } from '../../experiment/batch.js';
import { defaultJobs } from '../../settings/resolve.js';
import { assertWritable } from '../../support/files.js';
import { counted } from '../../support/words.js';
import { measureFeatures } from '../features/measure.js';
import type { RankSettings } from '../plan.js';
import type { Ranking } from '../ranking.js';
import { type Plan, readRankingJournal } from '../records.js';
import { writeAslib } from './aslib.js';
import { featureGroups } from './feature-groups.js';
import { writeIsa } from './isa.js';
import { performancesOf } from './performance.js';
import { README } from './readme.js';
import type { Scenario, ScenarioWriter } from './scenario.js';

export const EXPORT_FORMATS = ['aslib', 'isa'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const WRITERS: Readonly<Record<ExportFormat, ScenarioWriter>> = { aslib: writeAslib, isa: writeIsa };

/**
 * Writes what `rankSolvers` returned to a folder of its directory, and returns that folder. No solver runs.
 * Progress counts the measurements of features, of which an instance has up to two.
 */
export async function exportRanking(
  { directory, ranking }: { readonly directory: string; readonly ranking: Ranking },
  format: ExportFormat,
  settings: RankSettings = {},
  options: BatchOptions = {},
): Promise<string> {
  const folder = join(directory, format);
  assertWritable(folder, 'directory');
  const { plan, results } = readRankingJournal(directory);
  return measureFeatures(directory, plan, jobsFor(plan, settings), options, (measurements) => {
    const scenario: Scenario = {
      name: basename(directory),
      plan,
      ranking,
      ids: ranking.instances.map(({ problem, name }) => `${problem}/${name}`),
      groups: featureGroups(plan, measurements),
      ...performancesOf(plan, results, ranking),
    };
    for (const warning of [...WRITERS[format](folder, scenario), ...caveats(scenario, format)])
      options.onWarning?.(warning);
    return folder;
  });
}

/** Features are measured on this machine, which for a Slurm ranking is one that others share. */
function jobsFor({ preferences }: Plan, { executor = preferences.executor, jobs }: RankSettings): number {
  if (executor === 'slurm') return 1;
  return jobs ?? (preferences.executor === 'slurm' ? undefined : preferences.jobs) ?? defaultJobs('local');
}

function caveats({ ranking, groups, measures, runs }: Scenario, format: ExportFormat): string[] {
  const lacking = groups.flatMap(({ name, measured }) => {
    const count = measured.filter((one) => one && one.status !== 'ok').length;
    return count > 0 ? `no ${name} features for ${counted(count, 'instance')}: ${format}/${README} says why` : [];
  });
  const unproved = ranking.instances.filter(
    ({ results }, instance) =>
      results.some(({ outcome }) => outcome === 'satisfiable') && runs[instance].every(({ status }) => status !== 'ok'),
  );
  if (unproved.length === 0) return lacking;
  const tie = `all solvers have the same ${measures[0].name} on ${counted(unproved.length, 'instance')} with solutions but no proof`;
  return [...lacking, `${tie}. To compare the solutions, export with --scoring incomplete or area.`];
}
