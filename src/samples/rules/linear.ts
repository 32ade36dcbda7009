// Inequalities between the cells of a row: order and differences between columns, and bounds.

import { mean } from 'simple-statistics';
import { namesIn } from '../../instance/formula.js';
import {
  isLetter,
  suggestsCapacity,
  suggestsCount,
  suggestsMinAndMax,
  suggestsTimeSpan,
} from '../../instance/names.js';
import { groupBy, remembered, spanOf, totalOf, varies } from '../../instance/numbers.js';
import { axesKey, type Field, isQuantity, isSquare, type Tables, upTo } from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import { usageName } from '../../instance/usage.js';
import { breaks, isBroken, mendInequalities, sumsOf, type Term } from './linear-mending.js';
import type { Evidence, Rule } from './rule.js';

/** Pairs and triples are looked for among this many fields over the same axes. */
const MOST_FIELDS = 12;
/** Values follow a bound when the largest of them reaches this share of it, on average. */
const REACH = 0.7;
/** This many cells of each sample are used to weigh the evidence. A rule is still checked on all cells. */
const MOST_WEIGHED = 2000;

export function linearRules(evidence: Evidence): Rule[] {
  const { free, samples } = evidence;
  const quantities = free.filter(
    (field) => isQuantity(field) && samples.some((sample) => sample.cells(field).length > 0),
  );
  const arrays = quantities.filter(({ axes }) => axes.length > 0);
  const groups = [...groupBy(arrays, axesKey).values()].map((fields) => fields.slice(0, MOST_FIELDS));
  const search = new Search(evidence);
  return [
    ...groups.flatMap((fields) => search.withinRows(fields)),
    ...arrays.flatMap((field) => search.bounds(field, groups.find((fields) => fields.includes(field)) ?? [])),
    ...quantities.filter(({ axes }) => axes.length === 0).flatMap((field) => search.scalarBounds(field)),
  ];
}

const plus = (field: Field): Term => ({ field, factor: 1 });
const minus = (field: Field): Term => ({ field, factor: -1 });

class Search {
  /** The scalars that might be an upper bound on something. */
  private readonly ceilings: readonly Field[];
  /** The largest amount that a field has in each sample. */
  private readonly maximaOf = remembered((field: Field) =>
    this.evidence.samples.map((sample) => spanOf(sumsOf([plus(field)], sample, this.evidence))[1]),
  );
  /** The inequalities share this, because those on one row must be solved together. */
  private readonly mend: Rule['mend'] = (instance, _, repair) => mendInequalities(instance, repair, this.evidence);

  constructor(private readonly evidence: Evidence) {
    const { scalars, free, entities } = evidence;
    this.ceilings = [...scalars.values()].filter(
      (field) =>
        (isQuantity(field) && free.includes(field)) || entities.some(({ size, fixed }) => size === field && !fixed),
    );
  }

  withinRows(fields: readonly Field[]): Rule[] {
    const found: Rule[] = [];
    for (const x of fields) {
      for (const y of fields.filter((other) => other !== x)) {
        const terms = [minus(x), plus(y)];
        const [least, most] = this.span(terms);
        const cells = totalOf(this.evidence.samples.map((sample) => Math.min(MOST_WEIGHED, sample.cells(x).length)));
        const isTight = cells >= 8 && this.byChance(terms, least, most) >= 0.4 * cells;
        if (!(least >= 0 && most > 0)) {
          if (isTight && least < 0 && most > 0 && x.id < y.id) found.push(this.inequality(terms, least, most));
          continue;
        }
        const low = isTight ? least : Math.min(least, x.shape.base === 'float' ? 0 : 1);
        const high = isTight && this.byChance(terms, -Infinity, most) >= 0.1 * cells ? most : Infinity;
        found.push(this.inequality(terms, low, high, !isTight && this.byChance(terms, low, high) < 1.5));
        for (const gap of fields.filter((other) => other !== x && other !== y)) {
          const triple = [minus(x), plus(y), minus(gap)];
          const larger =
            totalOf(this.maximaOf(x)) > totalOf(this.maximaOf(gap)) ||
            (String(this.maximaOf(x)) === String(this.maximaOf(gap)) && x.id < gap.id);
          const slack = larger ? this.span(triple)[0] : Number.NaN;
          if (slack >= -1 && this.byChance(triple, Math.min(slack, 0), Infinity) >= 0.8)
            found.push(this.inequality(triple, Math.min(slack, 0), Infinity));
        }
      }
    }
    return found;
  }

