// Estimates how unlikely it is that a relation holds in the samples by chance.
//
// Evidence is measured in bits: a relation that holds by chance with probability p has -log2(p) bits. It gets the
// larger of two estimates.
//
//   From rows:    bits = -n * log2(1 - f), where n rows obey the relation, and a share f of shuffled rows break it.
//   From values:  bits = the sum over the samples of what the size of the numbers gives (see `evidenceFromValues`).
//
// Many relations are tried, so a relation is significant only if
//
//   bits >= complexityBits(relation) + SIGNIFICANCE_BITS
//
// where 2^complexityBits stands for the number of relations of its form, with common forms counted as fewer. The
// shuffling is in the manner of a permutation test, and the threshold is in the manner of a Bonferroni correction. The
// estimates and their weights are our own heuristic, and do not give an exact p-value.

import { groupBy, spanOf, totalOf, varies } from '../../instance/numbers.js';
import { upTo } from '../../instance/structure/fields.js';
import { counted } from '../../support/words.js';
import type { Observations } from './observations.js';
import type { Kind, Quantity } from './quantities.js';
import { computedBy, quantitiesIn, type Relation, sideValues, testOf, type Values } from './relation.js';

/** A relation needs this many bits beyond its complexity, so that chance gives a rule in about one scope of 32. */
export const SIGNIFICANCE_BITS = 5;
/** The complexity of each kind of quantity, in bits. The kinds that real rules use more often cost less. */
const KIND_BITS: Readonly<Record<Kind, number>> = {
  cell: 0.5,
  scalar: 0.5,
  size: 1,
  sum: 1,
  cardinality: 1,
  constant: 1,
  next: 1.5,
  lookup: 1.5,
  max: 2,
  products: 2.5,
  count: 2.5,
  min: 3,
};
/** The complexity that each arithmetic operator adds, in bits. */
const ARITHMETIC_BITS = { '+': 2, '*': 2, '-': 2, div: 3, divUp: 3 } as const;
/** The complexity that a constant adds, as in `a <= b + 1`, in bits. */
const OFFSET_BITS = 1.5;
/**
 * Two forms are so common that they cost this many bits less: an equality of two sums, and a scalar that is computed
 * from a total. A sum that is a multiple of something costs this many bits more.
 */
const COMMON_BITS = 4;
/** The ratio of two unrelated quantities is assumed to lie between 1 and this, and to be uniform on a log scale. */
const UNRELATED_RATIO = 20;
/** A failure rate is estimated only from at least this many shuffled rows. */
const LEAST_TRIALS = 10;
/** Two samples with equally many rows count as copies if they agree in this many rows from the start. */
const COMPARED_ROWS = 16;
/** The sentence for the user claims at most this many bits, which is about one chance in a million. */
const MOST_REPORTED_BITS = 20;

export interface Support {
  readonly bits: number;
  /** The share of rows that would break the relation if its quantities were independent. */
  readonly failureRate: number;
  /** The largest share of the right side that the left one reaches. */
  readonly reach: number;
  readonly text: string;
}

const NO_EVIDENCE: Support = { bits: 0, failureRate: 0, reach: 0, text: '' };

/**
 * The complexity of a relation, in bits. Each quantity costs the bits of its kind, plus log2 of the number of
 * quantities of that kind in the scope. Operators and an offset add their own bits.
 */
export function complexityBits(relation: Relation, { scope }: Observations): number {
  const { left, right, offset, comparison } = relation;
  const quantities = quantitiesIn(relation).map(
    ({ kind }) => KIND_BITS[kind] + Math.log2(Math.max(1, scope.quantities.filter((one) => one.kind === kind).length)),
  );
  const arithmetic = [left, right].map((side) => (side.arithmetic ? ARITHMETIC_BITS[side.arithmetic] : 0));
  const isBalance = comparison === '=' && offset === 0 && quantitiesIn(relation).every(({ kind }) => kind === 'sum');
  const isCommon = isBalance || computedBy(relation) !== undefined;
  // The sum of regular data is a multiple of many things, so this form needs more evidence.
  if (comparison === 'mod' && left.operands[0].kind === 'sum') quantities.push(COMMON_BITS);
  const isStrictOrder = comparison === '<=' && offset < 0 && !relation.isFitted;
  return (
    totalOf([...quantities, ...arithmetic]) +
    (offset === 0 || isStrictOrder ? 0 : OFFSET_BITS) -
    (isCommon ? COMMON_BITS : 0)
  );
}

