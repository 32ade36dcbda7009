import type { Variable } from '../../solver/model.js';
import { pick, type Random, randomInteger } from '../../support/random.js';
import type { Network } from './network.js';

const MOVES_PER_VARIABLE = 60;
const MIN_MOVES = 2000;
/** In visits to constraints: what keeps a walk over a densely constrained model to tens of milliseconds. */
const MAX_WORK = 4_000_000;

/**
 * A random walk over the solutions of a model. Every move is proposed exactly as often as its reverse, and is kept only
 * if all constraints still hold, so the walk tends to the uniform distribution over the solutions that it can reach,
 * wherever search happened to start it.
 */
export class Walk {
  private readonly groups: readonly (readonly Variable[])[];
  private readonly variables: readonly Variable[];
  private readonly groupOf = new Map<Variable, readonly Variable[]>();

  /** Moves the free variables that are not pinned. Those of one group, such as the cells of a matrix, are likely to trade values. */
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

  /** Moves the network's solution on, for `share` of the full length of a walk. */
  run(random: Random, share = 1): void {
    if (this.variables.length === 0) return;
    const moves = share * (MIN_MOVES + MOVES_PER_VARIABLE * this.variables.length);
    const lastWork = this.network.work + share * MAX_WORK;
    for (let move = 0; move < moves && this.network.work < lastWork; move++) this.move(random);
  }

  private move(random: Random): void {
    const { network } = this;
    // Choosing the group first keeps a short list from being neglected beside a large matrix.
    const x = pick(random, random() < 0.25 ? pick(random, this.groups) : this.variables);
    const kind = random();
    if (kind < 0.2) network.propose(x, network.randomValue(x, random));
    else if (kind < 0.35) network.propose(x, network.values[x] + this.step(x, random));
    else {
      const y = this.partner(x, random);
      if (y === x || !this.groupOf.has(y)) return;
      if (kind < 0.6) this.proposePair(x, network.values[y], y, network.values[x]);
      else if (kind < 0.82) this.proposeSameSum(x, y, random);
      else if (kind < 0.9) this.proposeSameDifference(x, y, random);
      else this.proposePair(x, network.randomValue(x, random), y, network.randomValue(y, random));
    }
    network.settle();
  }

  /** Steps of every scale, for variables whose constraints leave them a small part of their domain. */
  private step(x: Variable, random: Random): number {
    const size = Math.ceil((this.network.max[x] - this.network.min[x]) ** random());
    return random() < 0.5 ? size : -size;
  }

  private partner(x: Variable, random: Random): Variable {
    const source = random();
    if (source < 0.6) return pick(random, this.groupOf.get(x) ?? this.variables);
    return source < 0.9 ? this.network.randomNeighbour(x, random) : pick(random, this.variables);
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
