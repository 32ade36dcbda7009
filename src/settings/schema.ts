import { parseArgsStringToArgv } from 'string-argv';
import { z } from 'zod';
import { GAP_KINDS, GOAL_KINDS } from '../evaluation/index.js';
import { CLOCKS } from '../processes/clock.js';
import { COVERAGES, STRATEGIES } from '../racing/tuner.js';
import { SPAN, spanOf } from '../support/words.js';
import { commandSchema } from '../targets/commands.js';
import type { WithBaseKeys } from './base-list.js';
import { cpuDuration, duration, memory, percentage, positiveDuration } from './units.js';

/** More steps than this would lie closer together than two timings of one run do, even in a wide band. */
export const MOST_LADDER_STEPS = 200;

const whole = z.int({ error: 'expected a whole number' });
const positive = whole.min(1, 'must be at least 1');
const name = z.string().trim().min(1, 'must not be empty');
const names = z.union([name.transform((only) => [only]), z.array(name).min(1, 'is empty')], {
  error: 'expected a name, or a list of them',
});
const scalar = z.union([z.number(), z.boolean(), z.string()]);
const words = z.union(
  [
    z.string().transform((line) => parseArgsStringToArgv(line)),
    z.array(z.union([z.string(), z.number()]).transform(String)),
  ],
  { error: 'expected a list of words, or one string of them' },
);

const onOrOff = z.union(
  [z.enum(['on', 'off']), z.boolean().transform((on) => (on ? ('on' as const) : ('off' as const)))],
  { error: 'expected on or off' },
);

const solverDetails = z.strictObject({
  name: name.describe('A name from `autoig solvers`, or the path of an .msc, .mpc or solver file.'),
  flags: words.optional().describe('Passed to the solver: a list of words, or one string of them.'),
  label: name.optional().describe('Its name in results.'),
  incomplete: z.boolean().optional().describe('The solver cannot prove optimality, so an oracle does.'),
  freeSearch: z.boolean().optional().describe("False follows the model's search annotation."),
});

export type SolverSetting = z.output<typeof solverDetails>;

const solverName = name.transform((only): SolverSetting => ({ name: only }));
const solver = z.union([solverName, solverDetails], {
  error: 'expected a solver name, or a mapping with name and flags',
});
const solvers = z.union([solverName, solverDetails, z.array(solver).min(1, 'is empty')], {
  error: 'expected a solver name, a mapping with name and flags, or a list of those',
});

const span = z
  .string()
  .regex(SPAN, 'expected [lowest, highest] or lowest..highest')
  .transform((text) => spanOf(text) as [number, number]);

const range = z
  .union([z.tuple([z.number(), z.number()]), span], { error: 'expected [lowest, highest] or lowest..highest' })
  .refine(([low, high]) => low <= high, 'is empty: the lowest value comes first');

const parameterDetails = z
  .strictObject({
    range: range.optional(),
    log: z.boolean().optional(),
    values: z.array(scalar).min(1, 'is empty').optional(),
  })
  .refine(({ range, values }) => !(range && values), 'takes range or values, not both');

const parameter = z.union([scalar, parameterDetails], {
  error: 'expected a value, { range: [lowest, highest] } or { values: [...] }',
});

const slurm = z.strictObject({
  partition: name.optional(),
  account: name.optional(),
  options: words.optional().describe('Further arguments for sbatch.'),
  pollTime: positiveDuration.optional().describe('The least time between two squeue calls. The default is a minute.'),
  resultTime: positiveDuration.optional().describe('How long the file system gets to show the result of a job.'),
  retries: whole.min(0).optional().describe('How often a lost job is submitted again.'),
});

