// The results of a study in words, for the terminal and for the report.
import { groupBy } from '../instance/numbers.js';
import { readRanking } from '../ranking/index.js';
import { formatDuration } from '../settings/units.js';
import { isRanking, type Stage } from '../study/parts.js';
import type { PartSummary, Study } from '../study/read.js';
import type { Invocation } from '../support/invocation.js';
import { counted } from '../support/words.js';

const STAGE_NAMES: Readonly<Record<Stage, string>> = {
  graded: 'graded instances',
  generated: 'scores, generated',
  real: 'scores, real',
  discriminating: 'discriminating',
};

/** How far a part has come, and why it goes no further. */
export function partInWords(part: PartSummary): string {
  const { status, reason, exists, instances, evaluations, seconds } = part;
  if (status === 'failed' || status === 'skipped') return `${status}: ${reason}`;
  if (!exists) return 'not started';
  const done = isRanking(part)
    ? `${counted(evaluations, 'solver run')} on ${counted(instances, 'instance')}`
    : `${counted(instances, 'instance')} from ${counted(evaluations, 'evaluation')}`;
  return `${done} in ${formatDuration(seconds)}${reason ? `; ${reason}` : ''}`;
}

/** A study whose time is up is offered as much again. */
export function resumeStudyCommand({ directory, settings, seconds, isOutOfTime }: Study): Invocation {
  return ['resume', directory, ...(isOutOfTime ? ['--wall-time', formatDuration(settings.wallTime ?? seconds)] : [])];
}

export interface ProblemResults {
  readonly problem: string;
  /** The heading of each stage that has something to show, and its results. */
  readonly rows: readonly (readonly [heading: string, results: readonly string[]])[];
}

export function resultsOf({ parts }: Study): ProblemResults[] {
  return [...groupBy(parts, ({ problem }) => problem)].map(([problem, own]) => {
    const results = [...groupBy(own, ({ stage }) => stage)].map(
      ([stage, each]) => [STAGE_NAMES[stage], stageResult(each)] as const,
    );
    const failures = groupBy(
      own.filter(({ status }) => status === 'failed'),
      ({ reason }) => reason,
    );
    const failed = [...failures].map(
      ([reason, each]) =>
        ['failed', [`${each.map(({ folder }) => folder.split('/')[1]).join(', ')}: ${reason}`]] as const,
    );
    const hasRun = own.some(({ exists }) => exists);
    return { problem, rows: [...(hasRun || failed.length === 0 ? results : []), ...failed] };
  });
}

function stageResult(parts: readonly PartSummary[]): string[] {
  const [first] = parts;
  if (parts.some(({ exists, status }) => exists || status !== first.status)) return parts.flatMap(resultOf);
  return [first.status === 'failed' ? 'failed' : partInWords(first)];
}

function resultOf(part: PartSummary): string[] {
  const { status, exists, instances, solvers, directory } = part;
  if (!isRanking(part)) {
    const result = exists ? instances : status === 'open' ? 'not started' : status;
    return [`${solvers.join(' > ')} ${exists ? result : `(${result})`}`];
  }
  const ranking = readRanking(directory);
  const unfinished = ranking.unfinished ? `, ${ranking.unfinished} more unfinished` : '';
  const scores = ranking.standings.map(({ solver, score }) => `${solver} ${score.toFixed(2)}`);
  const size = `${counted(ranking.instances.length, 'instance')}${unfinished}`;
  return ranking.instances.length > 0 ? [...scores, `on ${size}`] : [size];
}
