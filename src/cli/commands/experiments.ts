import type { MixBuilds } from '../../experiment/builds.js';
import { fuzz, fuzzLayers } from '../../experiment/fuzz.js';
import { dryResume, dryStart } from '../../experiment/run/dry-run.js';
import { resumeRun } from '../../experiment/run/resume.js';
import { startRun } from '../../experiment/run/start.js';
import type { RunOptions, RunResult } from '../../experiment/run/types.js';
import { thisMachine } from '../../processes/machine.js';
import { isRankingDirectory } from '../../ranking/index.js';
import { withReport } from '../../report/closing.js';
import { readExperimentFile } from '../../settings/file.js';
import type { Layer } from '../../settings/layer.js';
import { withPreset } from '../../settings/presets.js';
import { InputError } from '../../support/errors.js';
import { shellWord } from '../../support/words.js';
import { dryRunSummary } from '../dry-run-summary.js';
import { EXIT } from '../exit-codes.js';
import { applyFlags, type Flags } from '../flags.js';
import { catchInterrupts } from '../interruption.js';
import { RunProgress } from '../run-progress.js';
import { runSummary } from '../run-summary.js';

/** `graded` and `discriminate`. */
export function experimentCommand({ dryRun, ...flags }: Flags): Promise<void> {
  const layer = applyFlags(flags);
  const { executor, clock } = layer.settings;
  const speed = executor === 'slurm' ? undefined : thisMachine(clock).speed;
  return start(withPreset(layer, speed), dryRun);
}

export async function fuzzCommand({ dryRun, exitCode, ...flags }: Flags): Promise<void> {
  const layer = applyFlags(flags);
  if (dryRun) for (const each of fuzzLayers(layer)) await start(each, dryRun);
  else
    await watch(
      (options) => fuzz(layer, options),
      async (results) => (await Promise.all(results.map((result) => closingWords(result, exitCode)))).join('\n\n'),
    );
}

export function runCommand(file: string | undefined, { dryRun, exitCode, ...flags }: Flags): Promise<void> {
  if (file === undefined && Object.keys(flags).length === 0) {
    throw new InputError('`autoig run` needs an experiment file; see `autoig run --help`');
  }
  return start(applyFlags(flags, file === undefined ? undefined : readExperimentFile(file)), dryRun, exitCode);
}

export function resumeCommand(
  directory: string,
  { dryRun, exitCode, mixBuilds, ...flags }: Flags & MixBuilds,
): Promise<void> {
  if (isRankingDirectory(directory)) {
    throw new InputError(`this is a ranking. To continue it: autoig rank ${shellWord(directory)}`, { file: directory });
  }
  const changes = applyFlags(flags);
  return dryRun
    ? watch((options) => dryResume(directory, changes, { ...options, mixBuilds }), dryRunSummary)
    : watch(
        (options) => resumeRun(directory, changes, { ...options, mixBuilds }),
        (result) => closingWords(result, exitCode),
      );
}

function start(layer: Layer, dryRun?: boolean, exitCode?: unknown): Promise<void> {
  return dryRun
    ? watch((options) => dryStart(layer, options), dryRunSummary)
    : watch(
        (options) => startRun(layer, options),
        (result) => closingWords(result, exitCode),
      );
}

async function closingWords(result: RunResult, exitCode?: unknown): Promise<string> {
  if (exitCode && result.summary.findings) process.exitCode = EXIT.found;
  return runSummary(await withReport(result));
}

async function watch<Result>(
  run: (options: RunOptions) => Promise<Result>,
  describe: (result: Result) => string | Promise<string>,
): Promise<void> {
  const progress = new RunProgress();
  const result = await run({ signal: catchInterrupts(), onEvent: progress.onEvent }).finally(() => progress.stop());
  console.log(await describe(result));
}
