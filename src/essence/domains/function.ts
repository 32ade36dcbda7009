import type { Range } from '../../solver/model.js';
import { type Budget, COST } from '../budget.js';
import { cartesian, countChoices, grow, subsets } from '../combinatorics.js';
import type { Builder } from '../symbolic/builder.js';
import { column } from '../symbolic/collections.js';
import { cardinality } from '../symbolic/comparison.js';
import type { Bool } from '../symbolic/formula.js';
import { Bag, isScalar, lift, tuple } from '../symbolic/values.js';
import { ascending, type Mapping, mappingValue, pair, type Value } from '../value.js';
import { declareFlag, declareSlots, isDense, postWithin } from './declaration.js';
import { type Attributes, Domain, measureFault, type Read, type Representation } from './domain.js';
import { jectivityFault, postJectivity } from './jectivity.js';

/** Represented by an image for each possible argument, or by slots with ascending arguments when it maps few of many. */
export class FunctionDomain extends Domain {
  readonly kind = 'function';
  readonly bound: number;
  private readonly isTotal: boolean;

  constructor(
    readonly from: Domain,
    readonly to: Domain,
    readonly attributes: Attributes,
  ) {
    super();
    this.isTotal = attributes.flags.has('total');
    const whole = this.isTotal && from.bound < Infinity;
    this.bound = whole ? Math.max(1, to.bound) ** from.bound : countChoices(from.bound, attributes.size, to.bound);
  }

  /** Totality is not asked of a given whose arguments come from an infinite domain. */
  fault(value: Value, budget: Budget): string | undefined {
    const { arguments: defined, images } = value as Mapping;
    const possible = this.isTotal ? this.from.count(budget) : Infinity;
    return (
      measureFault('size', images.length, this.attributes.size, value) ??
      this.from.faultAmong(defined, budget) ??
      this.to.faultAmong(images, budget) ??
      (possible < Infinity && defined.length < possible
        ? `it is not total: it maps ${defined.length} of ${possible} arguments`
        : undefined) ??
      jectivityFault(images, this.to, this.attributes, budget)
    );
  }

  declare(builder: Builder, active: Bool): Representation<Bag> {
    const { from, to, attributes } = this;
    const dense = this.isTotal || isDense(from.bound, attributes.size[1]);
    const representation = dense ? this.declareByArgument(builder, active) : this.declareBySlot(builder, active);
    const { entries } = representation.symbol;
    const size: Range = [
      this.isTotal ? entries.length : attributes.size[0],
      Math.min(entries.length, attributes.size[1]),
    ];
    postJectivity(builder, active, column(entries, 1), size, to, attributes);
    return representation;
  }

  private declareByArgument(builder: Builder, active: Bool): Representation<Bag> {
    const { budget } = builder;
    if (this.from.isCounted) budget.expect(COST.variable * this.from.bound);
    const points = this.from.members(budget).map((argument) => {
      budget.spend(COST.item);
      const flag = this.isTotal ? undefined : declareFlag(builder, active);
      return { argument, flag, image: this.to.declare(builder, flag?.symbol ?? active) };
    });
    const entries = points.map(({ argument, flag, image }) => ({
      when: flag?.symbol ?? true,
      item: tuple([lift(argument, budget), image.symbol]),
    }));
    const symbol = new Bag(entries, 'none', true);
    postWithin(builder, active, () => cardinality(builder, symbol), this.attributes.size);
    const decode = (read: Read): Value => {
      const mapped = points.filter(({ flag }) => !flag || read(flag.variable) === 1);
      return {
        kind: 'function',
        arguments: mapped.map(({ argument }) => argument),
        images: mapped.map(({ image }) => image.decode(read)),
      };
    };
    return { symbol, decode };
  }

  private declareBySlot(builder: Builder, active: Bool): Representation<Bag> {
    const { entries, decode } = declareSlots(
      builder,
      active,
      this.attributes.size,
      this.from,
      'strict',
      (argument, used) => {
        const image = this.to.declare(builder, used);
        return {
          symbol: tuple([argument.symbol, image.symbol]),
          decode: (read) => pair(argument.decode(read), image.decode(read)),
        };
      },
    );
    const sorted = column(entries, 0).every(({ item }) => isScalar(item));
    return {
      symbol: new Bag(entries, 'none', sorted),
      decode: (read) => mappingValue('function', ascending(decode(read))),
    };
  }

  protected enumerate(budget: Budget): readonly Value[] {
    const [min, max] = this.attributes.size;
    const possible = this.from.membersFor(this.isTotal ? 1 : Math.min(max, this.to.bound), budget);
    const targets = this.to.membersFor(Math.min(max, possible.length), budget);
    const imagesFor = (defined: readonly Value[]): Value[][] =>
      this.attributes.flags.has('injective')
        ? grow<Value>(defined.length, (taken) => targets.filter((target) => !taken.includes(target)), budget)
        : cartesian(
            defined.map(() => targets),
            budget,
          );
    const most = targets.length === 0 || this.attributes.flags.has('injective') ? Math.min(max, targets.length) : max;
    const candidates = (this.isTotal ? [possible] : subsets(possible, [min, most], budget)).flatMap((defined) =>
      imagesFor(defined).map((images): Value => ({ kind: 'function', arguments: defined, images })),
    );
    return this.valid(candidates, budget);
  }
}
