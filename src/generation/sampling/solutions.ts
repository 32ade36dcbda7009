import { Solver } from '../../solver/index.js';
import type { Model, Variable } from '../../solver/model.js';
import type { Random } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import { Network } from './network.js';
import { Search } from './search.js';
import { Walk } from './walk.js';

/** The share of a walk between two solutions, and how many follow one search. */
const [SHARE, RUN] = [0.05, 50];

/** Random solutions of a small model, with repeats, until the deadline. Each is overwritten by the next. */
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
    for (let count = 0; count < RUN; count++) {
      walker.walk.run(random, SHARE);
      yield walker.network.values;
    }
  }
}
