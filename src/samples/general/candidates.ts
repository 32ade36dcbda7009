// Lists the relations of the grammar that hold in the rows that were looked at.

import { remembered, spanOf, varies } from '../../instance/numbers.js';
import type { Observations } from './observations.js';
import { constantQuantity, type Kind, type Quantity } from './quantities.js';
import { type Arithmetic, quantitiesIn, type Relation, type Side, sideValues, testOf } from './relation.js';

/** Real numbers that differ by less than this are equal. */
const TOLERANCE = 1e-9;
/**
 * If every line has the same number of entries, that is proposed as a rule only up to this number. A larger count is
 * taken to follow from a size that happens to be fixed.
 */
const LARGEST_COUNT = 12;
const [ONE, TWO] = [1, 2].map(constantQuantity);
/** The extra cell of a line may hold the sum of the others divided by one of these. */
const DIVISORS = [TWO, ...[3, 4].map(constantQuantity)];
/**
 * A quantity that always has one value, of at most this, is not used in arithmetic. It would restate a simpler
 * relation.
 */
const LARGEST_TRIVIAL_CONSTANT = 2;
/** An offset is rounded to this many decimal places, which removes the noise of floating-point subtraction. */
const OFFSET_DECIMALS = 6;

/** The values that the data writes out, as against those that are computed over a line or a whole array. */
const WRITTEN: readonly Kind[] = ['cell', 'next', 'lookup', 'scalar', 'size'];
const TOTALS: readonly Kind[] = ['sum', 'products', 'cardinality'];

type Sides = Pick<Relation, 'left' | 'right'>;

const alone = (quantity: Quantity): Side => ({ operands: [quantity] });
const isWritten = ({ kind }: Quantity): boolean => WRITTEN.includes(kind);

export function candidatesIn(observations: Observations): Relation[] {
  const search = new Search(observations);
  const all = observations.scope.quantities.filter((one) => search.isInformative(one));
  // Extremes over a set and parts of a line occur only in the forms that `alongEdges` and `endOfLine` propose.
  const quantities = all.filter(({ extreme, part }) => !extreme && !part);
  const cells = quantities.filter(({ kind }) => kind === 'cell');
  for (const [at, own] of all.entries()) {
    if (own.extreme) search.alongEdges(own, cells);
    if (own.part === 'end' && all[at + 1]?.part === 'rest') search.endOfLine(own, all[at + 1]);
  }
  for (const [at, first] of quantities.entries()) {
    if (first.isCount) search.counts(first);
    for (const [otherAt, second] of quantities.entries()) {
      if (at === otherAt) continue;
      search.pairs(first, second, at < otherAt);
      const operations = search.operationsOn(first, second, at < otherAt);
      for (const third of operations.length > 0 ? quantities : [])
        if (third !== first && third !== second) search.triples(third, first, second, operations);
    }
  }
  return search.found;
}

class Search {
  readonly found: Relation[] = [];
  private readonly rows: number;
  private readonly spanOf = remembered((quantity: Quantity) => spanOf([...this.observations.valuesOf(quantity)]));
  private readonly isOperand = remembered(
    (one: Quantity) =>
      (isWritten(one) || TOTALS.includes(one.kind)) &&
      (varies(this.spanOf(one)) || this.spanOf(one)[0] > LARGEST_TRIVIAL_CONSTANT),
  );

  constructor(private readonly observations: Observations) {
    this.rows = observations.sampleOf.length;
  }

  /**
   * Whether a quantity is worth relating to others. It must have a value in some row. The minimum or maximum of a line
   * must also vary between lines, which it does not if it is always a zero on the diagonal, for example.
   */
  isInformative(quantity: Quantity): boolean {
    const [least, most] = this.spanOf(quantity);
    const isExtreme = !quantity.isScalar && (quantity.kind === 'min' || quantity.kind === 'max');
    return isExtreme ? least < most : least <= most;
  }

  /**
   * Proposes that a value rises or falls along every edge. Another cell may be added to it, as a duration is to a
   * start.
   */
  alongEdges(members: Quantity, cells: readonly Quantity[]): void {
    const own = cells.find(({ fields }) => fields[0] === members.fields[0]);
    if (!own) return;
    const added = cells
      .filter((other) => other !== own && members.extreme === 'min' && this.isOperand(other))
      .map((other): Side => ({ operands: [own, other], arithmetic: '+' }));
    for (const side of [alone(own), ...added]) {
      const sides =
        members.extreme === 'min' ? { left: side, right: alone(members) } : { left: alone(members), right: side };
      this.order(sides, this.differences(sides, Number.POSITIVE_INFINITY)[1]);
    }
  }

