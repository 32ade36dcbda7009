import { existsSync } from 'node:fs';
import type { MixBuilds } from '../../experiment/builds.js';
import { withStudyReport } from '../../report/study-closing.js';
import { checkStudy, mergeStudies, readStudyFile, type StudyLayer } from '../../settings/study.js';
import { dryResumeStudy, dryStudy } from '../../study/dry-run.js';
import { resumeStudy, startStudy } from '../../study/run.js';
import type { StudyOptions } from '../../study/turns.js';
import { InputError } from '../../support/errors.js';
import { isFolder } from '../../support/files.js';
import { EXIT } from '../exit-codes.js';
import { catchInterrupts } from '../interruption.js';
import { solverList } from '../solver-list.js';
import { StudyProgress } from '../study-progress.js';
import { dryStudySummary, studySummary } from '../study-summary.js';

interface StudyFlags extends MixBuilds {
  readonly problems?: string;
  readonly solvers?: string;
  readonly pair?: false | readonly string[];
  readonly dryRun?: boolean;
  /** The rest are keys of a study. */
  readonly [key: string]: unknown;
}

export async function studyCommand(input: string | undefined, { dryRun, mixBuilds, ...flags }: StudyFlags) {
  const given = layerOf(flags);
  const study = input !== undefined && isFolder(input) ? input : undefined;
  if (study !== undefined && given.settings.out !== undefined)
    throw new InputError('a study goes on where it is, so it takes no --out', { file: study });
  const layer = input === undefined || study !== undefined ? given : mergeStudies(readStudyFile(input), given);

  const progress = new StudyProgress();
  const options: StudyOptions = { signal: catchInterrupts(), onEvent: progress.onEvent, mixBuilds };
  if (dryRun) {
    console.log(dryStudySummary(await (study ? dryResumeStudy(study, layer, options) : dryStudy(layer, options))));
    return;
  }
  const running = study ? resumeStudy(study, layer, options) : startStudy(layer, options);
  const result = await withStudyReport(await running.finally(() => progress.stop()));
  console.log(studySummary(result));
  const { parts } = result.study;
  const hasOnlyFailures = parts.every(({ status }) => status === 'failed' || status === 'skipped');
  if (hasOnlyFailures) process.exitCode = EXIT.failed;
}

function layerOf({ problems, solvers, pair, ...keys }: StudyFlags): StudyLayer {
  const directory = process.cwd();
  const lists = {
    problems: problems === undefined ? undefined : commaList(problems),
    solvers: solvers === undefined ? undefined : solverList(solvers, directory),
    pairs: pair === false ? [] : pair?.map(commaList),
  };
  return checkStudy({ ...keys, ...lists }, { directory });
}

/** The path of a file may hold a comma. */
function commaList(text: string): string[] {
  return existsSync(text) ? [text] : text.split(',').filter((word) => word.trim() !== '');
}
