import { Solver } from '../../solver/index.js';
import type { Model } from '../../solver/model.js';
import { TooLargeError } from '../../support/errors.js';
import type { Random } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import { Injection, isLargeInjection } from './injection.js';
import { type Find, Mixer } from './mixer.js';
import { type Kept, Search } from './search.js';

/** Local search gets this many attempts to satisfy the all-differents. Only the first keeps a parent's values. */
const SEPARATION_ATTEMPTS = 2;
/** The solver is not given an all-different with more variables than this, because it would need gigabytes. */
const MAX_PROPAGATED_VARIABLES = 8192;

/** Solves a model without its large all-different constraints, and then satisfies those by local search. */
export class Relaxation {
  private readonly model: Model;
  private readonly injections: readonly Injection[];
  private readonly search: Search;
  private mixer?: Mixer;

  static suits({ objective, constraints }: Model): boolean {
    return !objective && constraints.some(isLargeInjection);
  }

  constructor(
    whole: Model,
    private readonly finds: readonly Find[],
  ) {
    this.model = whole.copy({ constraints: whole.constraints.filter((one) => !isLargeInjection(one)) });
    this.injections = whole.constraints.filter(isLargeInjection).map((constraint) => new Injection(constraint, whole));
    this.search = new Search(
      new Solver(this.model),
      this.model,
      finds.map(({ variables }) => variables),
    );
  }

  /** Returns undefined if local search finds no new solution. The caller must then solve the whole model. */
  solve(
    isNew: (solution: Int32Array) => boolean,
    random: Random,
    deadline: Deadline,
    kept?: Kept,
  ): Int32Array | 'none' | 'timeout' | undefined {
    const { injections } = this;
    if (injections.some(({ hasTooFewValues }) => hasTooFewValues)) return 'none';
    const found = this.search.run(random, deadline, kept);
    if (typeof found === 'string') return found;
    this.mixer ??= new Mixer(this.model, this.finds);
    const { network } = this.mixer;
    this.mixer.walkFrom(found, kept).run(random);
    for (let attempt = 0; attempt < SEPARATION_ATTEMPTS; attempt++) {
      for (const injection of injections) injection.separate(network, random, attempt === 0 ? kept : undefined);
      if (injections.every((injection) => injection.holds(network)) && isNew(network.values))
        return network.values.slice();
    }
    const large = injections.find(({ variables }) => variables.length > MAX_PROPAGATED_VARIABLES);
    if (!large) return undefined;
    throw new TooLargeError(
      `exchanging values did not make ${large.variables.length.toLocaleString('en')} variables differ under their other constraints, and the solver takes at most ${MAX_PROPAGATED_VARIABLES.toLocaleString('en')}`,
    );
  }
}
