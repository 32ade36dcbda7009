import { type History, hull, Solver, sizeOf } from '../../solver/index.js';
import type { Model, Variable } from '../../solver/model.js';
import { seededRandom } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import { FingerprintCodec } from './fingerprint.js';
import { Network } from './network.js';
import { Search } from './search.js';
import { Walk } from './walk.js';

/** A walk that ends on a past candidate goes on this often, for this share of its length each time. */
const EXTRA_WALKS = 40;
const EXTRA_SHARE = 0.05;

export interface Find {
  readonly variables: readonly Variable[];
  /** It is part of the instance, and so of the history. */
  readonly shown: boolean;
  /** It keeps the values that search drew at random, unless they follow from others. */
  readonly drawnOnce: boolean;
}

export interface Sample {
  readonly solution: Int32Array;
  readonly fingerprint: string;
}

interface Walker {
  readonly network: Network;
  readonly keepingDraws: Walk;
  readonly movingAll: Walk;
}

/** Draws solutions of one compiled configuration that differ from all that were excluded. */
export class Sampler {
  private readonly shown: readonly Variable[];
  private readonly codec: FingerprintCodec;
  private readonly history: History;
  private readonly past = new Set<string>();
  private readonly search: Search;
  private walker?: Walker;

  constructor(
    private readonly model: Model,
    private readonly finds: readonly Find[],
  ) {
    const shown = new Set(finds.flatMap((find) => (find.shown ? find.variables : [])));
    this.shown = [...shown].filter((variable) => sizeOf(model.domains[variable]) > 1);
    this.codec = new FingerprintCodec(this.shown.map((variable) => hull(model.domains[variable])));
    const solver = new Solver(model);
    this.history = solver.history(this.shown);
    this.search = new Search(
      solver,
      model,
      finds.map(({ variables }) => variables),
    );
  }

  get excluded(): number {
    return this.past.size;
  }

  /** In variables and constraints, or their equal in memory. */
  get size(): number {
    return this.model.domains.length + this.model.constraints.length + (this.past.size * this.shown.length) / 50;
  }

  exclude(fingerprint: string): void {
    const values = this.past.has(fingerprint) ? undefined : this.codec.unpack(fingerprint);
    if (!values) return;
    this.past.add(fingerprint);
    this.history.add(values);
  }

  /** The result depends on the seed and on what was excluded, and on nothing else. */
  sample(seed: number, deadline: Deadline): Sample | 'none' | 'timeout' {
    if (this.shown.length === 0 && this.past.size > 0) return 'none';
    const found = this.search.run(seededRandom(seed, 'search'), deadline);
    if (typeof found === 'string') return found;

    this.walker ??= this.prepareWalk();
    const { network, keepingDraws, movingAll } = this.walker;
    const walk = found.drawn ? keepingDraws : movingAll;
    const random = seededRandom(seed, 'walk');
    network.load(found.solution);
    walk.run(random);
    for (let extra = 0; extra < EXTRA_WALKS; extra++) {
      const fingerprint = this.fingerprintOf(network.values);
      if (!this.past.has(fingerprint)) return { solution: network.values.slice(), fingerprint };
      walk.run(random, EXTRA_SHARE);
    }
    return { solution: found.solution, fingerprint: this.fingerprintOf(found.solution) };
  }

  private fingerprintOf(solution: Int32Array): string {
    return this.codec.pack(this.shown.map((variable) => solution[variable]));
  }

  private prepareWalk(): Walker {
    const groups = this.finds.map(({ variables }) => variables);
    const pinned = this.finds.flatMap(({ variables, drawnOnce }) => (drawnOnce ? variables : []));
    const network = new Network(this.model, new Set(groups.flat()));
    const movingAll = new Walk(network, groups);
    return {
      network,
      movingAll,
      keepingDraws: pinned.length > 0 ? new Walk(network, groups, new Set(pinned)) : movingAll,
    };
  }
}
