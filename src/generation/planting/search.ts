// The search behind planting. It finds a solution together with data that the solution satisfies, and then moves that
// data back towards the candidate's. All limits are counts, so the result is the same on every machine.

import { totalOf } from '../../instance/numbers.js';
import { upTo } from '../../instance/structure/fields.js';
import { clip, type Model, type SearchOptions, Solver, type Variable } from '../../solver/index.js';
import { type Random, randomSeed, shuffled } from '../../support/random.js';
import type { WholeProblem } from './whole-model.js';

/** The limit on dead ends when all the data is constant. */
const FIXED_DATA_DEAD_ENDS = 3000;
/** The limit on dead ends in each search for a first solution with its data. */
const FIRST_SOLUTION_DEAD_ENDS = 2500;
/** The limit on dead ends in each step back towards the current data. It is low because there are many steps. */
const APPROACH_DEAD_ENDS = 100;
/** Each unknown may move by this share of its usual range. The smallest is tried first, to change the data least. */
const RADIUS_SHARES = [1 / 8, 1 / 3, 1];
/**
 * The branching orders, which are tried in turn because each finds solutions that the others miss.
 * - `data` assigns the data first. That changes it least, but leaves the problem as hard as it was.
 * - `random` gives the decision variables random values first, and lets the data follow. It suits puzzles.
 * - `ascending` does the same with the smallest values. It suits packings and schedules.
 */
const BRANCHING_ORDERS = ['data', 'random', 'ascending'] as const;
/** The search takes at most this many steps back towards the current data. */
const APPROACH_STEPS = 60;
/** The first step tries to move this share of the unknowns. */
const FIRST_BATCH_SHARE = 1 / 8;
/** After a step that succeeds, the next one tries this many times as many unknowns. */
const BATCH_GROWTH = 2;
/** After a step that fails, the next one tries this share of as many. */
const BATCH_DECAY = 0.7;
/** The probability that a step moves its unknowns all the way back. Otherwise it moves them half way. */
const FULL_STEP_PROBABILITY = 0.5;

/** Searches briefly for a solution of a model whose data is all constant. It branches on the hinted variables first. */
export function solutionOf(model: Model, hints: ReadonlyMap<Variable, number> = new Map()): Int32Array | undefined {
  const phases = [
    { variables: [...hints.keys()], variableOrder: 'static', valueOrder: 'ascending' },
    { variables: upTo(model.domains.length), variableOrder: 'domOverWdeg', valueOrder: 'ascending' },
  ] as const;
  return new Solver(model).solve({ phases, hints, restarts: true, failureLimit: FIXED_DATA_DEAD_ENDS }).values;
}

/** Searches for a solution in which the unknowns are within their usual ranges and near their current values. */
export function plantedSolution(problem: WholeProblem, random: Random): Int32Array | undefined {
  const { model, unknowns, variables, decisions } = problem;
  const order = shuffled(random, variables);
  const current = variables.map((variable, at) => [variable, unknowns[at].current] as const);
  const data = { variables: order, variableOrder: 'static', valueOrder: 'median' } as const;
  const search = (solver: Solver, first: (typeof BRANCHING_ORDERS)[number], options: SearchOptions) =>
    solver.solve({
      phases:
        first === 'data'
          ? [data, { variables: upTo(model.domains.length), variableOrder: 'domOverWdeg', valueOrder: 'ascending' }]
          : [{ variables: decisions, variableOrder: 'domOverWdeg', valueOrder: first, randomTies: true }, data],
      hints: new Map(current),
      nearHints: true,
      restarts: true,
      seed: randomSeed(random),
      ...options,
    });
  for (const radiusShare of RADIUS_SHARES) {
    const domains = [...model.domains];
    for (const [at, { current: value, usual }] of unknowns.entries()) {
      const radius = Math.ceil(radiusShare * (usual[1] - usual[0]));
      const [low, high] = [Math.max(usual[0], value - radius), Math.min(usual[1], value + radius)];
      domains[variables[at]] = clip(domains[variables[at]], low, high);
    }
    const solver = new Solver(model.copy({ domains }));
    for (const first of BRANCHING_ORDERS) {
      const { values, stop } = search(solver, first, { failureLimit: FIRST_SOLUTION_DEAD_ENDS });
      if (values) return approachCurrent(problem, values, random, (options) => search(solver, first, options).values);
      if (stop === 'complete') break;
    }
  }
  return undefined;
}

/**
 * Moves a solution's data back towards the current values, by a large neighbourhood search of our own design. It
 * reduces the sum over all unknowns of
 *
 *   |value - current value| / width of the usual range
 *
 * Each step fixes a batch of unknowns at, or half way to, their current values. It also fixes those that are back
 * already, and then searches from the best solution so far.
 */
function approachCurrent(
  { unknowns, variables, decisions }: WholeProblem,
  first: Int32Array,
  random: Random,
  search: (options: SearchOptions) => Int32Array | undefined,
): Int32Array {
  const gap = (values: Int32Array, at: number) => values[variables[at]] - unknowns[at].current;
  const distance = (values: Int32Array) =>
    totalOf(unknowns.map(({ usual: [min, max] }, at) => Math.abs(gap(values, at)) / Math.max(1, max - min)));
  const all = upTo(unknowns.length);
  let [best, count] = [first, Math.ceil(all.length * FIRST_BATCH_SHARE)];
  for (let step = 0; step < APPROACH_STEPS && distance(best) > 0; step++) {
    const moved = all.filter((at) => gap(best, at) !== 0);
    const chosen = new Set(shuffled(random, moved).slice(0, count));
    const share = random() < FULL_STEP_PROBABILITY ? 0 : 0.5;
    // In odd steps the remaining unknowns are free too, because keeping a total takes a change to a second value.
    const held = all.filter((at) => chosen.has(at) || step % 2 === 0 || gap(best, at) === 0);
    const found = search({
      assumptions: held.map((at) => [
        variables[at],
        unknowns[at].current + Math.trunc(gap(best, at) * (chosen.has(at) ? share : 1)),
      ]),
      hints: new Map([
        ...decisions.map((variable) => [variable, best[variable]] as const),
        ...all.map((at) => [variables[at], unknowns[at].current] as const),
      ]),
      failureLimit: APPROACH_DEAD_ENDS,
    });
    if (found && distance(found) < distance(best))
      [best, count] = [found, Math.min(BATCH_GROWTH * count, moved.length)];
    else count = Math.max(1, Math.floor(BATCH_DECAY * count));
  }
  return best;
}