/**
 * Weighs the evidence for a relation. `known` lists the relations of the scope that are kept already, and a relation
 * gets no credit for what they explain. For example, if `a <= b` is known, shuffled rows that break it are not counted
 * for `a + c <= b`.
 */
export function evidenceFor(
  relation: Relation,
  known: readonly Relation[],
  observations: Observations,
  isSuggested: boolean,
): Support {
  const { valuesOf, sampleOf } = observations;
  const failureRate = failureRateOf(relation, known, observations);
  if (failureRate === 0 && relation.comparison === '<=' && !isSuggested) return NO_EVIDENCE;
  const test = testOf(relation, valuesOf);
  const columns = quantitiesIn(relation).map(valuesOf);
  const rows = upTo(sampleOf.length).filter((row) => test(row) !== undefined);
  // Samples often share their arrays, and a copy is no more evidence.
  const bySample = [...groupBy(rows, (row) => sampleOf[row]).values()];
  const distinct = [
    ...new Map(
      bySample.map((own) => [
        `${own.length} ${columns.map((column) => own.slice(0, COMPARED_ROWS).map((row) => column[row]))}`,
        own,
      ]),
    ).values(),
  ];
  const count = totalOf(distinct.map(({ length }) => length));
  // An offset that was fitted to the rows is sure to suit one of them, so that row is not counted.
  const fromRows = -(count - Number(relation.isFitted ?? false)) * Math.log2(1 - failureRate);
  const { bits, reach } = evidenceFromValues(relation, distinct, valuesOf);
  // The size of the numbers is not always evidence. Among many totals some lie close together, so an order counts only
  // if the model suggests it. Some formula fits any single sample, so a formula needs two different samples. A multiple
  // counts only if the quotient varies, since it is otherwise such a formula.
  const [one, other] = [relation.left, relation.right].map((side) => sideValues(side, valuesOf));
  const valuesAreEvidence =
    relation.comparison === 'mod'
      ? varies(rows.map((row) => one(row) / other(row)))
      : relation.comparison === '=' && (!relation.right.arithmetic || distinct.length > 1);
  const fromValues = isSuggested || valuesAreEvidence ? bits : 0;
  const where = observations.scope.axes.length > 0 ? `${counted(count, 'row')}` : counted(bySample.length, 'sample');
  const text =
    fromRows >= fromValues && failureRate > 0
      ? `It holds in ${where} that were compared, and about ${Math.max(1, Math.round(failureRate * count))} would break it by chance.`
      : relation.comparison === '<='
        ? `It holds in ${where}, where the left side reaches ${Math.round(100 * Math.min(1, reach))}% of the right.`
        : `It holds in ${where}, which chance would give about once in ${Number((2 ** Math.min(MOST_REPORTED_BITS, fromValues)).toPrecision(1))} tries.`;
  return { bits: Math.max(fromRows, fromValues), failureRate, reach, text };
}

/**
 * Estimates the share of rows that would break a relation by chance. Each quantity in turn takes its values from the
 * shuffled samples, and the lowest rate of failure is returned, which is the cautious choice. Two sorted columns can
 * obey a relation merely because both are sorted, so the values of nearby rows are tried too.
 */
function failureRateOf(relation: Relation, known: readonly Relation[], observations: Observations): number {
  const { valuesOf, chanceValuesOf, sampleOf, scope } = observations;
  const simpler = known.filter((one) =>
    quantitiesIn(one).every((quantity) => quantitiesIn(relation).includes(quantity)),
  );
  /**
   * The failure rate when one quantity's values are replaced. It is undefined if too few rows are left to estimate it.
   */
  const rateUnder = (quantity: Quantity, replacements: readonly Float64Array[]): number | undefined => {
    const related = simpler.filter((one) => quantitiesIn(one).includes(quantity));
    const own = valuesOf(quantity);
    let [trials, failures] = [0, 0];
    for (const values of replacements) {
      const replacedValues: Values = (one) => (one === quantity ? values : valuesOf(one));
      const [test, ...premises] = [relation, ...related].map((one) => testOf(one, replacedValues));
      for (let row = 0; row < sampleOf.length; row++) {
        // The known relations may allow hardly any value but the row's own. A row that gets its own value back is
        // therefore not counted as a trial.
        const holds = related.length > 0 && values[row] === own[row] ? undefined : test(row);
        if (holds === undefined || breaksAny(premises, row)) continue;
        trials++;
        if (!holds) failures++;
      }
    }
    return trials >= LEAST_TRIALS ? failures / (trials + 1) : undefined;
  };
  const varying = quantitiesIn(relation).filter(({ isScalar }) => !isScalar);
  const isInLine = varying.length > 1 && (scope.axes.length === 1 || varying.some(({ kind }) => kind === 'next'));
  let lowest: number | undefined;
  for (const replacementsOf of isInLine ? [chanceValuesOf, observations.nearbyValuesOf] : [chanceValuesOf]) {
    for (const quantity of varying) {
      const rate = rateUnder(quantity, replacementsOf(quantity));
      if (rate === 0) return 0;
      if (rate !== undefined) lowest = Math.min(rate, lowest ?? 1);
    }
  }
  return lowest ?? 0;
}

