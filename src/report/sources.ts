// What a report is about: the studies, runs, rankings and verifications in some directories, and their names.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { inRoles } from '../evaluation/index.js';
import { isRankingDirectory, type Ranking, readRanking } from '../ranking/index.js';
import { hasJournal, type Plan, readRankingJournal } from '../ranking/records.js';
import { problemName, type Run, readRun, withoutLostInstances } from '../store/index.js';
import { isRunOfEachProblem, isStudyDirectory, runsIn } from '../store/run.js';
import { readStudy, type Study } from '../study/read.js';
import { InputError } from '../support/errors.js';
import { commonFolder } from '../support/files.js';
import { portablePath } from '../support/paths.js';
import {
  isVerificationDirectory,
  readVerification,
  type Verification,
  verificationsIn,
} from '../verification/index.js';

interface Named {
  /** Unique in one report. */
  readonly name: string;
  readonly directory: string;
}

export interface NamedRun extends Run, Named {
  /** The label under which figures group it. */
  readonly problem: string;
  /** The labels of its solvers, without a referee. The graded, the favoured or the first one leads. */
  readonly contestants: readonly string[];
  /** Unique among the runs of its problem. */
  readonly shortName: string;
}

/** The `problem` of each of its instances is the label under which figures group that instance. */
export interface NamedRanking extends Ranking, Named {
  /** The Challenge's own results have none. */
  readonly plan?: Plan;
}

export type NamedVerification = Verification & Named;

export type NamedStudy = Study & Named;

export interface Sources {
  /** Their parts are among the runs and the rankings. */
  readonly studies: readonly NamedStudy[];
  readonly runs: readonly NamedRun[];
  /** Each is one of the runs, or the runs of a directory that has one for each problem. */
  readonly comparisons: readonly (Named & { readonly runs: readonly NamedRun[] })[];
  readonly rankings: readonly NamedRanking[];
  /** Those that were asked for, and those inside the runs. */
  readonly verifications: readonly NamedVerification[];
}

/** A directory to report on. */
interface Source {
  readonly directory: string;
  /** The label of the problem of all that it holds. By default a problem is named after the file of its model. */
  readonly problem?: string;
}

export function readSources(paths: readonly string[]): Sources {
  const directories = [...new Set(paths.map((path) => resolve(path)))];
  const missing = directories.find((directory) => !existsSync(directory));
  if (missing) throw new InputError('no such run or ranking', { file: missing });
  const studies = namedByFolder(directories.filter(isStudyDirectory).map(readStudy));
  const parts = studies.flatMap((study) => study.parts.filter(({ exists }) => exists));
  const others = directories.filter((path) => ![...studies, ...parts].some(({ directory }) => directory === path));
  const sources = [
    ...parts.map(({ directory, problem }) => ({ directory, problem })),
    ...others.map((directory) => ({ directory })),
  ];
  return { studies, ...sourcesOf(sources) };
}

function sourcesOf(sources: readonly Source[]): Omit<Sources, 'studies'> {
  const labelOf = problemLabels();
  const directories = sources.map(({ directory }) => directory);
  const ranked = sources.filter(({ directory }) => isRankingDirectory(directory));
  const groups = sources
    .filter((source) => !ranked.includes(source) && !isVerificationDirectory(source.directory))
    .map(({ directory, problem }) => ({
      directory,
      runs: (isRunOfEachProblem(directory) ? runsIn(directory) : [directory]).map((folder) => {
        const run = withoutLostInstances(readRun(folder));
        const { experiment, models } = run.header;
        return { ...run, problem: problem ?? labelOf(problemName(experiment), models[experiment.problem]) };
      }),
    }));
  const runs = namedRuns(groups.flatMap((group) => group.runs));
  const inRuns = runs.flatMap(({ directory }) => verificationsIn(directory));
  const verifications = new Set([...directories.filter(isVerificationDirectory), ...inRuns]);
  return {
    runs,
    comparisons: namedByFolder(groups.filter(({ runs: [first] }) => first.header.experiment.goal === 'compared')).map(
      (group) => ({ ...group, runs: runs.filter((run) => group.runs.some((own) => own.directory === run.directory)) }),
    ),
    verifications: [...verifications].map((directory) => {
      const verification = readVerification(directory);
      return { ...verification, directory, name: `${basename(directory)} of ${verification.source}` };
    }),
    rankings: namedByFolder(ranked).map((source) => labelledRanking(source, labelOf)),
  };
}

/** The study of which a run or a ranking is a part, if that study is in the report. */
export function studyOf({ directory }: Named, { studies }: Sources): NamedStudy | undefined {
  return studies.find(({ parts }) => parts.some((part) => part.directory === directory));
}

type LabelOf = (name: string, modelHash?: string) => string;

/** Different models whose files have the same name are labelled `model`, `model (2)` and so on. */
function problemLabels(): LabelOf {
  const hashes = new Map<string, string[]>();
  return (name, hash) => {
    if (hash === undefined) return name;
    const known = [...new Set([...(hashes.get(name) ?? []), hash])];
    hashes.set(name, known);
    return known[0] === hash ? name : `${name} (${known.indexOf(hash) + 1})`;
  };
}

function labelledRanking({ directory, name, problem: given }: Source & Named, labelOf: LabelOf): NamedRanking {
  const ranking = readRanking(directory);
  const plan = hasJournal(directory) ? readRankingJournal(directory).plan : undefined;
  const labels = new Map(
    plan?.problems.map(({ name: own, path }) => [own, labelOf(problemName({ problem: path }), plan.files[path])]),
  );
  const instances = ranking.instances.map((one) => ({
    ...one,
    problem: given ?? labels.get(one.problem) ?? one.problem,
  }));
  return { ...ranking, instances, plan, directory, name };
}

function namedRuns(runs: readonly (Run & { readonly problem: string })[]): NamedRun[] {
  const described = runs.map((run) => {
    const { experiment, solvers } = run.header;
    const contestants = inRoles(experiment.goal, solvers).map(({ label }) => label);
    const [first, ...others] = contestants;
    const contest =
      others.length > 0 ? `${first} ${experiment.goal === 'compared' ? 'against' : '>'} ${others.join(', ')}` : first;
    return { ...run, contestants, contest };
  });
  return described.map(({ contest, ...run }, index) => {
    const isShared = described.filter((other) => other.problem === run.problem && other.contest === contest).length > 1;
    const number = isShared ? `${index + 1}. ` : '';
    return { ...run, name: `${number}${run.problem}, ${contest}`, shortName: `${number}${contest}` };
  });
}

/** Names each after its folder. If two folders have the same name, all get their paths from the folder above them all. */
function namedByFolder<Item extends Source>(items: readonly Item[]): (Item & Named)[] {
  const directories = items.map(({ directory }) => directory);
  const areDistinct = new Set(directories.map((directory) => basename(directory))).size === items.length;
  return items.map((item) => ({
    ...item,
    name: areDistinct ? basename(item.directory) : portablePath(item.directory, commonFolder(directories)),
  }));
}
