// Judges how plausible a relation is without testing it on the samples. It goes by the relation's form, and by what the
// model's text does with the same names.

import { suggestsCapacity, suggestsMinAndMax } from '../../instance/names.js';
import { entitiesIn } from '../../instance/structure/fields.js';
import { isWord, tokensOf } from '../../minizinc/text/items.js';
import type { Evidence } from '../rules/rule.js';
import type { Kind, Quantity } from './quantities.js';
import { computedBy, isHalving, quantitiesIn, type Relation, type Side } from './relation.js';

/**
 * The orders `left <= right` that problems often demand. For each kind of left side, this lists the kinds of right
 * side. Examples are `size[i] <= capacity`, `max(size) <= max(capacity)` and `sum(demand) <= sum(supply)`.
 */
const COMMON_ORDERS: Partial<Record<Kind, readonly Kind[]>> = {
  cell: ['cell', 'lookup', 'scalar', 'size', 'sum', 'cardinality'],
  lookup: ['cell'],
  max: ['max', 'cell'],
  sum: ['cell', 'scalar', 'size', 'sum'],
  scalar: ['scalar', 'size', 'sum', 'cardinality'],
  size: ['scalar', 'sum'],
};

/**
 * Whether the samples alone, with no hint from the model, could make the relation significant. Among many totals some
 * always lie close together, so an order needs two quantities that vary from row to row. In an order of three
 * quantities, those that vary must be cells, and with a product all three must vary.
 */
export function canBeSignificant(relation: Relation): boolean {
  const quantities = quantitiesIn(relation);
  if (relation.comparison !== '<=') return true;
  const rows = quantities.filter(({ isScalar }) => !isScalar);
  if (quantities.length === 2) return rows.length === 2;
  const isProduct = relation.left.arithmetic === '*' || relation.right.arithmetic === '*';
  return (
    rows.length >= (isProduct ? 3 : 2) &&
    rows.every(({ kind }) => kind === 'cell' || kind === 'next' || kind === 'lookup')
  );
}

export class Plausibility {
  /** Each `a div b` or `a mod b` between two names of the model. */
  private readonly divisions = new Set<string>();

  constructor(private readonly evidence: Evidence) {
    for (const statement of evidence.corpus.statements) {
      const tokens = [...tokensOf(statement)];
      for (const [at, token] of tokens.entries())
        if (isWord(token, 'div', 'mod', '/', '%'))
          this.divisions.add(`${tokens[at - 1]?.word} ${tokens[at + 1]?.word}`);
    }
  }

  /**
   * Whether the relation has a form that problems often demand, and the model compares the same names in the same
   * direction.
   */
  isSuggested({ left, right, comparison, offset, isFitted }: Relation): boolean {
    const [[own], [other]] = [left.operands, right.operands];
    if (isFitted || comparison === '!=') return false;
    if (comparison === 'mod') return !right.arithmetic && this.divisions.has(`${own.text} ${other.text}`);
    if (comparison === '=') {
      const [, divisor] = right.operands;
      // `x = ceil(total / y)` gives the fewest bins of capacity y, or the load of each of y bins that share the total
      // evenly.
      if (right.arithmetic === 'divUp' && divisor && computedBy({ left, comparison, right, offset }))
        return (
          this.suggestsAtMost(other, divisor) ||
          (this.suggestsAtMost(other, own) && this.couldCountBins(divisor, other))
        );
      const hasTotal = [own, other].some(({ kind }) => kind === 'sum' || kind === 'products');
      return offset === 0 && hasTotal && (this.isCommonOrder(left, right) || this.isCommonOrder(right, left));
    }
    if (isHalving({ comparison, right })) return this.suggestsAtMost(own, other);
    // A constant on the left says that each line of a table has an entry, which is always plausible.
    if (own.kind === 'constant') return !other.isScalar;
    // A positive offset is plausible only with a count: blocks with gaps between them need `sum + count <= length + 1`.
    return (offset <= 0 || left.operands[1]?.kind === 'count') && this.isCommonOrder(left, right);
  }

