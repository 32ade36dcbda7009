import type { Engine } from '../core/engine.js';
import type { Slot } from '../core/numbers.js';
import type { View } from '../core/view.js';
import { BasePropagator } from './base.js';

const MAX_VALUES_TRIED = 256;

/** `guard -> constraint`, for constraints that can say nothing until at most one of their distinct variables is unfixed. */
abstract class LastVariable extends BasePropagator {
  /** Everything before the first position and after the last is fixed. */
  private readonly first: Slot;
  private readonly last: Slot;

  constructor(
    engine: Engine,
    views: readonly View[],
    private readonly guard: View,
  ) {
    super(engine, views);
    this.first = this.numbers.allocate(0);
    this.last = this.numbers.allocate(views.length - 1);
    for (const x of views) engine.onFix(x, this.id);
    engine.onMin(guard, this.id);
  }

  /** Whether the constraint holds, when all is fixed. */
  protected abstract holds(): boolean;

  /** Removes the values at the one unfixed position that break the constraint. */
  protected abstract prune(position: number): boolean;

  propagate(): boolean {
    const { store, numbers, scope } = this;
    if (store.isFalse(this.guard)) return true;
    let first = numbers.get(this.first) | 0;
    let last = numbers.get(this.last) | 0;
    while (first <= last && store.isFixed(scope[first])) first++;
    while (first < last && store.isFixed(scope[last])) last--;
    if (first > last) return this.holds() || store.setFalse(this.guard);
    numbers.set(this.first, first);
    numbers.set(this.last, last);
    return first < last || !store.isTrue(this.guard) || this.prune(first);
  }
}

/** `guard -> sum(coefficients[i] * scope[i]) != constant`. Domain consistent. */
export class SumDiffers extends LastVariable {
  constructor(
    engine: Engine,
    views: readonly View[],
    private readonly coefficients: readonly number[],
    private readonly constant: number,
    guard: View,
  ) {
    super(engine, views, guard);
  }

  protected holds(): boolean {
    return this.shortfall() !== 0;
  }

  protected prune(position: number): boolean {
    const x = this.scope[position];
    const shortfall = this.shortfall();
    const coefficient = this.coefficients[position];
    return shortfall % coefficient !== 0 || this.store.remove(x, this.store.min(x) + shortfall / coefficient);
  }

  private shortfall(): number {
    let left = this.constant;
    for (let i = 0; i < this.scope.length; i++) left -= this.coefficients[i] * this.store.min(this.scope[i]);
    return left;
  }
}

/** `guard -> test(values)` for any test of the values of the scope, by forward checking. */
export class Predicate extends LastVariable {
  private readonly values: number[];

  constructor(
    engine: Engine,
    views: readonly View[],
    private readonly test: (values: readonly number[]) => boolean,
    guard: View,
  ) {
    super(engine, views, guard);
    this.values = views.map(() => 0);
  }

  protected holds(): boolean {
    this.readValues();
    return this.test(this.values);
  }

  protected prune(position: number): boolean {
    const { store, values } = this;
    const x = this.scope[position];
    if (store.size(x) > MAX_VALUES_TRIED) return true;
    this.readValues();
    for (let value = store.min(x); value <= store.max(x); value = store.next(x, value)) {
      values[position] = value;
      if (!this.test(values) && !store.remove(x, value)) return false;
    }
    return true;
  }

  private readValues(): void {
    for (let i = 0; i < this.scope.length; i++) this.values[i] = this.store.min(this.scope[i]);
  }
}
