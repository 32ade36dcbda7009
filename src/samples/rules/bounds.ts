// Finds scalars and lists that bound other data, as a horizon or a capacity does. The numbers alone seldom show such a
// bound, so the model's declarations and the names decide. Relations that the numbers do show are found by the general
// search.
//
// The reach of a field in a sample is its largest value divided by the bound. A field follows a bound if the two should
// be rescaled together, as due dates are with a horizon. The thresholds for both are our own heuristic.

import { mean } from 'simple-statistics';
import { namesIn } from '../../instance/formula.js';
import {
  isLetter,
  suggestsCapacity,
  suggestsCount,
  suggestsMinAndMax,
  suggestsTimeSpan,
} from '../../instance/names.js';
import { remembered, spanOf, totalOf, varies } from '../../instance/numbers.js';
import { axesKey, type Field, isQuantity, isSquare, type Tables } from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import { usageName } from '../../instance/usage.js';
import { isTrue } from '../terms/evaluate.js';
import { cell, foldWhere, operation, shifted, shiftedText } from '../terms/term.js';
import { amountGuards } from './guards.js';
import { always, type Evidence, type Rule } from './rule.js';

/** For a rule `start + length <= horizon`, at most this many fields are tried as the length, to bound the time. */
const MOST_LENGTHS = 12;
/** A field that grows in step with a scalar follows it only if its mean reach is at least this. */
const LEAST_MEAN_REACH_IN_STEP = 0.7;
/**
 * This lower mean reach is enough if the field's declaration has the bound, or if the bound is named like a time span.
 */
const LEAST_MEAN_REACH_IF_NAMED = 0.55;
/** In that case, the reach must also be at least this in every sample. */
const LEAST_REACH_IF_NAMED = 0.3;
/** A field with this reach in every sample can follow a bound without being seen to grow with it. */
const TIGHT_REACH = 0.9;
/**
 * A bound below this value is too often matched by chance. For example, two small sizes and two small maxima easily
 * rise together.
 */
const LEAST_LARGE_BOUND = 10;
/** A small bound must take this many different values in the samples to show that a field grows in step with it. */
const LEAST_DISTINCT_SMALL_BOUNDS = 3;
/** No field follows a bound that never exceeds this value, since almost any small data would reach it. */
const LARGEST_TRIVIAL_BOUND = 2;
/** A scalar that is only named like a capacity bounds a field if the mean reach is at least this. */
const LEAST_CAPACITY_REACH = 0.1;
/** A bound that the field does not follow is a minor rule if the mean reach is below this, since it is so loose. */
const MINOR_BELOW_REACH = 0.3;
/** A scalar is taken to count some of an entity's members only if it reaches this share of the size in some sample. */
const LEAST_COUNT_SHARE = 0.2;

export function boundRules(evidence: Evidence): Rule[] {
  const { free, samples } = evidence;
  const quantities = free.filter(
    (field) => isQuantity(field) && samples.some((sample) => sample.cells(field).length > 0),
  );
  const search = new Search(evidence, quantities);
  return [
    ...quantities
      .filter(({ axes }) => axes.length > 0)
      .flatMap((field) => [...search.byScalars(field), ...search.byLists(field)]),
    ...quantities.filter(({ axes }) => axes.length === 0).flatMap((field) => search.onScalar(field)),
  ];
}

/** `factor * (the sum of the addends) <= bound + margin` in each cell. */
interface Bound {
  readonly addends: readonly Field[];
  readonly factor?: number;
  readonly bound: Field;
  readonly margin: number;
}

class Search {
  /** The scalars that might be an upper bound on something. */
  private readonly ceilings: readonly Field[];
  /** The largest amount that a field has in each sample. */
  private readonly maximaOf = remembered((field: Field) =>
    this.evidence.samples.map((sample) => spanOf(this.amounts(field, sample))[1]),
  );

  constructor(
    private readonly evidence: Evidence,
    private readonly quantities: readonly Field[],
  ) {
    const { scalars, free, entities } = evidence;
    this.ceilings = [...scalars.values()].filter(
      (field) =>
        (isQuantity(field) && free.includes(field)) || entities.some(({ size, fixed }) => size === field && !fixed),
    );
  }

