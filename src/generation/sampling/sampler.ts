import { type History, hull, Solver, sizeOf } from '../../solver/index.js';
import { Model, type Variable } from '../../solver/model.js';
import { TooLargeError } from '../../support/errors.js';
import { seededRandom } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import { FingerprintCodec } from './fingerprint.js';
import { Injection, isLargeInjection } from './injection.js';
import { Network } from './network.js';
import { Search } from './search.js';
import { Walk } from './walk.js';

/** A walk that ends on a past candidate goes on this often, for this share of its length each time. */
const EXTRA_WALKS = 40;
const EXTRA_SHARE = 0.05;
const MOVING_ATTEMPTS = 2;
/** The solver's all-different needs gigabytes beyond this many variables. */
const MOST_PROPAGATED = 8192;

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

/** The model without its large all-different constraints. */
interface Relaxation {
  readonly model: Model;
  readonly injections: readonly Injection[];
  readonly search: Search;
  walker?: Walker;
}

/** Draws solutions of one compiled configuration that differ from all that were excluded. */
export class Sampler {
  private readonly shown: readonly Variable[];
  private readonly codec: FingerprintCodec;
  private readonly past = new Set<string>();
  private readonly relaxation?: Relaxation;
  private whole?: { readonly history: History; readonly search: Search };
  private walker?: Walker;

  constructor(
    private readonly model: Model,
    private readonly finds: readonly Find[],
  ) {
    const shown = new Set(finds.flatMap((find) => (find.shown ? find.variables : [])));
    this.shown = [...shown].filter((variable) => sizeOf(model.domains[variable]) > 1);
    this.codec = new FingerprintCodec(this.shown.map((variable) => hull(model.domains[variable])));
    const injections = model.objective ? [] : model.constraints.filter(isLargeInjection);
    if (injections.length === 0) return;
    const relaxed = Object.assign(new Model(), {
      domains: model.domains,
      constraints: model.constraints.filter((one) => !isLargeInjection(one)),
    });
    this.relaxation = {
      model: relaxed,
      injections: injections.map((constraint) => new Injection(constraint, model)),
      search: new Search(new Solver(relaxed), relaxed, this.groups),
    };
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
    this.whole?.history.add(values);
  }

  /** The result depends on the seed and on what was excluded, and on nothing else. */
  sample(seed: number, deadline: Deadline): Sample | 'none' | 'timeout' {
    if (this.shown.length === 0 && this.past.size > 0) return 'none';
    const moved = this.relaxation && this.sampleByMoves(this.relaxation, seed, deadline);
    if (moved) return moved;
    this.whole ??= this.prepareSearch();
    const found = this.whole.search.run(seededRandom(seed, 'search'), deadline);
    if (typeof found === 'string') return found;

    this.walker ??= this.prepareWalk(this.model);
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

  /** Nothing when the moves find no new solution, and the solver has to. */
  private sampleByMoves(
    relaxation: Relaxation,
    seed: number,
    deadline: Deadline,
  ): Sample | 'none' | 'timeout' | undefined {
    const { model, injections, search } = relaxation;
    if (injections.some(({ isOverfull }) => isOverfull)) return 'none';
    const random = seededRandom(seed, 'injections');
    const found = search.run(random, deadline);
    if (typeof found === 'string') return found;
    relaxation.walker ??= this.prepareWalk(model);
    const { network, keepingDraws, movingAll } = relaxation.walker;
    network.load(found.solution);
    (found.drawn ? keepingDraws : movingAll).run(random);
    for (let attempt = 0; attempt < MOVING_ATTEMPTS; attempt++) {
      for (const injection of injections) injection.separate(network, random);
      const fingerprint = this.fingerprintOf(network.values);
      if (injections.every((injection) => injection.holds(network)) && !this.past.has(fingerprint))
        return { solution: network.values.slice(), fingerprint };
    }
    const large = injections.find(({ variables }) => variables.length > MOST_PROPAGATED);
    if (!large) return undefined;
    throw new TooLargeError(
      `exchanging values did not make ${large.variables.length.toLocaleString('en')} variables differ under their other constraints, and the solver takes at most ${MOST_PROPAGATED.toLocaleString('en')}`,
    );
  }

  private get groups(): (readonly Variable[])[] {
    return this.finds.map(({ variables }) => variables);
  }

  private prepareSearch(): NonNullable<Sampler['whole']> {
    const solver = new Solver(this.model);
    const history = solver.history(this.shown);
    for (const fingerprint of this.past) history.add(this.codec.unpack(fingerprint) as number[]);
    return { history, search: new Search(solver, this.model, this.groups) };
  }

  private fingerprintOf(solution: Int32Array): string {
    return this.codec.pack(this.shown.map((variable) => solution[variable]));
  }

  private prepareWalk(model: Model): Walker {
    const { groups } = this;
    const pinned = this.finds.flatMap(({ variables, drawnOnce }) => (drawnOnce ? variables : []));
    const network = new Network(model, new Set(groups.flat()));
    const movingAll = new Walk(network, groups);
    return {
      network,
      movingAll,
      keepingDraws: pinned.length > 0 ? new Walk(network, groups, new Set(pinned)) : movingAll,
    };
  }
}
