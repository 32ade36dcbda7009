// How unlikely it is that a relation holds by chance.
//
// Evidence is counted in bits: a relation that chance would give once in 2^b tries has b of them. Many relations are
// tried, so each must also pay for the bits that it takes to name it among the others, as in a Bonferroni correction.
// A relation is significant when MARGIN bits are left.

import { groupBy, spanOf, totalOf, varies } from '../../instance/numbers.js';
import { upTo } from '../../instance/structure/fields.js';
import { counted } from '../../support/words.js';
import type { Observations } from './observations.js';
import type { Kind, Quantity } from './quantities.js';
import { computedBy, quantitiesIn, type Relation, sideValues, testOf, type Values } from './relation.js';

/** Chance gives a significant relation in about one scope of 2^MARGIN. */
export const MARGIN = 5;
/** The bits that it takes to name each kind of quantity. Real rules use the cheap ones more often. */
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
const ARITHMETIC_BITS = { '+': 2, '*': 2, '-': 2, div: 3, divUp: 3 } as const;
const OFFSET_BITS = 1.5;
/** Two totals that balance, and a scalar that is computed from a total, are so common that they take this many bits less. */
const COMMON_BITS = 4;
/** Unrelated quantities are taken to lie anywhere within this factor of one another, evenly on a log scale. */
const SPREAD = 20;
/** An estimate of how often chance breaks a relation needs this many trials. */
const LEAST_TRIALS = 10;
/** Two samples with equally many rows count as copies when this many of them agree. */
const COMPARED_ROWS = 16;

export interface Support {
  readonly bits: number;
  /** The share of rows that would break the relation if its quantities were independent. */
  readonly failureRate: number;
  /** The largest share of the right side that the left one reaches. */
  readonly reach: number;
  readonly text: string;
}

const NO_EVIDENCE: Support = { bits: 0, failureRate: 0, reach: 0, text: '' };

export function namingBits(relation: Relation, { scope }: Observations): number {
  const { left, right, offset, comparison } = relation;
  const quantities = quantitiesIn(relation).map(
    ({ kind }) => KIND_BITS[kind] + Math.log2(Math.max(1, scope.quantities.filter((one) => one.kind === kind).length)),
  );
  const arithmetic = [left, right].map((side) => (side.arithmetic ? ARITHMETIC_BITS[side.arithmetic] : 0));
  const isBalance = comparison === '=' && offset === 0 && quantitiesIn(relation).every(({ kind }) => kind === 'sum');
  const isCommon = isBalance || computedBy(relation) !== undefined;
  // A total of regular data is a multiple of many things.
  if (comparison === 'mod' && left.operands[0].kind === 'sum') quantities.push(COMMON_BITS);
  const isStrictOrder = comparison === '<=' && offset < 0 && !relation.isFitted;
  return (
    totalOf([...quantities, ...arithmetic]) +
    (offset === 0 || isStrictOrder ? 0 : OFFSET_BITS) -
    (isCommon ? COMMON_BITS : 0)
  );
}

/** `known` are the relations of the scope that are kept already. What those on the same quantities explain is no evidence. */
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
  // A constant that was read off the rows fits one of them for free.
  const fromRows = -(count - Number(relation.isFitted ?? false)) * Math.log2(1 - failureRate);
  const { bits, reach } = coincidence(relation, distinct, valuesOf);
  // Among many totals some lie close together, so closeness speaks only for an order that the model suggests.
  // Some formula fits any one sample, so a formula needs two. A multiple by a constant factor is such a formula.
  const [one, other] = [relation.left, relation.right].map((side) => sideValues(side, valuesOf));
  const isTelling =
    relation.comparison === 'mod'
      ? varies(rows.map((row) => one(row) / other(row)))
      : relation.comparison === '=' && (!relation.right.arithmetic || distinct.length > 1);
  const fromValues = isSuggested || isTelling ? bits : 0;
  const where = observations.scope.axes.length > 0 ? `${counted(count, 'row')}` : counted(bySample.length, 'sample');
  const text =
    fromRows >= fromValues && failureRate > 0
      ? `It holds in ${where} that were compared, and about ${Math.max(1, Math.round(failureRate * count))} would break it by chance.`
      : relation.comparison === '<='
        ? `It holds in ${where}, where the left side reaches ${Math.round(100 * Math.min(1, reach))}% of the right.`
        : `It holds in ${where}, which chance would give about once in ${Number((2 ** Math.min(20, fromValues)).toPrecision(1))} tries.`;
  return { bits: Math.max(fromRows, fromValues), failureRate, reach, text };
}

/**
 * Gives each quantity in turn the values that it has in the scrambled samples, and takes the lowest rate of failure.
 * Sorted columns agree with each other for no better reason than their order, so it also tries the values of nearby rows.
 */
function failureRateOf(relation: Relation, known: readonly Relation[], observations: Observations): number {
  const { valuesOf, chanceValuesOf, sampleOf, scope } = observations;
  const simpler = known.filter((one) =>
    quantitiesIn(one).every((quantity) => quantitiesIn(relation).includes(quantity)),
  );
  /** Nothing when too few rows are left to tell. */
  const rateUnder = (quantity: Quantity, replacements: readonly Float64Array[]): number | undefined => {
    const related = simpler.filter((one) => quantitiesIn(one).includes(quantity));
    const own = valuesOf(quantity);
    let [trials, failures] = [0, 0];
    for (const values of replacements) {
      const world: Values = (one) => (one === quantity ? values : valuesOf(one));
      const [test, ...premises] = [relation, ...related].map((one) => testOf(one, world));
      for (let row = 0; row < sampleOf.length; row++) {
        // What is known may leave a quantity hardly any value but its own, and a row that keeps its value is no trial.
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

/** The evidence from the sizes of the numbers alone, which is all that a relation between totals has. */
function coincidence(
  { left, right, comparison, offset, isFitted }: Relation,
  samples: readonly (readonly number[])[],
  valuesOf: Values,
): { bits: number; reach: number } {
  const [one, other] = [sideValues(left, valuesOf), sideValues(right, valuesOf)];
  const isOnRows = (quantity: Quantity) => !quantity.isScalar;
  /** The row of each sample in which the left side comes nearest to the right. Equal ones count once. */
  const nearest = samples.map((rows) => {
    const row = rows.reduce((best, own) => (other(own) - one(own) < other(best) - one(best) ? own : best));
    return [one(row), other(row) + offset] as const;
  });
  const pairs = [...new Map(nearest.map((pair) => [String(pair), pair])).values()];
  const reach = spanOf([0, ...pairs.map(([own, theirs]) => (own > 0 && theirs > 0 ? own / theirs : 0))])[1];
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
  const gaps = pairs.map(([own, theirs]) => (own > 0 && theirs > 0 ? Math.log((theirs + 1) / own) : Math.log(SPREAD)));
  const each = gaps.map((gap) => Math.max(0, Math.log2(Math.log(SPREAD) / gap))).sort((a, b) => b - a);
  // Two quantities that grow with the size keep their ratio from sample to sample, so further samples count for less.
  return { bits: totalOf(each.map((bits, at) => bits / (at + 1))), reach };
}

/** A divisor without the factors of 2 and 5 that a dividend has just for ending in zeros. */
function withoutRoundFactors(divisor: number, dividend: number): number {
  let rest = divisor;
  for (let round = dividend; round % 10 === 0; round /= 10)
    for (const factor of [2, 5]) if (rest % factor === 0) rest /= factor;
  return rest;
}