  byScalars(field: Field): Rule[] {
    const { samples, usage, entities } = this.evidence;
    const declared = namesIn(field.shape.domain.high ?? 0);
    const maxima = this.maximaOf(field);
    return this.ceilings.flatMap((bound) => {
      const ceilings = samples.map((sample) => sample.scalar(bound));
      const shares = maxima.map((max, at) => max / ceilings[at]).filter(Number.isFinite);
      const excess = spanOf(maxima.map((max, at) => max - ceilings[at]))[1];
      if (!(excess <= (declared.includes(bound.name) ? 1 : 0)) || shares.length === 0 || spanOf(ceilings)[0] <= 0)
        return [];
      const isTime = suggestsTimeSpan(bound.name) && usage.rangeEnds.has(bound.name);
      const reach = mean(shares);
      const isNamed = declared.includes(bound.name) || isTime;
      const [lowest, highest] = spanOf(shares);
      // A field grows in step with a bound if its reach varies by less than the square root of the factor by which the
      // bound varies. A field that ignored the bound would vary by the whole factor.
      const inStep =
        (new Set(ceilings).size >= LEAST_DISTINCT_SMALL_BOUNDS || spanOf(ceilings)[1] >= LEAST_LARGE_BOUND) &&
        varies(ceilings) &&
        varies(maxima) &&
        reach >= LEAST_MEAN_REACH_IN_STEP &&
        highest / lowest < Math.sqrt(spanOf(ceilings)[1] / spanOf(ceilings)[0]);
      const isTight =
        lowest >= TIGHT_REACH &&
        spanOf(ceilings)[0] >= LEAST_LARGE_BOUND &&
        ((samples.length === 1 && this.evidence.comparisons.isBelow(field, bound)) ||
          entities.some(({ size }) => size === bound));
      const follows =
        (isNamed ? reach >= LEAST_MEAN_REACH_IF_NAMED && lowest >= LEAST_REACH_IF_NAMED : inStep || isTight) &&
        spanOf(ceilings)[1] > LARGEST_TRIVIAL_BOUND &&
        !usage.limits.has(usageName(bound));
      // A name such as `capacity` does not say which array it bounds. The name is therefore used only if the model's
      // text compares no array with that scalar.
      const isExplained = () =>
        this.quantities.some((other) => other.axes.length > 0 && this.evidence.comparisons.isBelow(other, bound));
      const isCapacity =
        this.isLimitOn(field, bound) ||
        (suggestsCapacity(bound.name) && reach >= LEAST_CAPACITY_REACH && !isExplained());
      if (!follows && !isCapacity && !isNamed) return [];
      const why = declared.includes(bound.name)
        ? 'The model declares it.'
        : isTime || isCapacity
          ? `The model or the name makes ${bound.name} a limit.`
          : 'The two grow together.';
      const evidence = `The largest value reaches ${Math.round(100 * reach)}% of the bound on average. ${why}`;
      const margin = Math.max(excess, follows && field.shape.base === 'int' ? -1 : 0);
      const own: Rule = {
        ...this.ruleOf({ addends: [field], bound, margin }, evidence),
        minor: !follows && reach < MINOR_BELOW_REACH,
        ...(follows && { follows: { field, bound, margin } }),
      };
      return [own, ...(follows || isTime ? this.startPlusLength(field, bound) : [])];
    });
  }

  /**
   * Finds rules `start + length <= bound`. One is kept only if the largest start plus the largest length exceeds the
   * bound.
   */
  private startPlusLength(start: Field, bound: Field): Rule[] {
    const { samples } = this.evidence;
    const siblings = this.quantities.filter((other) => axesKey(other) === axesKey(start)).slice(0, MOST_LENGTHS);
    return siblings.flatMap((length) => {
      if (!(totalOf(this.maximaOf(length)) < totalOf(this.maximaOf(start)))) return [];
      const excesses = samples.map((sample) => {
        const lengths = this.amounts(length, sample);
        return spanOf(this.amounts(start, sample).map((own, at) => own + lengths[at]))[1] - sample.scalar(bound);
      });
      const margin = Math.max(0, spanOf(excesses)[1]);
      const isStrongerThanEachBound = samples.some(
        (sample, at) => this.maximaOf(start)[at] + this.maximaOf(length)[at] > sample.scalar(bound) + margin,
      );
      const evidence = `The largest ${start.name} and the largest ${length.name} together would pass the bound.`;
      return margin <= 1 && isStrongerThanEachBound
        ? [this.ruleOf({ addends: [start, length], bound, margin }, evidence)]
        : [];
    });
  }