  /** Proposes that the extra cell of a line is the sum of the others, or that sum divided by a small number. */
  endOfLine(end: Quantity, rest: Quantity): void {
    this.equate({ left: alone(end), right: alone(rest) }, [0]);
    if (!this.isWhole([end]) || this.spanOf(rest)[0] < 0) return;
    for (const divisor of DIVISORS)
      for (const arithmetic of ['div', 'divUp'] as const)
        this.equate({ left: alone(end), right: { operands: [rest, divisor], arithmetic } }, [0]);
  }

  /** Proposes that each line has an entry, and that all lines have equally many. */
  counts(count: Quantity): void {
    const [least, most] = this.spanOf(count);
    if (least >= 1) this.found.push({ left: alone(ONE), comparison: '<=', right: alone(count), offset: 0 });
    if (least === most && most >= 1 && most <= LARGEST_COUNT)
      this.found.push({
        left: alone(count),
        comparison: '=',
        right: alone(constantQuantity(most)),
        offset: 0,
        isFitted: true,
      });
  }

  /**
   * Proposes the relations between two quantities. It is called for both orders of the pair, and `isFirst` is true in
   * only one of the calls, so that symmetric relations are proposed once.
   */
  pairs(first: Quantity, second: Quantity, isFirst: boolean): void {
    const sides = { left: alone(first), right: alone(second) };
    if (!this.isWellFormed([first, second])) return;
    if (isFirst) this.compare(sides);
    if (TOTALS.includes(first.kind) && (isWritten(second) || TOTALS.includes(second.kind)))
      this.equate({ left: alone(first), right: { operands: [TWO, second], arithmetic: '*' } }, [0]);
    // `count <= ceil(size / 2)` arises when the things that are counted may not be adjacent.
    if (first.kind === 'cell' && second.kind === 'size' && this.isWhole([first]) && varies(this.spanOf(first))) {
      const right: Side = { operands: [second, TWO], arithmetic: 'divUp' };
      const half: Relation = { left: alone(first), comparison: '<=', right, offset: 0 };
      if (this.holds(half)) this.found.push(half);
    }
    // `sum(side * side)` is compared with `width * width`, as when squares are packed into a square.
    if (first.kind === 'products' && second.isScalar && isWritten(second))
      this.compare({ left: alone(first), right: { operands: [second, second], arithmetic: '*' } });
    // A total may be shared evenly among some number. The array's own length is not tried as that number, because the
    // sum of equal values is always a multiple of it.
    const mayBeSharedEvenly =
      first.kind === 'sum' &&
      first.isScalar &&
      !first.fields[0].axes.some(({ size }) => size === second.fields[0].name);
    if ((isWritten(first) || mayBeSharedEvenly) && isWritten(second)) this.divide(sides, [0]);
  }

  /** The arithmetic that the grammar has on two quantities. Only subtraction and division need both of their orders. */
  operationsOn(first: Quantity, second: Quantity, isFirst: boolean): Arithmetic[] {
    if (first.kind === 'sum' && second.kind === 'count')
      return first.fields[0] === second.fields[0] && String(first.along) === String(second.along) ? ['+'] : [];
    // A horizon is often `max(release) + sum(duration)`.
    if (first.kind === 'max' && second.kind === 'sum' && first.isScalar) return ['+'];
    if (!this.isOperand(first) || !this.isOperand(second)) return [];
    const isDivisor =
      this.isWhole([first, second]) && isWritten(second) && this.spanOf(first)[0] >= 0 && this.spanOf(second)[0] >= 1;
    return [
      ...(isFirst ? (['+', '*'] as const) : []),
      ...(first.kind === 'cell' && second.kind === 'cell' ? (['-'] as const) : []),
      ...(isDivisor ? (['div', 'divUp'] as const) : []),
    ];
  }

  triples(own: Quantity, first: Quantity, second: Quantity, operations: readonly Arithmetic[]): void {
    if (!(isWritten(own) || TOTALS.includes(own.kind)) || !this.isWellFormed([own, first, second])) return;
    for (const arithmetic of operations) {
      const sides = { left: alone(own), right: { operands: [first, second], arithmetic } } as const;
      if (arithmetic === '+' || arithmetic === '*') this.compare(sides);
      // A difference may count both of its ends, as the days from a first to a last one do.
      else if (arithmetic === '-' && own.kind === 'cell') this.divide(sides, [0, 1]);
      else if (arithmetic !== '-' && isWritten(own) && this.spanOf(own)[1] > 1) {
        // A division that is always exact is a product, which is proposed as such.
        const exact: Relation = { left: alone(first), comparison: 'mod', right: alone(second), offset: 0 };
        this.equate(sides, arithmetic === 'div' ? [0, 1] : [0], () => !this.holds(exact));
      }
    }
  }

