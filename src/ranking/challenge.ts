// The results file that the MiniZinc Challenge publishes each year.
import { max, mode } from 'simple-statistics';
import { z } from 'zod';
import { failure, type Performance, type StandingsOptions } from '../evaluation/index.js';
import { readJson } from '../store/json.js';
import { InputError } from '../support/errors.js';
import type { Sense } from '../targets/types.js';
import { type Answer, type RankedContest, type Ranking, rankingOf } from './ranking.js';

export type ChallengeClass = 'fd' | 'free' | 'par' | 'open' | 'local' | 'all';

const SENSES: Readonly<Record<'MIN' | 'MAX' | 'SAT', Sense>> = { MIN: 'minimize', MAX: 'maximize', SAT: 'satisfy' };

const OUTCOMES: Readonly<Record<string, Answer>> = {
  S: 'satisfiable',
  SC: 'optimal',
  C: 'unsatisfiable',
  ERR: 'solver-error',
  INC: 'wrong-answer',
};

/** The file writes a missing number as a blank string. */
const blank = z.string().transform(() => undefined);
const numberOrBlank = z.union([z.number(), blank]);
const byEntryAndInstance = <Cell>(cell: z.ZodType<Cell>) => z.array(z.array(cell));
const steps = byEntryAndInstance(z.union([z.array(numberOrBlank), blank])).optional();
const members = z.array(z.boolean()).optional();

const results = z
  .object({
    solvers: z.array(z.string()).min(1),
    fd_solvers: members,
    free_solvers: members,
    par_solvers: members,
    open_solvers: members,
    local_solvers: members,
    all_solvers: members,
    problems: z.array(z.string()).min(1),
    kind: z.array(z.enum(['MIN', 'MAX', 'SAT'])),
    instances: z.array(z.array(z.int().min(0)).min(1)),
    benchmarks: z.array(z.string()),
    results: byEntryAndInstance(z.string()),
    times: byEntryAndInstance(numberOrBlank),
    objectives: byEntryAndInstance(numberOrBlank),
    step_obj: steps,
    step_times: steps,
  })
  .refine(
    (file) =>
      [file.kind, file.instances].every((list) => list.length === file.problems.length) &&
      file.instances.flat().every((instance) => instance < file.benchmarks.length) &&
      [file.results, file.times, file.objectives].every(
        (table) => table.length === file.solvers.length && table.every((row) => row.length === file.benchmarks.length),
      ),
    'its tables do not match its lists of solvers, problems and benchmarks',
  );

type Results = z.output<typeof results>;

export interface ChallengeOptions extends StandingsOptions {
  readonly file: string;
  readonly class: ChallengeClass;
}

/** Scores a class from the recorded answers and times. The points that the file also holds are not read. */
export function rankChallengeResults(options: ChallengeOptions): Ranking {
  const { file } = options;
  const data = readJson(file, z.object({ results }), 'a MiniZinc Challenge results file').results;
  const entries = [...data.solvers.keys()].filter(
    (entry) => options.class === 'all' || data[`${options.class}_solvers`]?.[entry],
  );
  if (entries.length === 0) throw new InputError(`the ${options.class} class has no entries`, { file });
  if (options.scoring === 'area' && !(data.step_obj && data.step_times)) {
    throw new InputError('the area score needs step_obj and step_times, which this file lacks', { file });
  }
  const limitSeconds = limitOf(data);
  const contests = data.problems.flatMap((problem, index) =>
    data.instances[index].map((instance): RankedContest => {
      const outcomes = entries.map((entry) => OUTCOMES[data.results[entry][instance]] ?? 'unknown');
      return {
        name: data.benchmarks[instance],
        problem,
        sense: SENSES[data.kind[index]],
        limitSeconds,
        outcomes,
        performances: entries.map((entry, at) => performanceOf(data, entry, instance, outcomes[at], limitSeconds)),
      };
    }),
  );
  const solvers = entries.map((entry) => data.solvers[entry]);
  return rankingOf(solvers, contests, limitSeconds, options);
}

/** The file does not state its limit. It is the usual time of a run without an answer; a few runs overshoot it. */
function limitOf({ results: answers, times }: Results): number {
  const seconds = times.flat().map((time = 0) => Math.round(time / 1000));
  const unanswered = answers.flat().flatMap((answer, index) => (answer === 'UNK' ? seconds[index] : []));
  return unanswered.length > 0 ? mode(unanswered) : max(seconds);
}

function performanceOf(data: Results, entry: number, instance: number, outcome: Answer, limit: number): Performance {
  const proved = outcome === 'optimal' || outcome === 'unsatisfiable';
  if (!proved && outcome !== 'satisfiable') return failure(limit);
  const seconds = (milliseconds?: number) => (milliseconds === undefined ? limit : milliseconds / 1000);
  const trace = (data.step_times?.[entry]?.[instance] ?? []).map((time, step) => ({
    seconds: seconds(time),
    objective: data.step_obj?.[entry]?.[instance]?.[step],
  }));
  const objective = data.objectives[entry][instance];
  return { solved: true, proved, objective, seconds: seconds(data.times[entry][instance]), trace };
}
