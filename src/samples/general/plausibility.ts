// What speaks for a relation before the samples are looked at: its form, and what the model's text does with its data.

import { suggestsCapacity, suggestsMinAndMax } from '../../instance/names.js';
import { entitiesIn } from '../../instance/structure/fields.js';
import { isWord, tokensOf } from '../../minizinc/text/items.js';
import type { Evidence } from '../rules/rule.js';
import type { Kind, Quantity } from './quantities.js';
import { computedBy, isHalving, quantitiesIn, type Relation, type Side } from './relation.js';

/**
 * The orders that problems often demand, by the kind of the left side and then of the right: each piece fits, the largest
 * piece fits somewhere, and no more is needed than there is.
 */
const DEMANDS: Partial<Record<Kind, readonly Kind[]>> = {
  cell: ['cell', 'lookup', 'scalar', 'size', 'sum', 'cardinality'],
  lookup: ['cell'],
  max: ['max', 'cell'],
  sum: ['cell', 'scalar', 'size', 'sum'],
  scalar: ['scalar', 'size', 'sum', 'cardinality'],
  size: ['scalar', 'sum'],
};

/**
 * Whether the samples alone can show the relation. Among many totals some always lie close together, so an order needs
 * rows as its evidence, and one of three quantities needs them all to be cells.
 */
export function canBeShown(relation: Relation): boolean {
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

  /** Whether the relation has a form that problems often demand, between values that the model compares that way round. */
  isSuggested({ left, right, comparison, offset, isFitted }: Relation): boolean {
    const [[own], [other]] = [left.operands, right.operands];
    if (isFitted || comparison === '!=') return false;
    if (comparison === 'mod') return !right.arithmetic && this.divisions.has(`${own.text} ${other.text}`);
    if (comparison === '=') {
      const [, divisor] = right.operands;
      // The number of bins that a total needs at least, or the load of each when it is shared evenly.
      if (right.arithmetic === 'divUp' && divisor && computedBy({ left, comparison, right, offset }))
        return this.fits(other, divisor) || (this.fits(other, own) && this.counts(divisor, other));
      const hasTotal = [own, other].some(({ kind }) => kind === 'sum' || kind === 'products');
      return offset === 0 && hasTotal && (this.isDemand(left, right) || this.isDemand(right, left));
    }
    if (isHalving({ comparison, right })) return this.fits(own, other);
    // Each line of a table has an entry.
    if (own.kind === 'constant') return !other.isScalar;
    // Blocks with a gap between each two take their total length and their number, less one.
    return (offset <= 0 || left.operands[1]?.kind === 'count') && this.isDemand(left, right);
  }

  private isDemand(left: Side, right: Side): boolean {
    const [[own, addend], [other]] = [left.operands, right.operands];
    if (left.arithmetic === '+' && addend && !own.isScalar) {
      if (addend.kind !== 'count') return [own, addend].every((one) => one.kind === 'cell' && this.fits(one, other));
      // Models of such lines seldom compare anything, so padding speaks for the rule instead.
      const isPadded = this.evidence.profile(own.fields[0]).padding !== undefined;
      return isPadded ? other.isScalar && this.counts(other, own) : this.fits(own, other);
    }
    if (!left.arithmetic && !right.arithmetic) return this.fits(own, other);
    const [total, product] = left.arithmetic ? [other, left] : [own, right];
    const factors: readonly Quantity[] = product.operands;
    if (
      product.arithmetic !== '*' ||
      !total.isScalar ||
      !factors.every(({ kind }) => kind === 'scalar' || kind === 'size')
    )
      return false;
    return [factors, factors.toReversed()].some(([each, count]) => {
      // An area fits a rectangle. Weights that are summed under a capacity are no sides of squares.
      const [side, otherSide] = total.fields;
      if (side === otherSide && this.evidence.comparisons.isBelow(side, each.fields[0], true)) return false;
      if (total.kind === 'products')
        return (
          product === right &&
          total.fields.every((field, at) => this.evidence.comparisons.isBelow(field, [each, count][at].fields[0]))
        );
      // A total is shared among bins or periods, each of which takes at most or at least so much.
      const isShared =
        (total.kind === 'sum' || total.kind === 'size') && each.kind === 'scalar' && this.counts(count, total);
      return isShared && (product === right ? this.fits(total, each) : this.fits(each, total));
    });
  }

  private fits(own: Quantity, other: Quantity): boolean {
    if (!DEMANDS[own.kind]?.includes(other.kind)) return false;
    if (own.isScalar && !other.isScalar && other.kind !== 'cardinality') return false;
    const [[smaller], [larger], { limits }] = [own.fields, other.fields, this.evidence.usage];
    if (suggestsMinAndMax(smaller.name, larger.name)) return own.kind === other.kind;
    const [isCapacity, isOver] = [larger, smaller].map(({ name }) => suggestsCapacity(name));
    if (isOver && !isCapacity) return false;
    // A size bounds many variables as their domain, so only a count of its members speaks for comparing data with it.
    const inTotal = [own, other].some(({ kind }) => kind === 'sum' || kind === 'size');
    // A condition such as `where size[i] > capacity[j]` names the case that must not be, so there the name decides.
    const isReversed = isCapacity && !isOver && !inTotal && this.evidence.comparisons.isBelow(larger, smaller);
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
  private counts({ kind, fields: [field] }: Quantity, total: Quantity): boolean {
    const { sizes, usage } = this.evidence;
    const isOwn = entitiesIn(...total.fields[0].axes).some(({ size }) => size === field);
    return !isOwn && (kind === 'size' || sizes.ofVariables.has(field.name) || usage.rangeEnds.has(field.name));
  }
}
