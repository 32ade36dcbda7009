import type { Variable } from '../solver/index.js';
import { type Random, randomInteger } from '../support/random.js';

/** Picks about `share` of the decisions to search again. Each group is one array or phase of the model. */
export type Neighbourhood = (
  groups: readonly (readonly Variable[])[],
  share: number,
  values: Int32Array,
  random: Random,
) => Variable[];

/** A run of `share` of the items, starting at `position` (0 to 1) and wrapping round. */
function window(items: readonly Variable[], share: number, position: number): Variable[] {
  const start = Math.floor(position * items.length);
  return Array.from({ length: Math.ceil(share * items.length) }, (_, i) => items[(start + i) % items.length]);
}

const scattered: Neighbourhood = (groups, share, _, random) => groups.flat().filter(() => random() < share);

/** The same stretch of every group: parallel arrays describe the same objects. */
const adjacent: Neighbourhood = (groups, share, _, random) => {
  const position = random();
  return groups.flatMap((group) => window(group, share, position));
};

/** Two stretches, so that distant objects can trade places. */
const twoStretches: Neighbourhood = (groups, share, values, random) =>
  [0, 1].flatMap(() => adjacent(groups, share / 2, values, random));

/** Variables with similar values: a time window of a schedule, or the contents of a few bins. */
const similar: Neighbourhood = (groups, share, values, random) => {
  const position = random();
  return groups.flatMap((group) =>
    window(
      group.toSorted((a, b) => values[a] - values[b]),
      share,
      position,
    ),
  );
};

/** Frees every other group whole, since those often follow from one of them. */
const oneGroupKept: Neighbourhood = (groups, share, values, random) => {
  const kept = randomInteger(random, 0, groups.length - 1);
  return groups.flatMap((group, i) => (i === kept ? scattered([group], share, values, random) : group));
};

export const NEIGHBOURHOODS: readonly Neighbourhood[] = [scattered, adjacent, twoStretches, similar, oneGroupKept];
