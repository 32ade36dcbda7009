import { resumeRun } from '../../experiment/run/resume.js';
import { startRun } from '../../experiment/run/start.js';
import type { RunOptions, RunResult } from '../../experiment/run/types.js';
import { thisMachine } from '../../processes/machine.js';
import { isRankingDirectory } from '../../ranking/index.js';
import { withReport } from '../../report/closing.js';
import { readExperimentFile } from '../../settings/file.js';
import { withPreset } from '../../settings/presets.js';
import { InputError } from '../../support/errors.js';
import { shellWord } from '../../support/words.js';
import { applyFlags, type Flags } from '../flags.js';
import { catchInterrupts } from '../interruption.js';
import { RunProgress } from '../run-progress.js';
import { runSummary } from '../run-summary.js';

/** `graded` and `discriminate`. */
export function experimentCommand(flags: Flags): Promise<void> {
  const layer = applyFlags(flags);
  const { executor, clock } = layer.settings;
  const speed = executor === 'slurm' ? undefined : thisMachine(clock).speed;
  return watch((options) => startRun(withPreset(layer, speed), options));
}

export function runCommand(file: string | undefined, flags: Flags): Promise<void> {
  if (file === undefined && Object.keys(flags).length === 0) {
    throw new InputError('`autoig run` needs an experiment file; see `autoig run --help`');
  }
  return watch((options) =>
    startRun(applyFlags(flags, file === undefined ? undefined : readExperimentFile(file)), options),
  );
}

export function resumeCommand(directory: string, flags: Flags): Promise<void> {
  if (isRankingDirectory(directory)) {
    throw new InputError(`this is a ranking. To continue it: autoig rank ${shellWord(directory)}`, { file: directory });
  }
  return watch((options) => resumeRun(directory, applyFlags(flags), options));
}

async function watch(run: (options: RunOptions) => Promise<RunResult>): Promise<void> {
  const progress = new RunProgress();
  const result = await run({ signal: catchInterrupts(), onEvent: progress.onEvent }).finally(() => progress.stop());
  console.log(runSummary(await withReport(result)));
}
