import type { MixBuilds } from '../../experiment/builds.js';
import { layersOf, type Runs, resumeRuns, startRuns } from '../../experiment/each-problem.js';
import { dryResume, dryStart } from '../../experiment/run/dry-run.js';
import type { RunOptions } from '../../experiment/run/types.js';
import { thisMachine } from '../../processes/machine.js';
import { isRankingDirectory } from '../../ranking/index.js';
import { withComparison, withReport } from '../../report/closing.js';
import { readExperimentFile } from '../../settings/file.js';
import type { Layer } from '../../settings/layer.js';
import { withPreset } from '../../settings/presets.js';
import { isStudyDirectory } from '../../store/run.js';
import { InputError } from '../../support/errors.js';
import { shellWord } from '../../support/words.js';
import { comparisonSummary } from '../comparison-summary.js';
import { dryRunSummary } from '../dry-run-summary.js';
import { EXIT } from '../exit-codes.js';
import { applyFlags, type Flags } from '../flags.js';
import { catchInterrupts } from '../interruption.js';
import { RunProgress } from '../run-progress.js';
import { runSummary } from '../run-summary.js';
import { solverWithFlags } from '../solver-list.js';

/** `graded` and `discriminate`. */
export function experimentCommand({ dryRun, ...flags }: Flags): Promise<void> {
  const layer = applyFlags(flags);
  const { executor, clock } = layer.settings;
  const speed = executor === 'slurm' ? undefined : thisMachine(clock).speed;
  return start(withPreset(layer, speed), dryRun);
}

export function fuzzCommand({ dryRun, exitCode, ...flags }: Flags): Promise<void> {
  return start(applyFlags({ ...flags, goal: 'faulty' }), dryRun, exitCode);
}

export function compareCommand(one: string, other: string | undefined, { dryRun, exitCode, ...flags }: Flags) {
  if (other === undefined && flags.against === undefined)
    throw new InputError('name a second solver to compare it with, or a second model (--against)');
  const [first, second] = [one, other].map((text) =>
    text === undefined ? text : solverWithFlags(text, process.cwd()),
  );
  return start(applyFlags({ ...flags, goal: 'compared', first, second }), dryRun, exitCode);
}

export function runCommand(file: string | undefined, { dryRun, exitCode, ...flags }: Flags): Promise<void> {
  if (file === undefined && Object.keys(flags).length === 0) {
    throw new InputError('`autoig run` needs an experiment file; see `autoig run --help`');
  }
  return start(applyFlags(flags, file === undefined ? undefined : readExperimentFile(file)), dryRun, exitCode);
}

export async function resumeCommand(
  directory: string,
  { dryRun, exitCode, mixBuilds, ...flags }: Flags & MixBuilds,
): Promise<void> {
  if (isRankingDirectory(directory)) {
    throw new InputError(`this is a ranking. To continue it: autoig rank ${shellWord(directory)}`, { file: directory });
  }
  if (isStudyDirectory(directory)) {
    const stray = exitCode ? '--exit-code' : flags.cpuTime ? '--cpu-time' : flags.stopEarly && '--stop-early';
    if (stray) throw new InputError(`this is a study, which takes no ${stray}`, { file: directory });
    return (await import('./study.js')).studyCommand(directory, { ...flags, dryRun, mixBuilds });
  }
  const changes = applyFlags(flags);
  return dryRun
    ? watch((options) => dryResume(directory, changes, { ...options, mixBuilds }), dryRunSummary)
    : watch(
        (options) => resumeRuns(directory, changes, { ...options, mixBuilds }),
        (runs) => closingWords(runs, exitCode),
      );
}

async function start(layer: Layer, dryRun?: boolean, exitCode?: unknown): Promise<void> {
  if (dryRun) for (const each of layersOf(layer)) await watch((options) => dryStart(each, options), dryRunSummary);
  else
    await watch(
      (options) => startRuns(layer, options),
      (runs) => closingWords(runs, exitCode),
    );
}

async function closingWords(runs: Runs, exitCode?: unknown): Promise<string> {
  const { results } = runs;
  if (results[0].run.header.experiment.goal === 'compared') {
    const result = await withComparison(runs);
    const { verdict } = result.comparison;
    if (exitCode && verdict !== 'level' && verdict !== 'second-faster') process.exitCode = EXIT.found;
    return comparisonSummary(result);
  }
  if (exitCode && results.some(({ summary }) => summary.findings)) process.exitCode = EXIT.found;
  return (await Promise.all(results.map(withReport))).map(runSummary).join('\n\n');
}

async function watch<Result>(
  run: (options: RunOptions) => Promise<Result>,
  describe: (result: Result) => string | Promise<string>,
): Promise<void> {
  const progress = new RunProgress();
  const result = await run({ signal: catchInterrupts(), onEvent: progress.onEvent }).finally(() => progress.stop());
  console.log(await describe(result));
}
