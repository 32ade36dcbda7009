// Searches for a solution together with the data that it solves.

import { totalOf } from '../../instance/numbers.js';
import { upTo } from '../../instance/structure/fields.js';
import { clip, type Model, type SearchOptions, Solver, type Variable } from '../../solver/index.js';
import { type Random, randomSeed, shuffled } from '../../support/random.js';
import type { WholeProblem } from './whole-model.js';

/** The dead ends that a search may meet: on data that stays, for a first solution, and in one step towards the data. */
const DEAD_ENDS = { asItIs: 3000, first: 2500, nearer: 100 } as const;
/** Each search for a first solution lets every value move by this share of its usual range. */
const REACHES = [1 / 8, 1 / 3, 1];
/**
 * Choosing the data first changes it least, but leaves the problem as hard as it was. Choosing the decisions first lets
 * the data follow them: random values suit puzzles, and the least values suit packings and schedules.
 */
const ORDERS = ['data', 'random', 'ascending'] as const;
const STEPS_NEARER = 60;

/** A solution of a model whose data is all constant. The hinted variables are chosen first. */
export function solutionOf(model: Model, hints: ReadonlyMap<Variable, number> = new Map()): Int32Array | undefined {
  const phases = [
    { variables: [...hints.keys()], variableOrder: 'static', valueOrder: 'ascending' },
    { variables: upTo(model.domains.length), variableOrder: 'domOverWdeg', valueOrder: 'ascending' },
  ] as const;
  return new Solver(model).solve({ phases, hints, restarts: true, failureLimit: DEAD_ENDS.asItIs }).values;
}

/** A solution whose unknowns are in their usual range, and near their current values. */
export function plantedSolution(problem: WholeProblem, random: Random): Int32Array | undefined {
  const { model, unknowns, variables, decisions } = problem;
  const order = shuffled(random, variables);
  const current = variables.map((variable, at) => [variable, unknowns[at].current] as const);
  const data = { variables: order, variableOrder: 'static', valueOrder: 'median' } as const;
  const search = (solver: Solver, first: (typeof ORDERS)[number], options: SearchOptions) =>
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
  for (const reach of REACHES) {
    const domains = [...model.domains];
    for (const [at, { current: value, usual }] of unknowns.entries()) {
      const radius = Math.ceil(reach * (usual[1] - usual[0]));
      const [low, high] = [Math.max(usual[0], value - radius), Math.min(usual[1], value + radius)];
      domains[variables[at]] = clip(domains[variables[at]], low, high);
    }
    const solver = new Solver(model.copy({ domains }));
    for (const first of ORDERS) {
      const { values, stop } = search(solver, first, { failureLimit: DEAD_ENDS.first });
      if (values) return nearer(problem, values, random, (options) => search(solver, first, options).values);
      if (stop === 'complete') break;
    }
  }
  return undefined;
}

/**
 * Takes a solution's data back towards the current values. Each step moves a few values half way or all the way, holds
 * those that are there already, and searches from the last solution. It tries more values after a success.
 */
function nearer(
  { unknowns, variables, decisions }: WholeProblem,
  first: Int32Array,
  random: Random,
  search: (options: SearchOptions) => Int32Array | undefined,
): Int32Array {
  const gap = (values: Int32Array, at: number) => values[variables[at]] - unknowns[at].current;
  const distance = (values: Int32Array) =>
    totalOf(unknowns.map(({ usual: [min, max] }, at) => Math.abs(gap(values, at)) / Math.max(1, max - min)));
  const all = upTo(unknowns.length);
  let [best, count] = [first, Math.ceil(all.length / 8)];
  for (let step = 0; step < STEPS_NEARER && distance(best) > 0; step++) {
    const moved = all.filter((at) => gap(best, at) !== 0);
    const chosen = new Set(shuffled(random, moved).slice(0, count));
    const share = random() < 0.5 ? 0 : 0.5;
    // In every other step the rest may move too, since a total can only be kept by changing two values.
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
      failureLimit: DEAD_ENDS.nearer,
    });
    if (found && distance(found) < distance(best)) [best, count] = [found, Math.min(2 * count, moved.length)];
    else count = Math.max(1, Math.floor(0.7 * count));
  }
  return best;
}