  /** Finds lists that give a capacity for each row or each column of a table. */
  byLists(field: Field): Rule[] {
    const bounds = this.quantities.filter(
      (bound) =>
        bound.axes.length === 1 &&
        field.axes.length > 1 &&
        !isSquare(field) &&
        field.axes.some(({ key }) => key === bound.axes[0].key) &&
        (this.isLimitOn(field, bound) || suggestsCapacity(bound.name)),
    );
    return always(
      this.evidence,
      bounds.map((bound) =>
        this.ruleOf({ addends: [field], bound, margin: 0 }, `The model or the name makes ${bound.name} a limit.`),
      ),
    );
  }

  /**
   * Finds bounds on a scalar: a declared bound, a size that a count never exceeds, or the `max…` that goes with a
   * `min…`.
   */
  onScalar(field: Field): Rule[] {
    const { samples, entities, usage, sizes } = this.evidence;
    const values = samples.map((sample) => sample.scalar(field));
    if (entities.some(({ size }) => size === field)) return [];
    return this.ceilings.flatMap((bound) => {
      const [least, most] = spanOf(samples.map((sample, at) => values[at] / sample.scalar(bound)));
      const isPair = suggestsMinAndMax(field.name, bound.name);
      const isDeclared = namesIn(field.shape.domain.high ?? 0).includes(bound.name);
      const isSize =
        entities.some(({ size }) => size === bound && (!size.hidden || sizes.ofVariables.has(size.name))) ||
        (entities.length === 0 && usage.rangeEnds.has(bound.name));
      const isCount =
        isSize &&
        bound !== field &&
        field.shape.base === 'int' &&
        most >= LEAST_COUNT_SHARE &&
        least > 0 &&
        (varies(values) || samples.length === 1) &&
        (usage.rangeEnds.has(field.item) ||
          usage.rangeEnds.has(field.name) ||
          suggestsCount(field.name) ||
          isLetter(field.name));
      if (!(most <= 1) || !(isPair || isDeclared || isCount)) return [];
      // A count whose largest share of the size is exactly a half gets the rule `2 * count <= size`.
      const factor = isCount && most === 0.5 && samples.length > 1 ? 2 : 1;
      const margin = isCount && most < 1 && factor === 1 ? -1 : 0;
      const evidence = isDeclared
        ? 'The model declares it.'
        : isPair
          ? 'The names are those of a minimum and its maximum.'
          : `${field.name} seems to count some of the members. Chance could explain it.`;
      return [{ ...this.ruleOf({ addends: [field], factor, bound, margin }, evidence), minor: !isPair && !isDeclared }];
    });
  }

  private isLimitOn(field: Field, bound: Field): boolean {
    const { limits, neighbours } = this.evidence.usage;
    return limits.has(usageName(bound)) && (neighbours.get(usageName(bound))?.has(usageName(field)) ?? false);
  }

  /** The cells, with NaN for a marker other than 0. */
  private amounts(field: Field, sample: Tables): readonly number[] {
    const { markers } = this.evidence.profile(field);
    const cells = sample.numbers(field);
    return field.axes.length > 0 && [...markers].some((marker) => marker !== 0)
      ? cells.map((value) => (value !== 0 && markers.has(value) ? Number.NaN : value))
      : cells;
  }

  private ruleOf({ addends, factor = 1, bound, margin }: Bound, evidence: string): Rule {
    const [{ axes }] = addends;
    const term = foldWhere('forall', axes, (...at) => {
      const boundAt = bound.axes.map(({ key }) => at[axes.findIndex((axis) => axis.key === key)]);
      const total = operation('+', ...addends.map((field) => cell(field, ...at)));
      const left = factor === 1 ? total : operation('*', factor, total);
      return {
        body: operation('<=', left, shifted(cell(bound, ...boundAt), margin)),
        where: [
          ...addends.flatMap((field) => amountGuards(field, at, this.evidence)),
          ...amountGuards(bound, boundAt, this.evidence),
        ],
      };
    });
    const label = (field: Field): string => labelOf(this.evidence, field);
    return {
      text: `${factor === 1 ? '' : `${factor} * `}${addends.map(label).join(' + ')} <= ${shiftedText(label(bound), margin)}`,
      fields: [...new Set([...addends, bound])],
      term,
      evidence,
      holds: (instance) => isTrue(term, instance),
      stage: 'amounts',
    };
  }
}
