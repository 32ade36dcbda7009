import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { inRoles } from '../evaluation/index.js';
import { isRankingDirectory, type Ranking, readRanking } from '../ranking/index.js';
import { problemName, type Run, readRun, withoutLostInstances } from '../store/index.js';
import { isRunOfEachProblem, runsIn } from '../store/run.js';
import { InputError } from '../support/errors.js';
import {
  isVerificationDirectory,
  readVerification,
  type Verification,
  verificationsIn,
} from '../verification/index.js';

export interface NamedRun extends Run {
  /** Unique in one report. */
  readonly name: string;
}

interface Named {
  readonly name: string;
  readonly directory: string;
}

export type NamedRanking = Ranking & Named;
export type NamedVerification = Verification & Named;

export interface Sources {
  readonly runs: readonly NamedRun[];
  /** Each is one of the runs, or the runs of a directory that has one for each problem. */
  readonly comparisons: readonly { readonly directory: string; readonly runs: readonly Run[] }[];
  readonly rankings: readonly NamedRanking[];
  /** Those that were asked for, and those inside the runs. */
  readonly verifications: readonly NamedVerification[];
}

export function readSources(paths: readonly string[]): Sources {
  const directories = [...new Set(paths.map((path) => resolve(path)))];
  const missing = directories.find((directory) => !existsSync(directory));
  if (missing) throw new InputError('no such run or ranking', { file: missing });
  const rankings = directories.filter(isRankingDirectory);
  const groups = directories
    .filter((directory) => !rankings.includes(directory) && !isVerificationDirectory(directory))
    .map((directory) => {
      const folders = isRunOfEachProblem(directory) ? runsIn(directory) : [directory];
      return { directory, runs: folders.map((folder) => withoutLostInstances(readRun(folder))) };
    });
  const runs = groups.flatMap((group) => group.runs);
  const inRuns = runs.flatMap(({ directory }) => verificationsIn(directory));
  const verifications = new Set([...directories.filter(isVerificationDirectory), ...inRuns]);
  return {
    runs: named(runs),
    comparisons: groups.filter(({ runs: [first] }) => first.header.experiment.goal === 'compared'),
    verifications: [...verifications].map((directory) => {
      const verification = readVerification(directory);
      return { ...verification, directory, name: `${basename(directory)} of ${verification.source}` };
    }),
    rankings: rankings.map((directory) => ({ ...readRanking(directory), directory, name: basename(directory) })),
  };
}

function named(runs: readonly Run[]): NamedRun[] {
  const names = runs.map(({ header: { experiment, solvers } }) => {
    const [first, ...others] = inRoles(experiment.goal, solvers).map(({ label }) => label);
    const contestants =
      others.length > 0 ? `${first} ${experiment.goal === 'compared' ? 'against' : '>'} ${others.join(', ')}` : first;
    return `${problemName(experiment)}, ${contestants}`;
  });
  return runs.map((run, index) => {
    const shared = names.indexOf(names[index]) !== names.lastIndexOf(names[index]);
    return { ...run, name: shared ? `${index + 1}. ${names[index]}` : names[index] };
  });
}
