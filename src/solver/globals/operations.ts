import { divide, modulo, power, type Rounding } from '../arithmetic.js';
import type { Engine } from '../core/engine.js';
import type { View } from '../core/view.js';
import { mirror, viewOf } from '../core/view.js';
import { reifyClause } from '../primitives.js';
import { BasePropagator } from '../propagators/base.js';
import type { Variable, Variables } from '../variables.js';
import type { Global } from './global.js';

export interface Operands {
  readonly left: Variable;
  readonly right: Variable;
  readonly result: Variable;
}

const variablesOf = ({ left, right, result }: Operands): Variables => [left, right, result];

function operationOf({ left, right, result }: Operands): Operation {
  return { left: viewOf(left), right: viewOf(right), result: viewOf(result) };
}

export const multiplication: Global<Operands & { readonly kind: 'product' | 'power' }> = {
  variablesOf,
  holds({ kind, left, right, result }, value) {
    if (kind === 'product') return value(left) * value(right) === value(result);
    return value(right) >= 0 && power(value(left), value(right)) === value(result);
  },
  post(engine, constraint, guard) {
    const { store } = engine;
    const operation = operationOf(constraint);
    const { left, right, result } = operation;
    if (constraint.kind === 'power') new Power(engine, operation, guard);
    else if (store.isTrue(guard) && store.isBoolean(left) && store.isBoolean(right) && store.isBoolean(result)) {
      reifyClause(engine, [mirror(left), mirror(right)], mirror(result));
    } else new Product(engine, operation, guard);
  },
};

export const division: Global<Operands & { readonly kind: 'divide' | 'modulo'; readonly rounding: Rounding }> = {
  variablesOf,
  holds: ({ kind, left, right, result, rounding }, value) =>
    value(right) !== 0 && (kind === 'divide' ? divide : modulo)(value(left), value(right), rounding) === value(result),
  post: (engine, constraint, guard) =>
    new (constraint.kind === 'divide' ? Quotient : Remainder)(
      engine,
      operationOf(constraint),
      constraint.rounding,
      guard,
    ),
};

// Products of bounds may pass 2^53 and round, but such a product is far outside every domain either way.

interface Operation {
  readonly left: View;
  readonly right: View;
  readonly result: View;
}

/** `left op right = result`, pruned on bounds. */
abstract class Binary extends BasePropagator {
  protected readonly left: View;
  protected readonly right: View;
  protected readonly result: View;

  constructor(engine: Engine, { left, right, result }: Operation, guard: View) {
    super(engine, [left, right, result], { guard });
    this.left = left;
    this.right = right;
    this.result = result;
    for (const x of this.scope) engine.onBounds(x, this.id);
  }

  protected confine(x: View, min: number, max: number): boolean {
    return this.store.setMin(x, min) && this.store.setMax(x, max);
  }

  /** Confines `x` to the hull of four corner values. */
  protected confineToHull(x: View, a: number, b: number, c: number, d: number): boolean {
    return this.confine(x, Math.ceil(Math.min(a, b, c, d)), Math.floor(Math.max(a, b, c, d)));
  }

  protected magnitude(x: View): number {
    return Math.max(this.store.max(x), 0 - this.store.min(x));
  }

  protected straddlesZero(x: View): boolean {
    return this.store.min(x) <= 0 && this.store.max(x) >= 0;
  }
}

class Product extends Binary {
  propagate(): boolean {
    const { store, left, right, result } = this;
    const a = store.min(left);
    const b = store.max(left);
    const c = store.min(right);
    const d = store.max(right);
    if (!this.confineToHull(result, a * c, a * d, b * c, b * d)) return false;
    if (left !== right) return this.confineFactor(left, right) && this.confineFactor(right, left);
    if (!store.setMin(result, 0)) return false;
    const outer = Math.floor(Math.sqrt(store.max(result)));
    const inner = Math.ceil(Math.sqrt(store.min(result)));
    return this.confine(left, a > -inner ? inner : -outer, b < inner ? -inner : outer);
  }