  bounds(field: Field, siblings: readonly Field[]): Rule[] {
    const { samples, usage, free, entities } = this.evidence;
    const declared = namesIn(field.shape.domain.high ?? 0);
    const isLimitOn = (bound: Field): boolean =>
      usage.limits.has(usageName(bound)) && (usage.neighbours.get(usageName(bound))?.has(usageName(field)) ?? false);
    const scalars = this.ceilings.flatMap((bound) => {
      const ceilings = samples.map((sample) => sample.scalar(bound));
      const shares = this.maximaOf(field)
        .map((max, at) => max / ceilings[at])
        .filter(Number.isFinite);
      const excess = spanOf(this.maximaOf(field).map((max, at) => max - ceilings[at]))[1];
      if (!(excess <= (declared.includes(bound.name) ? 1 : 0)) || shares.length === 0 || spanOf(ceilings)[0] <= 0)
        return [];
      const isTime = suggestsTimeSpan(bound.name) && usage.rangeEnds.has(bound.name);
      const reach = mean(shares);
      const isNamed = declared.includes(bound.name) || isTime;
      const [lowest, highest] = spanOf(shares);
      const inStep =
        varies(ceilings) &&
        varies(this.maximaOf(field)) &&
        reach >= REACH &&
        highest / lowest < Math.sqrt(spanOf(ceilings)[1] / spanOf(ceilings)[0]);
      const meets =
        lowest >= 0.9 &&
        spanOf(ceilings)[0] >= 10 &&
        (samples.length === 1 || entities.some(({ size }) => size === bound));
      const tracks =
        (isNamed ? reach >= 0.55 && lowest >= 0.3 : inStep || meets) &&
        spanOf(ceilings)[1] > 2 &&
        !usage.limits.has(usageName(bound));
      const isCapacity = isLimitOn(bound) || (suggestsCapacity(bound.name) && reach >= 0.1);
      if (!tracks && !isCapacity && !isNamed) return [];
      const terms = [plus(field), minus(bound)];
      const margin = Math.max(excess, tracks && field.shape.base === 'int' ? -1 : 0);
      const own = this.inequality(terms, -Infinity, margin, !tracks && reach < 0.3, tracks);
      const ends = (tracks || isTime ? siblings : []).flatMap((length) => {
        const sum = [plus(field), plus(length), minus(bound)];
        const high = totalOf(this.maximaOf(length)) < totalOf(this.maximaOf(field)) ? this.span(sum)[1] : Number.NaN;
        const telling = this.maximaOf(field).some(
          (max, at) => max + this.maximaOf(length)[at] > ceilings[at] + Math.max(high, 0),
        );
        return high <= 1 && telling ? [this.inequality(sum, -Infinity, Math.max(high, 0))] : [];
      });
      return [own, ...ends];
    });
    const lines = free
      .filter(
        (bound) =>
          isQuantity(bound) &&
          bound.axes.length === 1 &&
          field.axes.length > 1 &&
          !isSquare(field) &&
          field.axes.some(({ key }) => key === bound.axes[0].key),
      )
      .flatMap((bound) => {
        const terms = [plus(field), minus(bound)];
        const named = isLimitOn(bound) || suggestsCapacity(bound.name);
        const isTight = () => this.byChance(terms, -Infinity, 0) >= 2 && bound.column === undefined;
        return this.span(terms)[1] <= 0 && (named || isTight()) ? [this.inequality(terms, -Infinity, 0)] : [];
      });
    return [...scalars, ...lines];
  }

  /** A count that never passes a size, and a `min…` that never passes its `max…`. */
  scalarBounds(field: Field): Rule[] {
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
        most >= 0.2 &&
        least > 0 &&
        (varies(values) || samples.length === 1) &&
        (usage.rangeEnds.has(field.item) ||
          usage.rangeEnds.has(field.name) ||
          suggestsCount(field.name) ||
          isLetter(field.name));
      if (!(most <= 1) || !(isPair || isDeclared || isCount)) return [];
      const factor = isCount && most === 0.5 && samples.length > 1 ? 2 : 1;
      return [
        this.inequality(
          [{ field, factor }, minus(bound)],
          -Infinity,
          isCount && most < 1 && factor === 1 ? -1 : 0,
          !isPair && !isDeclared,
        ),
      ];
    });
  }

  private span(terms: readonly Term[]): [number, number] {
    return spanOf(this.evidence.samples.flatMap((sample) => spanOf(sumsOf(terms, sample, this.evidence))));
  }

  /** How many cells would break these bounds if the last term were independent of the others. */
  private byChance(terms: readonly Term[], low: number, high: number): number {
    const count = (sample: Tables, turn: number) =>
      sumsOf(terms, sample, this.evidence, turn, MOST_WEIGHED).filter((sum) => breaks({ low, high }, sum)).length;
    return mean(upTo(3, 1).map((third) => totalOf(this.evidence.samples.map((sample) => count(sample, 0.27 * third)))));
  }

  private inequality(terms: readonly Term[], low: number, high: number, minor = false, tracks = false): Rule {
    const write = (name: (field: Field) => string, and: string): string => {
      const side = (sign: number, constant = 0): string =>
        terms
          .filter(({ factor }) => factor * sign > 0)
          .map(({ field, factor }) => (Math.abs(factor) === 1 ? '' : `${Math.abs(factor)} * `) + name(field))
          .join(' + ') +
        (constant === 0 ? '' : ` ${constant < 0 ? '-' : '+'} ${Number(Math.abs(constant).toFixed(6))}`);
      return [
        ...(Number.isFinite(low) ? [`${side(-1, low)} <= ${side(1)}`] : []),
        ...(Number.isFinite(high) ? [`${side(1)} <= ${side(-1, high)}`] : []),
      ].join(and);
    };
    const over = terms[0].field;
    const linear = { terms, low, high, tracks };
    return {
      text: write((field) => labelOf(this.evidence, field), ' and '),
      fields: terms.map(({ field }) => field),
      minor,
      linear,
      holds: (instance) => !isBroken(linear, instance, this.evidence),
      mend: this.mend,
      stage: 'amounts',
      statement: (notation) =>
        notation.forAll(over, (...at) => write((field) => notation.cell(field, at, over), ' /\\ ')),
    };
  }
}
