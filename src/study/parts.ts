// The runs and rankings that make up a study, in the order of Figure 1 of the AutoIG paper.
import type { SolverSetting } from '../settings/schema.js';
import type { ProblemSetting, StudySettings } from '../settings/study.js';
import { claimName } from '../support/files.js';

/** The two kinds of ranking are on the generated instances and on the real ones. */
export const STAGES = ['graded', 'generated', 'real', 'discriminating'] as const;
export type Stage = (typeof STAGES)[number];

/** Settings in which each problem has its name, each solver its label, and each pair the labels of its solvers. */
export interface StudyPlan extends StudySettings {
  readonly minTime: number;
  readonly maxTime: number;
  readonly sample: number;
  readonly seed: number;
  readonly problems: (ProblemSetting & { readonly name: string })[];
  readonly solvers: (SolverSetting & { readonly label: string })[];
}

export interface Part {
  readonly stage: Stage;
  readonly problem: string;
  /** The labels of the graded solver, of the favoured and the base solver, or of all that are ranked. */
  readonly solvers: readonly string[];
  /** From the study's directory. Problems and solvers are only ever added, so a part keeps its folder. */
  readonly folder: string;
}

export function isRanking({ stage }: Pick<Part, 'stage'>): boolean {
  return stage === 'generated' || stage === 'real';
}

/** The entries of a study's directory that are not problems. */
const RESERVED_NAMES = ['figures', 'lock', 'report.html', 'study.csv', 'study.jsonl', 'study.yaml'];

/** `real` gives the number of real instances of each problem. */
export function partsOf({ problems, solvers, pairs }: StudyPlan, real: Readonly<Record<string, number>>): Part[] {
  const labels = solvers.map(({ label }) => label);
  const solverFolders = folderNames(labels);
  const problemFolders = folderNames(
    problems.map(({ name }) => name),
    RESERVED_NAMES,
  );
  const isWanted = (one: string, other: string): boolean =>
    one !== other && (pairs?.some((pair) => pair.includes(one) && pair.includes(other)) ?? true);
  const contests = labels.flatMap((one) => labels.filter((other) => isWanted(one, other)).map((other) => [one, other]));
  const ofEachProblem: Record<Stage, (readonly [name: string, solvers: readonly string[]])[]> = {
    graded: labels.map((label) => [`graded-${solverFolders.get(label)}`, [label]]),
    generated: [['ranking-generated', labels]],
    real: [['ranking-real', labels]],
    discriminating: contests.map((pair) => [pair.map((label) => solverFolders.get(label)).join('-beats-'), pair]),
  };
  return STAGES.flatMap((stage) =>
    problems
      .filter(({ name }) => stage !== 'real' || real[name] > 0)
      .flatMap(({ name: problem }) =>
        ofEachProblem[stage].map(([name, own]) => ({
          stage,
          problem,
          solvers: own,
          folder: `${problemFolders.get(problem)}/${name}`,
        })),
      ),
  );
}

/** File systems allow 255 bytes in a name, and the folder of a pair is named after two solvers. */
const LONGEST_NAME = 40;

function folderNames(names: readonly string[], reserved: readonly string[] = []): Map<string, string> {
  const taken = new Set(reserved);
  const plain = (name: string): string =>
    (name.match(/[\p{L}\p{N}][\p{L}\p{N}._]*/gu) ?? ['unnamed']).join('-').slice(0, LONGEST_NAME);
  return new Map(names.map((name) => [name, claimName(taken, plain(name))]));
}
