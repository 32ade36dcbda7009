import { join } from 'node:path';
import { isStable, lowerIsBetter, type Scoring } from '../../evaluation/index.js';
import { LEAST_RESAMPLED_INSTANCES } from '../../evaluation/standings.js';
import {
  type ChallengeClass,
  type ExportFormat,
  exportRanking,
  type Ranking,
  type RankSettings,
  rankChallengeResults,
  rankSolvers,
  writeRanking,
} from '../../ranking/index.js';
import { writeReport } from '../../report/index.js';
import { DEFAULTS } from '../../settings/resolve.js';
import { formatDuration } from '../../settings/units.js';
import { assertVacant, createDirectory } from '../../store/index.js';
import { InputError } from '../../support/errors.js';
import { commandLine } from '../../support/invocation.js';
import { shownPath } from '../../support/paths.js';
import { counted } from '../../support/words.js';
import { batchSettings, withBatchProgress } from '../batch.js';
import { catchInterrupts } from '../interruption.js';
import { solverList } from '../solver-list.js';
import { columns } from '../text.js';

const SHOWN_FAULTS = 5;
const NAMED_PAIRS = 3;

const EXPORTED: Readonly<Record<ExportFormat, string>> = {
  aslib: 'The ASlib scenario is',
  isa: 'The metadata.csv for instance space analysis is',
};

interface RankFlags {
  readonly solvers?: string;
  readonly sample?: number;
  readonly scoring?: Scoring;
  readonly wholeSeconds?: boolean;
  readonly config?: string;
  readonly results?: string;
  readonly class?: ChallengeClass;
  readonly export?: ExportFormat;
  readonly json?: boolean;
  /** The rest are experiment keys. */
  readonly [key: string]: unknown;
}

interface Ranked {
  readonly ranking: Ranking;
  readonly directory?: string;
}

export async function rankCommand(inputs: readonly string[], flags: RankFlags): Promise<void> {
  const { solvers, sample, scoring, wholeSeconds, results, class: entrants, export: format, json, ...keys } = flags;
  const settings: RankSettings = {
    ...batchSettings(keys),
    solvers: solvers === undefined ? undefined : solverList(solvers, process.cwd()),
    sample,
    scoring,
    wholeSeconds,
  };
  if (results === undefined) {
    if (entrants) throw new InputError('--class needs --results');
    if (inputs.length === 0) throw new InputError('give runs, data files or --results; see `autoig rank --help`');
  } else if (inputs.length > 0) throw new InputError('--results runs nothing, so it takes no runs or data files');

  if (results !== undefined) return show(await score(results, entrants ?? 'free', settings), json);
  const signal = catchInterrupts();
  const ranked = await run(inputs, settings, signal);
  show(ranked, json);
  if (format === undefined) return;
  const line = `${EXPORTED[format]} in ${shownPath(await runExport(ranked, format, settings, signal))}`;
  if (json) console.error(line);
  else console.log(line);
}

function show(outcome: Ranked, json = false): void {
  console.log(json ? JSON.stringify(outcome.ranking, null, 2) : rankingText(outcome));
}

async function score(file: string, entrants: ChallengeClass, settings: RankSettings): Promise<Ranked> {
  const { scoring = 'complete', wholeSeconds = false, seed = DEFAULTS.seed, out } = settings;
  if (out !== undefined) assertVacant(out);
  const ranking = rankChallengeResults({ file, class: entrants, scoring, wholeSeconds, seed });
  if (out === undefined) return { ranking };
  createDirectory(out, (folder) => writeRanking(folder, ranking));
  await writeReport([out]);
  return { ranking, directory: out };
}

function run(inputs: readonly string[], settings: RankSettings, signal: AbortSignal): Promise<Required<Ranked>> {
  return withBatchProgress(
    { tasks: 'solver runs', opening: ({ directory }) => `Ranking in ${shownPath(directory)}`, goingOn },
    signal,
    async (options) => {
      const ranked = await rankSolvers(inputs, settings, options);
      await writeReport([ranked.directory]);
      return ranked;
    },
  );
}

function runExport(
  ranked: Required<Ranked>,
  format: ExportFormat,
  settings: RankSettings,
  signal: AbortSignal,
): Promise<string> {
  const { scoring, wholeSeconds } = ranked.ranking;
  const flags = ['--scoring', scoring, ...(wholeSeconds ? ['--whole-seconds'] : []), '--export', format];
  return withBatchProgress(
    { tasks: 'measurements of features', goingOn: (directory) => goingOn(directory, ...flags) },
    signal,
    (options) => exportRanking(ranked, format, settings, options),
  );
}

function goingOn(directory: string, ...flags: string[]): string {
  return `To go on: ${commandLine(['rank', directory, ...flags], shownPath)}`;
}

function rankingText({ ranking, directory }: Ranked): string {
  const { scoring, standings, instances, faults } = ranking;
  const heading = [
    `${scoring} score${lowerIsBetter(scoring) ? ' (lower is better)' : ''}`,
    counted(instances.length, 'instance'),
    `limit ${formatDuration(ranking.limitSeconds)}`,
    ...(ranking.wholeSeconds && scoring !== 'area' ? ['whole seconds'] : []),
  ];
  const table = columns([
    ['rank', 'solver', 'score', '95% interval', 'ahead of next', 'solved', 'proved'],
    ...standings.map(({ rank, solver, score: points, interval, aheadOfNext, solved, proved }) => [
      String(rank),
      solver,
      points.toFixed(2),
      interval.map((end) => end.toFixed(2)).join(' to '),
      aheadOfNext === undefined ? '' : `${Math.floor(100 * aheadOfNext)}%`,
      String(solved),
      String(proved),
    ]),
  ]);
  const parts = [heading.join(', '), table, stability(ranking)];
  if (directory === undefined) return parts.join('\n\n');
  for (const { label, mixed } of ranking.solvers)
    if (mixed) parts.push(`The results of ${label} come from several builds.`);
  if (faults.length > 0) {
    const lines = faults
      .slice(0, SHOWN_FAULTS)
      .map(({ solver, instance, reason }) => `  ${solver} on ${instance}: ${reason.split('\n')[0]}`);
    const where = shownPath(join(directory, 'faults'));
    parts.push([`Faults, which count as unsolved: ${faults.length}, in ${where}`, ...lines].join('\n'));
  }
  return [...parts, `Saved in ${shownPath(directory)}`].join('\n\n');
}

function stability({ standings, instances }: Ranking): string {
  if (standings.every(({ solved }) => solved === 0)) return 'No solver solved any instance, so there is no order.';
  if (instances.length < LEAST_RESAMPLED_INSTANCES)
    return 'These are too few instances to say whether the order is stable.';
  const unsettled = standings.flatMap((standing, place) =>
    isStable(standing) ? [] : [`${standing.solver} and ${standings[place + 1].solver}`],
  );
  if (unsettled.length === 0) return 'The order is stable: each lead holds in at least 95% of the resamples.';
  if (unsettled.length > NAMED_PAIRS) {
    return `The order is not stable: ${unsettled.length} of the leads hold in fewer than 95% of the resamples.`;
  }
  return `The order is not stable between ${unsettled.join('; ')}.`;
}
