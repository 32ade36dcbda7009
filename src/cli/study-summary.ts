import { basename, join } from 'node:path';
import { sum } from 'simple-statistics';
import type { StudyResult } from '../report/study-closing.js';
import { resultsOf, resumeStudyCommand } from '../report/study-words.js';
import { formatDuration } from '../settings/units.js';
import type { CheckedProblem, DryStudy } from '../study/dry-run.js';
import type { Stage } from '../study/parts.js';
import { commandLine } from '../support/invocation.js';
import { shownPath } from '../support/paths.js';
import { counted, shellWord } from '../support/words.js';
import { columns } from './text.js';

const ENDINGS: Readonly<Record<StudyResult['ending'], string>> = {
  finished: 'no part can use more time',
  'wall-time': 'the wall time is up',
  interrupted: 'interrupted',
};

const STAGE_PARTS: Readonly<Record<Stage, string>> = {
  graded: 'graded runs',
  generated: 'rankings on generated instances',
  real: 'rankings on real instances',
  discriminating: 'discriminating runs',
};

function indented(text: string): string {
  return text.replaceAll(/^(?=.)/gm, '  ');
}

export function studySummary({ study, ending, report, figures }: StudyResult): string {
  const { directory, parts, seconds } = study;
  const count = (status: string): number => parts.filter((part) => part.status === status).length;
  const unstarted = parts.filter(({ status, exists }) => status === 'open' && !exists).length;
  const states = [
    count('finished') > 0 && `${count('finished')} finished`,
    count('open') > unstarted && `${count('open') - unstarted} could use more time`,
    unstarted > 0 && `${unstarted} did not start`,
    count('failed') > 0 && `${count('failed')} failed`,
    count('skipped') > 0 && `${count('skipped')} skipped`,
  ];
  const goOn = commandLine(resumeStudyCommand(study), shownPath);
  const where = [
    ['report', shownPath(report)],
    ['figures', shownPath(figures)],
    ['parts', shownPath(join(directory, 'study.csv'))],
    ...(ending !== 'finished' ? [['to go on', goOn]] : count('failed') > 0 ? [['to try again', goOn]] : []),
  ];
  return [
    `${counted(parts.length, 'part')} in ${formatDuration(seconds)}; ${ENDINGS[ending]}. Of those, ${states.filter(Boolean).join(', ')}.`,
    ...resultsOf(study).map(({ problem, rows }) => {
      const lines = rows.map(([heading, results]) => [heading, results.join(', ')]);
      return `${problem}\n${indented(columns(lines))}`;
    }),
    indented(columns(where)),
  ].join('\n\n');
}

export function dryStudySummary({ plan, solvers, problems, stages, jobs, secondsLeft }: DryStudy): string {
  const { minTime, maxTime, count, budget } = plan;
  const worst = sum(stages.map(({ worstCpuSeconds }) => worstCpuSeconds));
  const stops = [count && counted(count, 'instance'), budget && counted(budget, 'evaluation')].filter(Boolean);
  const sbatch = problems.find((problem) => problem.sbatch)?.sbatch;
  const facts = [
    ...solvers.map(({ label, version, build }) => ['solver', `${label} [${version}, ${build}]`]),
    ...problems.map((problem) => ['problem', problemInWords(problem)]),
    ['band', `${formatDuration(minTime)} to ${formatDuration(maxTime)}; a run ends at ${stops.join(' or ')}`],
    [
      'cost',
      secondsLeft === undefined
        ? `no limit on time. If every solver run reached its limit, they would take ${formatDuration(worst)} of CPU time, or ${formatDuration(worst / jobs)} with ${counted(jobs, 'job')}`
        : `at most ${formatDuration(secondsLeft)} with ${counted(jobs, 'job')}, which is ${formatDuration(jobs * secondsLeft)} of CPU time`,
    ],
    ...(sbatch ? [['submits', sbatch.map(shellWord).join(' ')]] : []),
  ];
  const table = stages.map(({ stage, parts, wallSeconds, worstCpuSeconds }) => {
    const seconds = wallSeconds ?? worstCpuSeconds;
    return [STAGE_PARTS[stage], String(parts), formatDuration(seconds / parts), formatDuration(seconds)];
  });
  const unit = secondsLeft === undefined ? 'worst CPU time' : 'wall time';
  const failed = problems.filter(({ error }) => error).length;
  const verdict =
    failed === 0
      ? 'The study is ready to run.'
      : `${failed} of ${counted(problems.length, 'problem')} cannot be studied.`;
  return [
    `${verdict} Nothing was written or submitted.\n${indented(columns(facts))}`,
    indented(columns([['stage', 'parts', `${unit} of each`, 'of all'], ...table])),
  ].join('\n\n');
}

function problemInWords({ name, source, real, error }: CheckedProblem): string {
  if (!source) return `${name} fails: ${error}`;
  const { problem = '', generator, from } = source;
  const origin = from ? 'varying its data' : generator ? `with the generator ${basename(generator)}` : 'bundled';
  const model = origin === 'bundled' ? '' : `${shownPath(problem)}, `;
  return `${name}: ${model}${origin}; ${real > 0 ? counted(real, 'real instance') : 'no real instances'}`;
}
