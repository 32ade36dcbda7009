import seedrandom from 'seedrandom';
import { shuffle, sum } from 'simple-statistics';

/** Uniform on [0, 1). */
export type Random = () => number;

/** An independent stream for each list of labels, so that one seed can drive everything. */
export function seededRandom(seed: number, ...labels: readonly (string | number)[]): Random {
  return seedrandom.alea([seed, ...labels].join('/'));
}

/** Uniform on `min..max`, both included. */
export function randomInteger(random: Random, min: number, max: number): number {
  return min + Math.floor(random() * (max - min + 1));
}

/** A positive seed of 32 bits. Some solvers need `smallSeed` of it. */
export function randomSeed(random: Random): number {
  return randomInteger(random, 1, 2 ** 31 - 1);
}

const LARGEST_SMALL_SEED = 2_000_000_000;

/** A seed that CaDiCaL, Gurobi and CPLEX take as it is. CaDiCaL would treat all larger seeds as one. */
export function smallSeed(seed: number): number {
  return seed > LARGEST_SMALL_SEED ? seed % LARGEST_SMALL_SEED : seed;
}

export function pick<Item>(random: Random, items: readonly Item[]): Item {
  return items[Math.floor(random() * items.length)];
}

/** The position of one of the weights, each with a chance in proportion to it. */
export function pickWeighted(weights: readonly number[], random: Random): number {
  let rest = random() * sum([...weights]);
  const index = weights.findIndex((weight) => {
    rest -= weight;
    return rest < 0;
  });
  return index < 0 ? weights.length - 1 : index;
}

export function shuffled<Item>(random: Random, items: readonly Item[]): Item[] {
  return shuffle([...items], random);
}
