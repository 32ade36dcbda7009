import type { Model, Variable } from '../../solver/model.js';
import { Network } from './network.js';
import type { Found, Kept } from './search.js';
import { Walk } from './walk.js';

export interface Find {
  readonly variables: readonly Variable[];
  /** It is part of the instance, and so of the history. */
  readonly shown: boolean;
  /** It keeps the values that search drew at random, unless they follow from others. */
  readonly drawnOnce: boolean;
}

/** Chooses the walk that evens out what a search has found. */
export class Mixer {
  readonly network: Network;
  private readonly groups: readonly (readonly Variable[])[];
  private readonly draws: readonly Variable[];
  private readonly movingAll: Walk;
  private readonly keepingDraws: Walk;

  constructor(model: Model, finds: readonly Find[]) {
    this.groups = finds.map(({ variables }) => variables);
    this.draws = finds.flatMap(({ variables, drawnOnce }) => (drawnOnce ? variables : []));
    this.network = new Network(model, new Set(this.groups.flat()));
    this.movingAll = this.pinning([]);
    this.keepingDraws = this.draws.length > 0 ? this.pinning(this.draws) : this.movingAll;
  }

  /** Loads the solution into the network. */
  walkFrom({ solution, drawn }: Found, kept?: Kept): Walk {
    this.network.load(solution);
    if (kept) return this.pinning([...kept.keys(), ...(drawn ? this.draws : [])]);
    return drawn ? this.keepingDraws : this.movingAll;
  }

  private pinning(variables: readonly Variable[]): Walk {
    return new Walk(this.network, this.groups, new Set(variables));
  }
}
