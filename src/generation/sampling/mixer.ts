import type { Model, Variable } from '../../solver/model.js';
import { Network } from './network.js';
import type { Found, Kept } from './search.js';
import { Walk } from './walk.js';

/** The solver's variables for one find of the generator. */
export interface Find {
  readonly variables: readonly Variable[];
  /** Whether the find is part of the instance, and so of the fingerprints in the history. */
  readonly shown: boolean;
  /**
   * Whether the walk leaves the find as search drew it, which it does for `Aux` finds. A variable that is defined by
   * others still follows them.
   */
  readonly drawnOnce: boolean;
}

/** Chooses the random walk to run from a solution that search has found. */
export class Mixer {
  readonly network: Network;
  private readonly groups: readonly (readonly Variable[])[];
  private readonly drawnOnceVariables: readonly Variable[];
  private readonly movingAll: Walk;
  private readonly pinningDrawnOnce: Walk;

  constructor(model: Model, finds: readonly Find[]) {
    this.groups = finds.map(({ variables }) => variables);
    this.drawnOnceVariables = finds.flatMap(({ variables, drawnOnce }) => (drawnOnce ? variables : []));
    this.network = new Network(model, new Set(this.groups.flat()));
    this.movingAll = this.pinning([]);
    this.pinningDrawnOnce = this.drawnOnceVariables.length > 0 ? this.pinning(this.drawnOnceVariables) : this.movingAll;
  }

  /**
   * Loads the solution into the network, and returns the walk to run from it. The walk does not move the `kept`
   * variables. It does not move the `drawnOnce` finds either, provided that search drew them at random.
   */
  walkFrom({ solution, drawn }: Found, kept?: Kept): Walk {
    this.network.load(solution);
    if (kept) return this.pinning([...kept.keys(), ...(drawn ? this.drawnOnceVariables : [])]);
    return drawn ? this.pinningDrawnOnce : this.movingAll;
  }

  private pinning(variables: readonly Variable[]): Walk {
    return new Walk(this.network, this.groups, new Set(variables));
  }
}