function breaksAny(tests: readonly ReturnType<typeof testOf>[], row: number): boolean {
  for (const test of tests) if (test(row) === false) return true;
  return false;
}

/**
 * Estimates the evidence from the size of the numbers alone, which is all that a relation between totals has.
 *
 *   a = b:    log2(1 + |a|) bits for each different pair of values, as the chance is one in about a.
 *   a mod b:  log2(b) bits for each different pair, without the factors that round numbers share.
 *   a <= b:   log2(ln(UNRELATED_RATIO) / ln((b + 1) / a)) bits, which is large when a is close to b.
 *
 * For an order, each sample gives its closest pair, and the k-th strongest pair has the weight 1/k.
 */
function evidenceFromValues(
  { left, right, comparison, offset, isFitted }: Relation,
  samples: readonly (readonly number[])[],
  valuesOf: Values,
): { bits: number; reach: number } {
  const [one, other] = [sideValues(left, valuesOf), sideValues(right, valuesOf)];
  const isOnRows = (quantity: Quantity) => !quantity.isScalar;
  /** The two sides in the row of each sample where the left comes nearest to the right. */
  const nearest = samples.map((rows) => {
    const row = rows.reduce((best, own) => (other(own) - one(own) < other(best) - one(best) ? own : best));
    return [one(row), other(row) + offset] as const;
  });
  const pairs = [...new Map(nearest.map((pair) => [String(pair), pair])).values()];
  const reach = spanOf([0, ...pairs.map(([own, limit]) => (own > 0 && limit > 0 ? own / limit : 0))])[1];
  const operands = quantitiesIn({ left, right });
  if (
    isFitted ||
    operands.filter(isOnRows).length > 1 ||
    operands.some(({ kind }) => kind === 'constant' && !right.arithmetic)
  )
    return { bits: 0, reach };
  if (comparison === '=') return { bits: totalOf(pairs.map(([own]) => Math.log2(1 + Math.abs(own)))), reach };
  if (comparison === 'mod') {
    const all = new Map(samples.flat().map((row) => [`${one(row)} ${other(row)}`, [one(row), other(row) + offset]]));
    // People choose round numbers, which divide one another far more often than random ones do.
    const bits = [...all.values()].map(([own, divisor]) =>
      own === 0 ? 0 : Math.log2(withoutRoundFactors(divisor, own)),
    );
    return { bits: totalOf(bits), reach };
  }
  if (comparison === '!=') return { bits: 0, reach };
  const gaps = pairs.map(([own, limit]) =>
    own > 0 && limit > 0 ? Math.log((limit + 1) / own) : Math.log(UNRELATED_RATIO),
  );
  const each = gaps.map((gap) => Math.max(0, Math.log2(Math.log(UNRELATED_RATIO) / gap))).sort((a, b) => b - a);
  // Two quantities that grow with the size keep their ratio from sample to sample, so further samples count for less.
  return { bits: totalOf(each.map((bits, at) => bits / (at + 1))), reach };
}

/**
 * Removes one factor of 2 and one of 5 from a divisor for each zero that ends the dividend. For 60 and 300, it gives 3.
 */
function withoutRoundFactors(divisor: number, dividend: number): number {
  let rest = divisor;
  for (let round = dividend; round % 10 === 0; round /= 10)
    for (const factor of [2, 5]) if (rest % factor === 0) rest /= factor;
  return rest;
}
