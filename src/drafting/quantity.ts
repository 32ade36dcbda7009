/** An integer expression of the draft, with its value in each sample. A value that is not known is NaN. */
export interface Quantity {
  /** In Essence. */
  readonly text: string;
  readonly values: readonly number[];
  /** Its value, when that depends on no parameter. */
  readonly constant?: number;
  /** It needs no brackets as an operand. */
  readonly atomic: boolean;
  /** Set when it is another plus a constant, so that constants add up. */
  readonly shift?: { readonly base: Quantity; readonly offset: number };
}

/** The integers from `low` to `high`. */
export interface Extent {
  readonly low: Quantity;
  readonly high: Quantity;
}

const OPERATIONS = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => Math.floor(a / b),
  '%': (a: number, b: number) => a - b * Math.floor(a / b),
  min: Math.min,
  max: Math.max,
} as const;

export type Operator = keyof typeof OPERATIONS;

export function constant(value: number): Quantity {
  return { text: String(value), values: [], constant: value, atomic: value >= 0 };
}

export function valueIn(quantity: Quantity, sample: number): number {
  return quantity.constant ?? quantity.values[sample] ?? Number.NaN;
}

export function varies({ values }: Quantity): boolean {
  return new Set(values.filter(Number.isFinite)).size > 1;
}

export function combine(left: Quantity, operator: Operator, right: Quantity): Quantity {
  const apply = OPERATIONS[operator];
  if (left.constant !== undefined && right.constant !== undefined)
    return constant(apply(left.constant, right.constant));
  if (operator === '+' && left.constant !== undefined) return shifted(right, left.constant);
  if ((operator === '+' || operator === '-') && right.constant !== undefined)
    return shifted(left, apply(0, right.constant));
  return written(left, operator, right);
}

function shifted(quantity: Quantity, by: number): Quantity {
  const { base, offset } = quantity.shift ?? { base: quantity, offset: 0 };
  const total = offset + by;
  if (total === 0) return base;
  return { ...written(base, total > 0 ? '+' : '-', constant(Math.abs(total))), shift: { base, offset: total } };
}

function written(left: Quantity, operator: Operator, right: Quantity): Quantity {
  const apply = OPERATIONS[operator];
  const length = Math.max(left.values.length, right.values.length);
  const values = Array.from({ length }, (_, sample) => apply(valueIn(left, sample), valueIn(right, sample)));
  if (operator === 'min' || operator === 'max')
    return { text: `${operator}([${left.text}, ${right.text}])`, values, atomic: true };
  const [first, second] = [left, right].map(({ text, atomic }) => (atomic ? text : `(${text})`));
  return { text: `${first} ${operator} ${second}`, values, atomic: false };
}

export function between(low: number, high: number): Extent {
  return { low: constant(low), high: constant(high) };
}

export function sizeOf({ low, high }: Extent): Quantity {
  return low.constant === undefined
    ? combine(combine(high, '-', low), '+', constant(1))
    : combine(high, '+', constant(1 - low.constant));
}

export function domainText({ low, high }: Extent): string {
  return low.text === high.text ? `int(${low.text})` : `int(${low.text}..${high.text})`;
}