  private isCommonOrder(left: Side, right: Side): boolean {
    const [[own, addend], [other]] = [left.operands, right.operands];
    if (left.arithmetic === '+' && addend && !own.isScalar) {
      if (addend.kind !== 'count')
        return [own, addend].every((one) => one.kind === 'cell' && this.suggestsAtMost(one, other));
      // A model of blocks with gaps, such as a nonogram, seldom compares the lengths with anything. Padding in the
      // table of lengths is taken as the hint instead.
      const isPadded = this.evidence.profile(own.fields[0]).padding !== undefined;
      return isPadded ? other.isScalar && this.couldCountBins(other, own) : this.suggestsAtMost(own, other);
    }
    if (!left.arithmetic && !right.arithmetic) return this.suggestsAtMost(own, other);
    const [total, product] = left.arithmetic ? [other, left] : [own, right];
    const factors: readonly Quantity[] = product.operands;
    if (
      product.arithmetic !== '*' ||
      !total.isScalar ||
      !factors.every(({ kind }) => kind === 'scalar' || kind === 'size')
    )
      return false;
    return [factors, factors.toReversed()].some(([each, count]) => {
      // A sum of squares may be an area that must fit a rectangle. It is not if the model sums the same values under a
      // capacity, because they are then weights.
      const [side, otherSide] = total.fields;
      if (side === otherSide && this.evidence.comparisons.isBelow(side, each.fields[0], true)) return false;
      if (total.kind === 'products')
        return (
          product === right &&
          total.fields.every((field, at) => this.evidence.comparisons.isBelow(field, [each, count][at].fields[0]))
        );
      // A total is shared among bins or periods, each of which takes at most or at least so much.
      const isShared =
        (total.kind === 'sum' || total.kind === 'size') && each.kind === 'scalar' && this.couldCountBins(count, total);
      return isShared && (product === right ? this.suggestsAtMost(total, each) : this.suggestsAtMost(each, total));
    });
  }

  /** Whether the names or the model's comparisons suggest `own <= other`. */
  private suggestsAtMost(own: Quantity, other: Quantity): boolean {
    if (!COMMON_ORDERS[own.kind]?.includes(other.kind)) return false;
    if (own.isScalar && !other.isScalar && other.kind !== 'cardinality') return false;
    const [[smaller], [larger], { limits }] = [own.fields, other.fields, this.evidence.usage];
    if (suggestsMinAndMax(smaller.name, larger.name)) return own.kind === other.kind;
    const [isCapacity, isSmallerCapacity] = [larger, smaller].map(({ name }) => suggestsCapacity(name));
    if (isSmallerCapacity && !isCapacity) return false;
    // A size is the upper bound of many variables' domains, which says little. For a size or a sum, the model must
    // therefore compare the two names by way of a sum.
    const inTotal = [own, other].some(({ kind }) => kind === 'sum' || kind === 'size');
    // A condition such as `where size[i] > capacity[j]` picks out the forbidden case, so it reads the wrong way round.
    // If the right side is named like a capacity, that comparison counts as a hint too.
    const isReversed =
      isCapacity && !isSmallerCapacity && !inTotal && this.evidence.comparisons.isBelow(larger, smaller);
    if (
      own.kind === 'max' &&
      !isCapacity &&
      (!limits.has(larger.item) ||
        limits.has(smaller.item) ||
        this.evidence.comparisons.isBelow(smaller, larger, true) ||
        this.evidence.comparisons.isBelow(larger, smaller))
    )
      return false;
    return isReversed || this.evidence.comparisons.isBelow(smaller, larger, inTotal);
  }

  /** Whether a scalar could be the number of bins, machines or periods among which a total is shared. */
  private couldCountBins({ kind, fields: [field] }: Quantity, total: Quantity): boolean {
    const { sizes, usage } = this.evidence;
    const isOwn = entitiesIn(...total.fields[0].axes).some(({ size }) => size === field);
    return !isOwn && (kind === 'size' || sizes.ofVariables.has(field.name) || usage.rangeEnds.has(field.name));
  }
}
