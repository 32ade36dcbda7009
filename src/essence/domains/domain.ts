import type { Range, Variable } from '../../solver/model.js';
import { type Budget, COST } from '../budget.js';
import type { Measure } from '../checking/attributes.js';
import type { Type } from '../checking/type.js';
import { quoteValue } from '../printing.js';
import { printRanges } from '../ranges.js';
import type { Builder } from '../symbolic/builder.js';
import type { Bool } from '../symbolic/formula.js';
import type { Symbolic } from '../symbolic/values.js';
import { ascending, type Value } from '../value.js';

/** Gives a variable's value in a solution. */
export type Read = (variable: Variable) => number;

/** A find, or part of one, as variables of the model. */
export interface Representation<Symbol extends Symbolic = Symbolic> {
  readonly symbol: Symbol;
  readonly decode: (read: Read) => Value;
}

/** A domain's attributes, evaluated. `size` also stands for the number of parts and of moved points. */
export interface Attributes extends Readonly<Record<Measure, Range>> {
  readonly flags: ReadonlySet<string>;
}

/** The values of one type that a declaration allows, with every bound known. Each type has its own subclass. */
export abstract class Domain {
  abstract readonly kind: Type['kind'];
  /** At least the number of values, and exactly that when `isCounted`. */
  abstract readonly bound: number;
  readonly isCounted: boolean = false;
  private listed: readonly Value[] | undefined;

  /** Why a value of the right type is not in this domain, if it is not. */
  abstract fault(value: Value, budget: Budget): string | undefined;

  /**
   * Adds variables with exactly one assignment for each value. When `active` is false, as for an unused slot of a
   * larger value, they have exactly one assignment in all, even if the domain is empty.
   * Every call on one domain declares the same number of variables.
   */
  abstract declare(builder: Builder, active: Bool): Representation;

  /** Each value once, in any order. */
  protected abstract enumerate(budget: Budget): readonly Value[];

  /** All values, ascending. */
  members(budget: Budget): readonly Value[] {
    if (!this.listed) {
      if (this.isCounted) budget.expect(COST.item * this.bound);
      this.listed = this.bound === 0 ? [] : ascending(this.enumerate(budget));
    }
    return this.listed;
  }

  /** All values, unless a collection of at most `held` of them has no use for any. */
  membersFor(held: number, budget: Budget): readonly Value[] {
    return held > 0 ? this.members(budget) : [];
  }

  /** The number of values. It is infinite also when `bound` overflows. */
  count(budget: Budget): number {
    return this.isCounted || this.bound === Infinity ? this.bound : this.members(budget).length;
  }

  /** The first fault among values that should all be in this domain. */
  faultAmong(values: readonly Value[], budget: Budget): string | undefined {
    // Nested values share their parts, so walking one can cost far more than building it did.
    budget.spend(values.length);
    for (const value of values) {
      const fault = this.fault(value, budget);
      if (fault) return fault;
    }
    return undefined;
  }

  protected valid(candidates: readonly Value[], budget: Budget): Value[] {
    return candidates.filter((value) => !this.fault(value, budget));
  }
}

export function measureFault(what: string, measured: number, range: Range, of: Value): string | undefined {
  if (measured >= range[0] && measured <= range[1]) return undefined;
  return `the ${what} of ${quoteValue(of)} is ${measured}, not ${range[0] === range[1] ? '' : 'in '}${printRanges([range])}`;
}
