// Whether the bundled models and the MiniZinc Challenge's take each other's data and prove the same optima.
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Command } from 'commander';
import { rankChallengeResults } from '../../src/ranking/index.js';
import { problemPath } from '../../src/settings/resolve.js';
import { createRunner, loadProblem, type Problem, resolveSolver, type SolverRun } from '../../src/targets/index.js';
import { LIMITS, type Ranges, sampleInstances, within } from '../problems/instances.js';

/** Each problem's folder in the Challenge, and ranges where the Challenge's model needs seconds. */
const PROBLEMS: Readonly<Record<string, { readonly folder: string; readonly small: Ranges }>> = {
  racp: { folder: 'racp', small: { nTasks: [8, 20], nResources: [1, 4], slackPercent: [0, 50] } },
  mario: { folder: 'mario', small: { nHouses: [6, 14] } },
  'lot-sizing': { folder: 'lot-sizing', small: { nPeriods: [5, 9] } },
  'carpet-cutting': { folder: 'carpet-cutting', small: { nRooms: [2, 4], nStairs: [0, 2] } },
  macc: {
    folder: 'collaborative-construction',
    small: { side: [4, 5], nRobots: [2, 3], nColumns: [2, 2], maxHeight: [2, 2], timePercent: [10, 70] },
  },
};

/** The Challenge's models are the slower ones, and run only where ours has finished. */
const PATIENCE = 4;
const OUTCOMES = ['same', 'different', 'refused', 'undecided'] as const;

type Answer = Pick<SolverRun, 'claim' | 'objective'>;

const command = new Command('challenge-models')
  .argument('<mzn-challenge>', 'a checkout of MiniZinc/mzn-challenge')
  .option('--results <file>', "a year's results.json, whose proved optima stand for the Challenge's models")
  .option('--solver <name>', 'the solver for both models', 'chuffed')
  .option('--seconds <limit>', 'the time limit for our models', Number, 5)
  .option('--generated <count>', 'generated instances for each problem', Number, 10)
  .option('--problems <names...>', 'the problems to compare', Object.keys(PROBLEMS))
  .parse();
const [checkout] = command.args;
const options = command.opts<{
  results?: string;
  solver: string;
  seconds: number;
  generated: number;
  problems: string[];
}>();

const ranking =
  options.results &&
  rankChallengeResults({ file: options.results, class: 'all', scoring: 'complete', wholeSeconds: true, seed: 1 });
const published = new Map<string, Answer>();
for (const { problem, name, results } of ranking ? ranking.instances : []) {
  const proof = results.find(({ outcome }) => outcome === 'optimal');
  if (proof) published.set(`${problem}/${name}`, { claim: 'optimal', objective: proof.objective });
}

const solver = await resolveSolver({ name: options.solver });
const runner = createRunner();
const directory = mkdtempSync(join(tmpdir(), 'challenge-models-'));

const isProof = ({ claim }: Answer): boolean => claim === 'optimal' || claim === 'unsatisfiable';

async function solve(problem: Problem, instancePath: string, seconds: number): Promise<Answer | undefined> {
  const run = await runner.solve({ solver, problem, instancePath, seed: 1, limits: { ...LIMITS, seconds } });
  if (run.stop !== 'error') return run;
  console.error(`${problem.path}: ${run.message}`);
}

async function compare(
  ours: Problem,
  theirs: Problem,
  file: string,
  known?: Answer,
): Promise<(typeof OUTCOMES)[number]> {
  const our = await solve(ours, file, options.seconds);
  if (!our) return 'refused';
  if (!isProof(our) && !known) return 'undecided';
  const their = known ?? (await solve(theirs, file, PATIENCE * options.seconds));
  if (!their) return 'refused';
  console.error(`${basename(file)}: ours ${our.claim} ${our.objective}, theirs ${their.claim} ${their.objective}`);
  const cost = ({ objective }: Answer): number =>
    objective === undefined ? Infinity : ours.sense === 'maximize' ? -objective : objective;
  if ((isProof(our) && cost(their) < cost(our)) || (isProof(their) && cost(our) < cost(their))) return 'different';
  return isProof(our) && isProof(their) ? 'same' : 'undecided';
}

/** The files of a problem over all years, each name once, from the latest year that has it. */
function challengeFiles(folder: string, extension: string): string[] {
  const folders = readdirSync(checkout)
    .sort()
    .map((year) => join(checkout, year, folder))
    .filter(existsSync);
  const files = folders.flatMap((each) => readdirSync(each).map((file) => [file, join(each, file)] as const));
  return [...new Map(files).values()].filter((file) => file.endsWith(extension));
}

console.log('| problem | data | instances | same optimum | different | refused | undecided in the time |');
console.log('|---|---|--:|--:|--:|--:|--:|');
try {
  for (const name of options.problems) {
    const { folder, small } = PROBLEMS[name];
    const ours = await loadProblem(problemPath(name));
    const theirs = await loadProblem(challengeFiles(folder, '.mzn')[0]);
    const generated = (await sampleInstances(name, within(small), options.generated)).map((text, index) => {
      const file = join(directory, `${name}-${index + 1}.dzn`);
      writeFileSync(file, text);
      return file;
    });
    for (const [source, files] of Object.entries({ Challenge: challengeFiles(folder, '.dzn'), generated })) {
      const outcomes: string[] = [];
      for (const file of files) {
        outcomes.push(await compare(ours, theirs, file, published.get(`${folder}/${basename(file, '.dzn')}`)));
      }
      const counts = OUTCOMES.map((outcome) => outcomes.filter((each) => each === outcome).length);
      console.log(`| ${[name, source, files.length, ...counts].join(' | ')} |`);
      if (outcomes.includes('different') || outcomes.includes('refused')) process.exitCode = 1;
    }
  }
} finally {
  await runner.close();
  rmSync(directory, { recursive: true });
}