  private confineFactor(factor: View, other: View): boolean {
    const { store, result } = this;
    if (!this.straddlesZero(result) && !store.remove(other, 0)) return false;
    if (this.straddlesZero(other)) {
      const limit = this.magnitude(result);
      return this.straddlesZero(result) || this.confine(factor, -limit, limit);
    }
    const a = store.min(result);
    const b = store.max(result);
    const c = store.min(other);
    const d = store.max(other);
    return this.confineToHull(factor, a / c, a / d, b / c, b / d);
  }
}

abstract class Division extends Binary {
  constructor(
    engine: Engine,
    operation: Operation,
    protected readonly rounding: Rounding,
    guard: View,
  ) {
    super(engine, operation, guard);
  }
}

class Quotient extends Division {
  propagate(): boolean {
    const { store, left, right, result, rounding } = this;
    if (!store.remove(right, 0)) return false;
    if (this.straddlesZero(right)) return this.confine(result, -this.magnitude(left), this.magnitude(left));
    const a = store.min(left);
    const b = store.max(left);
    const c = store.min(right);
    const d = store.max(right);
    const ac = divide(a, c, rounding);
    const bd = divide(b, d, rounding);
    if (!this.confineToHull(result, ac, divide(a, d, rounding), divide(b, c, rounding), bd)) return false;
    const low = store.min(result);
    const high = store.max(result);
    if (c > 0 && a >= 0) {
      return (
        this.confine(left, low * c, (high + 1) * d - 1) &&
        this.confine(right, Math.floor(a / (high + 1)) + 1, low > 0 ? Math.floor(b / low) : d)
      );
    }
    const least = Math.min(low * c, low * d, high * c, high * d);
    const greatest = Math.max(low * c, low * d, high * c, high * d);
    const remainder = this.magnitude(right) - 1;
    return this.confine(left, least - remainder, greatest + remainder);
  }
}

class Remainder extends Division {
  propagate(): boolean {
    const { store, left, right, result, rounding } = this;
    if (!store.remove(right, 0)) return false;
    const signed = rounding === 'floor' ? right : left;
    const limit = this.magnitude(right) - 1;
    if (!this.confine(result, store.min(signed) < 0 ? -limit : 0, store.max(signed) > 0 ? limit : 0)) return false;
    if (store.min(left) >= 0 && store.min(right) > 0) {
      const least = store.min(result);
      if (!store.setMax(result, store.max(left)) || !store.setMin(left, least)) return false;
      if (!store.setMin(right, least + 1)) return false;
    }
    if (!store.isFixed(right)) return true;
    const divisor = store.min(right);
    const min = store.min(left);
    const max = store.max(left);
    if (divide(min, divisor, rounding) === divide(max, divisor, rounding)) {
      const multiple = min - modulo(min, divisor, rounding);
      return (
        this.confine(result, min - multiple, max - multiple) &&
        this.confine(left, store.min(result) + multiple, store.max(result) + multiple)
      );
    }
    if (!store.isFixed(result)) return true;
    const period = Math.abs(divisor);
    const wanted = store.min(result);
    return this.confine(left, min + modulo(wanted - min, period, 'floor'), max - modulo(max - wanted, period, 'floor'));
  }
}

class Power extends Binary {
  propagate(): boolean {
    const { store, left, right, result } = this;
    if (!store.setMin(right, 0)) return false;
    const low = store.min(right);
    const high = store.max(right);
    if (store.isFixed(left) && low === high) return store.assign(result, power(store.min(left), low));
    const greatest = power(Math.max(1, this.magnitude(left)), high);
    const base = store.min(left);
    if (!this.confine(result, base > 0 ? power(base, low) : base === 0 ? 0 : -greatest, greatest)) return false;
    // Roots and logarithms are inexact, so each bound is given a margin.
    const size = Math.max(1, this.magnitude(result));
    const root = low > 0 ? Math.floor(size ** (1 / low) + 1e-4) : this.magnitude(left);
    if (!this.confine(left, -root, root)) return false;
    if (base >= 0 && high > 0 && store.min(result) > 1) {
      if (!store.setMin(left, Math.ceil(store.min(result) ** (1 / high) - 1e-4))) return false;
    }
    return base < 2 || store.setMax(right, Math.floor(Math.log(size) / Math.log(base) + 1e-4));
  }
}
