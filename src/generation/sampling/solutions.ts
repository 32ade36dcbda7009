import { Solver } from '../../solver/index.js';
import type { Model, Variable } from '../../solver/model.js';
import type { Random } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import { Network } from './network.js';
import { Search } from './search.js';
import { Walk } from './walk.js';

/** The length of the walk between two solutions, as a share of a full walk. */
const WALK_SHARE = 0.05;
/** After this many solutions, a new search gives the walk a new start. */
const SOLUTIONS_PER_SEARCH = 50;

/**
 * Yields random solutions of a small model until the deadline. They may repeat, and each overwrites the array of the
 * one before.
 */
export function* solutionsOf(
  model: Model,
  variables: readonly Variable[],
  random: Random,
  deadline: Deadline,
): Generator<Int32Array, undefined> {
  const search = new Search(new Solver(model), model, [variables]);
  let walker: { readonly network: Network; readonly walk: Walk } | undefined;
  for (let found = search.run(random, deadline); typeof found !== 'string'; found = search.run(random, deadline)) {
    if (!walker) {
      const network = new Network(model, new Set(variables));
      walker = { network, walk: new Walk(network, [variables]) };
    }
    walker.network.load(found.solution);
    for (let count = 0; count < SOLUTIONS_PER_SEARCH; count++) {
      walker.walk.run(random, WALK_SHARE);
      yield walker.network.values;
    }
  }
}
