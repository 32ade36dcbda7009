// Draws random solutions of one compiled configuration. Search finds some solution, and a random walk from there
// removes most of the search's bias. Earlier candidates are excluded by a negative table constraint.

import { type History, hull, Solver, sizeOf } from '../../solver/index.js';
import type { Model, Variable } from '../../solver/model.js';
import { type Random, seededRandom } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import type { Parent } from '../types.js';
import { FingerprintCodec } from './fingerprint.js';
import { type Find, Mixer } from './mixer.js';
import { nearestSolution } from './nearest.js';
import { Relaxation } from './relaxation.js';
import { type Kept, Search } from './search.js';

/**
 * A walk that ends on an earlier candidate is extended at most this many times. After that, the solution from search is
 * used, which is always new.
 */
const EXTRA_WALKS = 40;
/** The length of each extension, as a share of a full walk. */
const EXTRA_WALK_SHARE = 0.05;
/** This many values in the table of earlier candidates count as the memory of one variable or constraint. */
const HISTORY_VALUES_PER_UNIT = 50;

export interface Sample {
  readonly solution: Int32Array;
  readonly fingerprint: string;
  /** The values of all finds, packed. */
  readonly choices: string;
}

/** Draws solutions of one compiled configuration that differ from all that were excluded. */
export class Sampler {
  /** The unfixed variables that are part of the instance. Their values make up a fingerprint. */
  private readonly shown: readonly Variable[];
  private readonly codec: FingerprintCodec;
  /** For each find, its variables that have more than one value in their domain. */
  private readonly open: readonly (readonly Variable[])[];
  private readonly choiceCodec: FingerprintCodec;
  private readonly past = new Set<string>();
  private readonly relaxation?: Relaxation;
  private whole?: { readonly history: History; readonly search: Search };
  private mixer?: Mixer;

  constructor(
    private readonly model: Model,
    private readonly finds: readonly Find[],
  ) {
    const isOpen = (variable: Variable): boolean => sizeOf(model.domains[variable]) > 1;
    const codecOf = (variables: readonly Variable[]) =>
      new FingerprintCodec(variables.map((variable) => hull(model.domains[variable])));
    this.shown = [...new Set(finds.flatMap((find) => (find.shown ? find.variables : [])))].filter(isOpen);
    this.codec = codecOf(this.shown);
    this.open = finds.map(({ variables }) => variables.filter(isOpen));
    this.choiceCodec = codecOf(this.open.flat());
    if (Relaxation.suits(model)) this.relaxation = new Relaxation(model, finds);
  }

  get excluded(): number {
    return this.past.size;
  }

  /** An estimate of the memory that it holds, in units of one variable or constraint. */
  get size(): number {
    return (
      this.model.domains.length +
      this.model.constraints.length +
      (this.past.size * this.shown.length) / HISTORY_VALUES_PER_UNIT
    );
  }

  exclude(fingerprint: string): void {
    const values = this.past.has(fingerprint) ? undefined : this.codec.unpack(fingerprint);
    if (!values) return;
    this.past.add(fingerprint);
    this.whole?.history.add(values);
  }

  /** Draws a new solution. The result depends only on the arguments and on what has been excluded. */
  sample(seed: number, deadline: Deadline, parent?: Parent): Sample | 'none' | 'timeout' {
    if (this.shown.length === 0 && this.past.size > 0) return 'none';
    const kept = parent && this.valuesToKeep(parent, seededRandom(seed, 'kept'));
    const isNew = (values: Int32Array): boolean => !this.past.has(this.fingerprintOf(values));
    const solution =
      this.relaxation?.solve(isNew, seededRandom(seed, 'injections'), deadline, kept) ??
      this.solve(isNew, seed, deadline, kept);
    return typeof solution === 'string' ? solution : this.sampleOf(solution);
  }

  /**
   * Finds a new solution in which as many as possible of the `preferred` 0/1 variables are 1. See `nearestSolution`.
   */
  nearest(
    seed: number,
    deadline: Deadline,
    preferred: readonly Variable[],
    hinted: readonly Variable[],
  ): Sample | 'none' | 'timeout' {
    if (this.shown.length === 0 && this.past.size > 0) return 'none';
    const solution = nearestSolution(
      this.prepareSearch(hinted).search,
      preferred,
      hinted,
      seededRandom(seed, 'nearest'),
      deadline,
    );
    return typeof solution === 'string' ? solution : this.sampleOf(solution);
  }

  /** Rebuilds the finds' values from the `choices` of an earlier sample. Other variables just get their least value. */
  solutionOf(choices: string): Int32Array {
    const values = this.choiceCodec.unpack(choices);
    if (!values) throw new Error('this candidate is not one of this configuration');
    const solution = Int32Array.from(this.model.domains, (domain) => hull(domain)[0]);
    for (const [at, variable] of this.open.flat().entries()) solution[variable] = values[at];
    return solution;
  }

  private sampleOf(solution: Int32Array): Sample {
    const choices = this.choiceCodec.pack(this.open.flat().map((variable) => solution[variable]));
    return { solution, fingerprint: this.fingerprintOf(solution), choices };
  }

  private solve(
    isNew: (solution: Int32Array) => boolean,
    seed: number,
    deadline: Deadline,
    kept?: Kept,
  ): Int32Array | 'none' | 'timeout' {
    this.whole ??= this.prepareSearch();
    const found = this.whole.search.run(seededRandom(seed, 'search'), deadline, kept);
    if (typeof found === 'string') return found;

    this.mixer ??= new Mixer(this.model, this.finds);
    const { values } = this.mixer.network;
    const walk = this.mixer.walkFrom(found, kept);
    const random = seededRandom(seed, 'walk');
    walk.run(random);
    for (let extra = 0; extra < EXTRA_WALKS; extra++) {
      if (isNew(values)) return values.slice();
      walk.run(random, EXTRA_WALK_SHARE);
    }
    return found.solution;
  }

  /**
   * Chooses the parent's values that a neighbour keeps: all but one stretch of each find. The stretch has the same
   * relative position in every find. So if durations and demands are both indexed by task, some tasks change in both
   * and the others in neither.
   */
  private valuesToKeep({ choices, change }: Parent, random: Random): Kept | undefined {
    const values = this.choiceCodec.unpack(choices);
    if (!values) return undefined;
    const shift = random();
    const kept = new Map<Variable, number>();
    let first = 0;
    for (const variables of this.open) {
      for (const [at, variable] of variables.entries()) {
        if (((at + 0.5) / variables.length + shift) % 1 >= change) kept.set(variable, values[first + at]);
      }
      first += variables.length;
    }
    return kept;
  }

  private prepareSearch(first: readonly Variable[] = []): NonNullable<Sampler['whole']> {
    const solver = new Solver(this.model);
    const history = solver.history(this.shown);
    for (const fingerprint of this.past) history.add(this.codec.unpack(fingerprint) as number[]);
    return { history, search: new Search(solver, this.model, [first, ...this.open]) };
  }

  private fingerprintOf(solution: Int32Array): string {
    return this.codec.pack(this.shown.map((variable) => solution[variable]));
  }
}
