// A random walk over the solutions of a model, which removes most of the bias of the search that found its start.
//
// It is a Metropolis walk whose target is the uniform distribution. A move changes one or two variables, and is kept
// only if all constraints still hold. The proposals are symmetric:
//
//   P(propose t | at s) = P(propose s | at t)
//
// So the walk tends to the uniform distribution over the solutions that it can reach. The kinds of move and their
// probabilities are our own choices. docs/reference/generators.md measures how even the result is.

import type { Variable } from '../../solver/model.js';
import { pick, type Random, randomInteger } from '../../support/random.js';
import type { Network } from './network.js';

/** A full walk has this many moves for each variable that it may change. */
const MOVES_PER_VARIABLE = 60;
/** A full walk has this many more moves, so that a model with few variables is mixed well too. */
const BASE_MOVES = 2000;
/** A walk ends after this many visits to constraints, which keeps it to tens of milliseconds on a dense model. */
const MAX_WORK = 4_000_000;
/**
 * The probability that a move picks a group first, and then a variable in it. This keeps a short list from being
 * neglected beside a large matrix.
 */
const GROUP_FIRST_PROBABILITY = 0.25;
/** The cumulative probabilities of the kinds of move. The remaining moves give two variables random values. */
const MOVE_THRESHOLDS = {
  /** One variable gets a random value. */
  randomValue: 0.2,
  /** One variable takes a step up or down. */
  step: 0.35,
  /** Two variables exchange their values, which keeps an all-different. */
  swap: 0.6,
  /** Two variables change and keep their sum, which keeps a total. */
  sameSum: 0.82,
  /** Two variables change and keep their difference, which keeps their order. */
  sameDifference: 0.9,
} as const;
/**
 * The cumulative probabilities of where a move's second variable comes from: the first one's group, or a nearby
 * constraint. In the remaining moves it is any variable.
 */
const PARTNER_THRESHOLDS = { sameGroup: 0.6, neighbour: 0.9 } as const;

export class Walk {
  private readonly groups: readonly (readonly Variable[])[];
  private readonly variables: readonly Variable[];
  private readonly groupOf = new Map<Variable, readonly Variable[]>();

  /**
   * The walk moves the free variables that are not `pinned`. A move on two variables mostly takes both from one group,
   * such as the cells of a matrix.
   */
  constructor(
    private readonly network: Network,
    groups: readonly (readonly Variable[])[],
    pinned: ReadonlySet<Variable> = new Set(),
  ) {
    const grouped = new Set(groups.flat());
    this.groups = [...groups, network.free.filter((variable) => !grouped.has(variable))]
      .map((group) => group.filter((variable) => network.isFree(variable) && !pinned.has(variable)))
      .filter((group) => group.length > 0);
    this.variables = this.groups.flat();
    for (const group of this.groups) for (const variable of group) this.groupOf.set(variable, group);
  }

  /** Walks on from the network's solution, for `share` of the length of a full walk. */
  run(random: Random, share = 1): void {
    if (this.variables.length === 0) return;
    const moves = share * (BASE_MOVES + MOVES_PER_VARIABLE * this.variables.length);
    const lastWork = this.network.work + share * MAX_WORK;
    for (let move = 0; move < moves && this.network.work < lastWork; move++) this.move(random);
  }

  private move(random: Random): void {
    const { network } = this;
    const x = pick(random, random() < GROUP_FIRST_PROBABILITY ? pick(random, this.groups) : this.variables);
    const roll = random();
    if (roll < MOVE_THRESHOLDS.randomValue) network.propose(x, network.randomValue(x, random));
    else if (roll < MOVE_THRESHOLDS.step) network.propose(x, network.values[x] + this.step(x, random));
    else {
      const y = this.partner(x, random);
      if (y === x || !this.groupOf.has(y)) return;
      if (roll < MOVE_THRESHOLDS.swap) this.proposePair(x, network.values[y], y, network.values[x]);
      else if (roll < MOVE_THRESHOLDS.sameSum) this.proposeSameSum(x, y, random);
      else if (roll < MOVE_THRESHOLDS.sameDifference) this.proposeSameDifference(x, y, random);
      else this.proposePair(x, network.randomValue(x, random), y, network.randomValue(y, random));
    }
    network.settle();
  }

  /** Draws a step of log-uniform size. Small steps suit a variable whose constraints leave it little of its domain. */
  private step(x: Variable, random: Random): number {
    const size = Math.ceil((this.network.max[x] - this.network.min[x]) ** random());
    return random() < 0.5 ? size : -size;
  }

  private partner(x: Variable, random: Random): Variable {
    const partnerRoll = random();
    if (partnerRoll < PARTNER_THRESHOLDS.sameGroup) return pick(random, this.groupOf.get(x) ?? this.variables);
    return partnerRoll < PARTNER_THRESHOLDS.neighbour
      ? this.network.randomNeighbour(x, random)
      : pick(random, this.variables);
  }

  private proposeSameSum(x: Variable, y: Variable, random: Random): void {
    const { values, min, max } = this.network;
    const sum = values[x] + values[y];
    const value = randomInteger(random, Math.max(min[x], sum - max[y]), Math.min(max[x], sum - min[y]));
    this.proposePair(x, value, y, sum - value);
  }

  private proposeSameDifference(x: Variable, y: Variable, random: Random): void {
    const { values, min, max } = this.network;
    const gap = values[x] - values[y];
    const value = randomInteger(random, Math.max(min[x], min[y] + gap), Math.min(max[x], max[y] + gap));
    this.proposePair(x, value, y, value - gap);
  }

  private proposePair(x: Variable, xValue: number, y: Variable, yValue: number): void {
    this.network.propose(x, xValue);
    this.network.propose(y, yValue);
  }
}