/** An experiment file. Every key is optional here, because flags and defaults may supply it. */
export const experimentSchema = z
  .strictObject({
    goal: z.enum(GOAL_KINDS).describe('Follows from the solvers when left out.'),
    problem: name.describe('A bundled problem, an .mzn or .essence file, or an .mzp project.'),
    generator: name.describe('An .essence or .mzn file. A bundled problem brings its own.'),
    from: names.describe('Data files, or folders of them, to vary in place of a generator.'),
    data: names.describe('Files of data that all instances share. It is never varied.'),
    keep: names.describe('Sizes and data that stay as they are in the samples.'),
    rules: name.describe('A file of constraints on the data, which every variation of the samples obeys.'),
    check: commandSchema.describe('Without a problem: the command that judges the solutions of programs.'),
    repair: name.describe('An Essence model that repairs each configuration.'),
    solver: solver.describe('The solver of a graded run, or the one whose faults are wanted.'),
    favoured: solver.describe('The solver that should win.'),
    base: solvers.describe('The solver that should lose, or a list of solvers that should all lose.'),
    first: solver.describe('The first side of a comparison, such as the old build.'),
    second: solver.describe('The second side of a comparison. With "against" the default is the first.'),
    against: name.describe('Another model of the problem, which the second side of a comparison solves.'),
    threshold: percentage.describe('In a comparison, a difference in time below this percentage counts as none.'),
    confidence: percentage
      .refine((percent) => percent >= 50 && percent < 100, 'is a percentage, and must be at least 50 and below 100')
      .describe("The percentage of confidence that a comparison's intervals have."),
    stopEarly: onOrOff.describe('Whether a comparison stops once its answer is clear.'),
    oracle: solver.describe('Proves optima for an incomplete solver; double-checks the proofs of a complete one.'),
    minTime: duration.describe('Faster than this is too easy.'),
    maxTime: positiveDuration.describe('The time limit of each solver run.'),
    maxRatio: z
      .number()
      .min(1, 'must be at least 1')
      .describe("Stop a beaten base solver at this multiple of the favoured one's time."),
    widest: z.boolean().describe('Look for the few widest gaps, and not for many wins.'),
    gap: z.enum(GAP_KINDS).describe('With widest: the kind of gap to widen. The default is time.'),
    ladder: whole
      .min(2, 'must be at least 2')
      .max(MOST_LADDER_STEPS, `must be at most ${MOST_LADDER_STEPS}`)
      .describe('Look for this many instances whose times rise evenly on a log scale from minTime to maxTime.'),
    oracleTime: positiveDuration.describe("The oracle's time limit."),
    shrinkTime: positiveDuration.describe('The most time for shrinking one fault or disagreement.'),
    generatorTime: positiveDuration.describe('The time limit for generating one candidate.'),
    memory: memory.describe('The memory limit of each solver run, and for making a candidate.'),
    types: z.enum(['sat', 'unsat', 'all']).describe('Which instances are wanted.'),
    runsPerInstance: positive.describe('Solver runs on each candidate, with different seeds.'),
    clock: z
      .enum(CLOCKS)
      .describe('What solvers are charged: wall time net of waiting for a core, wall time, or CPU time.'),
    confirm: onOrOff.describe('Time an instance again when noise could have decided its acceptance.'),
    budget: positive.describe('The most evaluations.'),
    count: positive.describe(
      'Stop at this many accepted instances, or findings. With widest: how many instances to give.',
    ),
    wallTime: positiveDuration.describe('Stop this long after starting or resuming.'),
    cpuTime: cpuDuration.describe('Stop once the run has used this much CPU time.'),
    seed: whole.describe('Drives every random choice.'),
    seedFrom: name.describe('An earlier run: start from its elites and skip its instances.'),
    strategy: z.enum(STRATEGIES).describe('How configurations are chosen.'),
    coverage: z.enum(COVERAGES).describe('What the guided strategy spreads instances over, at a cost in yield.'),
    test: z.enum(['friedman', 't-test']).describe('The statistical test of races, in the irace strategy.'),
    jobs: positive.max(10_000).describe('Evaluations at once.'),
    executor: z.enum(['local', 'slurm']).describe('Where solvers run.'),
    slurm: slurm.describe('Settings of the Slurm executor.'),
    parameters: z
      .record(z.string(), parameter)
      .describe("Narrows, fixes or log-scales a generator's givens, or the samples' sizes."),
    start: z
      .record(z.string(), range)
      .describe("Ranges of a generator's givens in which the search starts. It may leave them. The first is the size."),
    rename: z.record(z.string(), name).describe('Generator name to problem name.'),
    out: name.describe('The run directory to create.'),
  })
  .partial();

/** The keys of an experiment file, as a user or a program writes them. */
export type ExperimentInput = z.input<typeof experimentSchema>;

/** The same keys once checked: durations in seconds, memory in bytes, and a key for each base solver. */
export type Settings = WithBaseKeys<z.output<typeof experimentSchema>>;

export const EXPERIMENT_KEYS = Object.keys(experimentSchema.shape);

/** Every key that may stand inside another. */
export const NESTED_KEYS = [solverDetails, parameterDetails, slurm].flatMap((schema) => Object.keys(schema.shape));

export function experimentJsonSchema(): object {
  return { title: 'autoig experiment', ...z.toJSONSchema(experimentSchema, { io: 'input', target: 'draft-7' }) };
}
