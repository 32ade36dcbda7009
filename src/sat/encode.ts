import { type FlatZincModel, readFlatZinc } from '../formats/flatzinc/index.js';
import type { Model } from '../solver/index.js';
import { type Bit, Cnf, type CnfLimits } from './cnf.js';
import { Constraints } from './constraints.js';
import { Context, type Thresholds } from './context.js';
import { narrowedDomains, thresholdsFor } from './domains.js';
import type { Integer, Truth } from './integers.js';

/** A larger formula is first only counted, so that one that cannot fit is refused before it takes the memory. */
const MOST_UNCOUNTED_LITERALS = 2 ** 24;
/** Leaves room for the difference of two values to be exact. */
const MAX_VALUE = 2 ** 50;

/** A model as clauses. */
export class Encoding {
  constructor(
    readonly cnf: Cnf,
    private readonly model: Model,
    private readonly integers: readonly Integer[],
  ) {}

  /** The value of each of the model's variables. */
  decode(isTrue: Truth): number[] {
    return this.integers.map((integer) => integer.valueIn(isTrue));
  }

  /** The best value that the objective's domain allows. */
  get ideal(): number | undefined {
    const { objective } = this.model;
    return objective && this.integers[objective.variable][objective.sense === 'minimize' ? 'min' : 'max'];
  }

  /** A bit that says that the objective is at least this good. It may add clauses. */
  reaches(value: number): Bit {
    const { sense, variable } = this.model.objective as NonNullable<Model['objective']>;
    return sense === 'minimize' ? -this.integers[variable].atLeast(value + 1) : this.integers[variable].atLeast(value);
  }
}

export function readForSat(flatZinc: string, file: string): FlatZincModel {
  return readFlatZinc(flatZinc, file, { maxValue: MAX_VALUE, predicates: {} });
}

/** Throws an EncodingTooLarge. Whatever the thresholds, the formula has the model's solutions. */
export function encode(model: Model, limits: CnfLimits, thresholds?: Thresholds): Encoding {
  const domains = narrowedDomains(model);
  const chosen = thresholds ?? thresholdsFor(domains, model.constraints);
  const build = (mostStored?: number): Encoding => {
    const context = new Context(new Cnf(limits, mostStored), chosen);
    const integers = domains.map((domain) => context.integer(domain));
    const constraints = new Constraints(context, integers);
    for (const constraint of model.constraints) constraints.post(constraint);
    return context.cnf.keep() ? new Encoding(context.cnf, model, integers) : build();
  };
  return build(MOST_UNCOUNTED_LITERALS);
}