  /**
   * Rejects the relations that ignore an axis, since they belong to a smaller scope, and those that are true of any
   * data.
   */
  private isWellFormed(quantities: readonly Quantity[]): boolean {
    const { axes } = this.observations.scope;
    if (!axes.every((_, axis) => quantities.some(({ counters }) => counters.includes(axis)))) return false;
    // The next cell of a line is compared only with cells of the current row.
    const neighbours = quantities.filter(({ kind }) => kind === 'next').length;
    if (neighbours > 0) return neighbours === 1 && quantities.every(({ kind }) => kind === 'next' || kind === 'cell');
    // A field may occur only once, since `max(x) <= sum(x)` and the like say nothing about the data. The exceptions are
    // a look-up, and a count that is added to the sum of the same field.
    const fields = quantities
      .filter(({ kind }, at) => kind !== 'lookup' && !(kind === 'count' && at === 2))
      .flatMap((one) => [...new Set(one.fields)]);
    return fields.every((field, at) => fields.indexOf(field) === at);
  }

  /** Proposes equality, order in either direction, and that two cells always differ. */
  private compare(sides: Sides): void {
    const { left, right } = sides;
    const isPair = !right.arithmetic;
    const [least, most] = this.differences(sides, isPair ? Number.POSITIVE_INFINITY : 1);
    if (!(least <= most)) return;
    if (most - least < TOLERANCE) this.equate(sides, [0, 1, -1]);
    this.order(sides, most);
    this.order({ left: right, right: left }, -least);
    const differ: Relation = { ...sides, comparison: '!=', offset: 0 };
    if (isPair && least < 0 && most > 0 && this.areCells(sides) && this.holds(differ)) this.found.push(differ);
  }

  /**
   * Proposes an equality with each offset. Those between scalars alone are left to the analysis of sizes, unless they
   * divide.
   */
  private equate(sides: Sides, offsets: readonly number[], isWanted = () => true): void {
    const isOnScalars = quantitiesIn(sides).every(({ kind }) => kind === 'scalar' || kind === 'size');
    if (isOnScalars && !sides.right.arithmetic?.startsWith('div')) return;
    for (const offset of offsets) {
      const relation: Relation = { ...sides, comparison: '=', offset };
      if (this.holds(relation) && isWanted()) this.found.push(relation);
    }
  }

  /** Proposes that the left side is a multiple of the right, unless the two are always equal. */
  private divide(sides: Sides, offsets: readonly number[]): void {
    for (const offset of this.isWhole(quantitiesIn(sides)) ? offsets : []) {
      const relation: Relation = { ...sides, comparison: 'mod', offset };
      if (this.holds(relation) && !this.holds({ ...relation, comparison: '=' })) this.found.push(relation);
    }
  }

  /**
   * Proposes `left <= right + offset`, where `excess` is the most by which the left side exceeds the right. The plain
   * offsets are -1, 0 and 1. Two cells also get `excess` itself as a fitted offset.
   */
  private order(sides: Sides, excess: number): void {
    const all = quantitiesIn(sides);
    const isWhole = this.isWhole(all);
    const isStrict = isWhole && excess <= -1 && all.length === 2 && all.every((one) => isWritten(one) && !one.isScalar);
    const plain = excess < TOLERANCE ? -Number(isStrict) : isWhole && excess === 1 && all.length > 2 ? 1 : undefined;
    if (all.length === 2 && this.areCells(sides) && excess !== plain)
      this.found.push({ ...sides, comparison: '<=', offset: Number(excess.toFixed(OFFSET_DECIMALS)), isFitted: true });
    if (plain !== undefined) this.found.push({ ...sides, comparison: '<=', offset: plain + 0 });
  }

  private areCells(sides: Sides): boolean {
    return quantitiesIn(sides).every(({ kind }) => kind === 'cell');
  }

  private isWhole(quantities: readonly Quantity[]): boolean {
    return quantities.every(({ fields }) => fields.every(({ shape }) => shape.base !== 'float'));
  }

  /**
   * The least and the greatest value of `left - right`. Once values below `-slack` and above `slack` have both been
   * seen, no order can hold, so the scan stops and returns an empty range.
   */
  private differences({ left, right }: Sides, slack: number): [least: number, most: number] {
    const [one, other] = [left, right].map((side) => sideValues(side, this.observations.valuesOf));
    let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let row = 0; row < this.rows; row++) {
      const difference = one(row) - other(row);
      if (difference < least) least = difference;
      if (difference > most) most = difference;
      if (least < -slack && most > slack) return [1, 0];
    }
    return [least, most];
  }

  private holds(relation: Relation): boolean {
    const test = testOf(relation, this.observations.valuesOf);
    for (let row = 0; row < this.rows; row++) if (test(row) === false) return false;
    return true;
  }
}
