// The parameters of a generator that varies samples.

import { geometricMean } from 'simple-statistics';
import { clamp, spanOf, totalOf, varies } from '../../instance/numbers.js';
import { type Entity, entitiesIn, type Field, type Tables } from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import type { Line } from '../../racing/lines.js';
import type { Configuration } from '../../racing/space.js';
import { recordedResults } from '../../samples/recorded-results.js';
import { isLinkTable, leastCount } from '../../samples/variation/counts.js';
import type { Freedom } from '../../samples/variation/freedom.js';
import type { Variation } from '../../samples/variation/vary.js';
import type { Random } from '../../support/random.js';
import type { GivenDomain } from '../language.js';
import type { ParameterSetting } from '../types.js';

/** More sizes than this are too many to race. The others follow, unless the user sets them. */
const MOST_TUNED = 6;
/** A size up to this that several samples agree on, such as the days of a week, is not raced. */
const MOST_CONSTANT = 8;
const GROWTH = 3;
/** Draws around a smaller sample than this would nearly all be of the least size. */
const TOY = 8;
/** Real instances are mostly too hard for a short limit, so a run begins at this share of a sample's size, or at this size. */
const START = { share: 0.2, size: 4 } as const;
const CHANGE = { range: [0.05, 0.6], usual: 0.25 } as const;
const TIGHTNESS = { range: [0.6, 1.3], drawn: [0.7, 1.05], usual: 0.9 } as const;

/** Plain data. */
export interface SampleParameter {
  readonly name: string;
  readonly domain: GivenDomain;
  /** How it is raced when the user says nothing. Without one it is no parameter unless the user sets it. */
  readonly usual?: ParameterSetting;
  readonly range?: readonly [number, number];
}

interface Scalar extends SampleParameter {
  readonly field: Field;
  readonly isSize: boolean;
}

export class SampleParameters {
  readonly all: readonly SampleParameter[];
  private readonly scalars: readonly Scalar[];
  /** The values that recorded results get unless the user sets them. */
  private readonly relaxed: ReadonlyMap<Field, number>;
  /** Smallest first. */
  private readonly samples: readonly { readonly name: string; readonly instance: Tables }[];
  private readonly names: Readonly<Record<'sample' | 'change' | 'tightness', string>>;

  constructor(private readonly freedom: Freedom) {
    const { analysis } = freedom;
    const weight = (instance: Tables) =>
      totalOf(analysis.entities.map(({ size }) => Math.log1p(instance.scalar(size))));
    this.samples = analysis.samples
      .map((instance, at) => ({ name: analysis.corpus.samples[at].name, instance }))
      .sort((a, b) => weight(a.instance) - weight(b.instance));
    this.relaxed = new Map(
      recordedResults(analysis).flatMap(({ field, relaxed }) =>
        relaxed !== undefined && freedom.settable.has(field) ? [[field, relaxed]] : [],
      ),
    );
    this.scalars = scalarsOf(freedom, this.relaxed);
    const unused = (name: string): string =>
      this.scalars.some((scalar) => scalar.name === name) ? unused(`${name}_`) : name;
    this.names = { sample: unused('sample'), change: unused('change'), tightness: unused('tightness') };
    const hasArrays = analysis.free.some(({ axes, kind }) => axes.length > 0 || kind !== 'number');
    const isAllTuned = analysis.free.every(
      (field) =>
        this.scalars.some((scalar) => scalar.field === field && scalar.usual) ||
        !varies(analysis.samples.map((sample) => sample.scalar(field))),
    );
    const choices = this.samples.map(({ name }) => name);
    const real = (
      name: string,
      min: number,
      max: number,
      range: readonly [number, number],
      wanted: boolean,
    ): SampleParameter => ({
      name,
      domain: { kind: 'real', ranges: [[min, max]] },
      usual: wanted ? { range } : undefined,
    });
    this.all = [
      {
        name: this.names.sample,
        domain: { kind: 'choice', values: choices },
        usual: hasArrays || !isAllTuned ? {} : undefined,
      },
      ...this.scalars.map(({ name, domain, usual, range }) => ({ name, domain, usual, range })),
      real(this.names.change, 0, 1, CHANGE.range, hasArrays),
      real(
        this.names.tightness,
        0.1,
        10,
        TIGHTNESS.range,
        analysis.limits.some(
          ({ kind, field }) =>
            kind !== 'follower' && !this.scalars.some((scalar) => scalar.field === field && scalar.usual),
        ),
      ),
    ];
  }

  /** `firm` names the parameters that the user has set. */
  variationOf(configuration: Configuration, firm: readonly string[]): Variation {
    const set = this.scalars.filter(({ name }) => Object.hasOwn(configuration, name));
    return {
      sample: (this.samples.find(({ name }) => name === configuration[this.names.sample]) ?? this.samples[0]).instance,
      asked: new Map([...this.relaxed, ...set.map(({ name, field }) => [field, Number(configuration[name])] as const)]),
      firm: new Set(set.filter(({ name }) => firm.includes(name)).map(({ field }) => field)),
      change: Number(configuration[this.names.change] ?? 0),
      tightness: Number(configuration[this.names.tightness] ?? 1),
    };
  }

  /** The configuration with the sizes that an instance came to have. */
  reached(configuration: Configuration, instance: Tables): Configuration {
    const moved = this.scalars.filter(
      ({ name, field }) => Object.hasOwn(configuration, name) && field.shape.base !== 'bool',
    );
    return { ...configuration, ...Object.fromEntries(moved.map(({ name, field }) => [name, instance.scalar(field)])) };
  }

  /** Every parameter's value for one of the samples at some scale. They may lie outside the ranges. */
  scaled(scale: number, sample = 0, spread: () => number = () => 1, least = 0): Configuration {
    const { name, instance } = this.samples[sample];
    const values = this.scalars.map((scalar) => {
      const { name: own, field, isSize } = scalar;
      const factor = this.followsScale(scalar) ? scale : Math.sqrt(scale);
      return [
        own,
        field.shape.base === 'bool'
          ? instance.scalar(field) !== 0
          : Math.max(instance.scalar(field), isSize && this.freedom.resizable.size === 1 ? least : -Infinity) *
            factor *
            spread(),
      ];
    });
    return {
      ...Object.fromEntries(values),
      [this.names.sample]: name,
      [this.names.change]: CHANGE.usual,
      [this.names.tightness]: TIGHTNESS.usual,
    };
  }

  /** Each sample at any scale, the smallest first. Sizes below the main one shrink more slowly, so that all reach 1 together. */
  lines(): Line[] {
    const { change, tightness } = this.names;
    const raced = this.scalars.filter(({ usual, field }) => usual && field.shape.base !== 'bool');
    return this.samples.map(({ instance }, sample) => {
      const logOf = ({ field }: Scalar): number => Math.log(Math.max(2, instance.scalar(field)));
      const leading = raced.filter((scalar) => this.followsScale(scalar));
      const size = leading.length > 0 ? logOf(leading[0]) : 1;
      const exponents = raced.map((scalar) => [
        scalar.name,
        this.followsScale(scalar) ? Math.min(1, logOf(scalar) / size) : 0.5,
      ]);
      return {
        origin: this.scaled(1, sample),
        exponents: Object.fromEntries(exponents),
        size,
        start: Math.min(0, Math.max(Math.log(START.share), Math.log(START.size) - size)),
        loose: { [change]: CHANGE.range[0], [tightness]: TIGHTNESS.range[0] },
        tight: { [change]: CHANGE.range[1], [tightness]: TIGHTNESS.range[1] },
        evenOver: this.names.sample,
      };
    });
  }

  private followsScale({ name, isSize }: Scalar): boolean {
    const { resizable, analysis } = this.freedom;
    return isSize || (resizable.size === 0 && analysis.usage.rangeEnds.has(name));
  }

  /** Near a sample, from a quarter to twice its size. `daring` widens that, for when the near ones are used up. */
  draw(random: Random, daring: number, sampleName?: unknown): Configuration {
    const between = (low: number, high: number): number => low * (high / low) ** random();
    const named = this.samples.findIndex(({ name }) => name === sampleName);
    const sample = named < 0 ? Math.floor(random() * this.samples.length) : named;
    return {
      ...this.scaled(between(0.25 / daring, 2 * daring), sample, () => between(0.8 / daring, 1.25 * daring), TOY),
      [this.names.change]: between(...CHANGE.range),
      [this.names.tightness]: between(...TIGHTNESS.drawn),
    };
  }

  get sampleName(): string {
    return this.names.sample;
  }
}

function scalarsOf(freedom: Freedom, relaxed: ReadonlyMap<Field, number>): Scalar[] {
  const { analysis, resizable, settable } = freedom;
  const { samples, usage, sizes, limits } = analysis;
  const valuesOf = (field: Field): number[] => samples.map((sample) => sample.scalar(field));
  const isOpen = (field: Field): boolean => varies(valuesOf(field)) || samples.length === 1;
  const importance = (entity: Entity): number => {
    const fields = analysis.fields.filter(({ axes, target }) => entitiesIn(...axes, target).includes(entity)).length;
    const hasVariables = [...sizes.ofVariables].some(
      (name) => name === entity.size.name || sizes.formulas.get(name) === entity.size.name,
    );
    return (
      (hasVariables ? 8 : 1) *
      Math.log(2 + fields) *
      Math.log1p(geometricMean(valuesOf(entity.size).map((size) => Math.max(1, size))))
    );
  };
  const entities = [...resizable].sort((a, b) => importance(b) - importance(a));
  const isWorthRacing = (entity: Entity): boolean =>
    spanOf(valuesOf(entity.size))[1] > 0 &&
    (isOpen(entity.size) || valuesOf(entity.size)[0] > MOST_CONSTANT || entity === entities[0]) &&
    !(
      isLinkTable(entity, analysis) &&
      (entity.size.hidden || entities.filter((other) => isLinkTable(other, analysis)).length > 1) &&
      entity !== entities[0]
    );
  const raced = entities.filter(isWorthRacing).slice(0, MOST_TUNED);

  const alone = raced.length === 0;
  const isCount = ({ name }: Field): boolean => sizes.ofVariables.has(name) || usage.rangeEnds.has(name);
  const free = [...settable]
    .filter((field) => !relaxed.has(field))
    .filter((field) =>
      alone ? usage.names.has(field.item) : isCount(field) && !limits.some((limit) => limit.field === field),
    );
  const wanted = free.some(isOpen) || !alone ? free.filter(isOpen) : free;
  const tuned = wanted
    .toSorted((a, b) => Number(isCount(b)) - Number(isCount(a)))
    .slice(0, alone ? MOST_TUNED + 2 : Math.max(1, MOST_TUNED - raced.length));
  return [
    ...entities.map((entity): Scalar => {
      const [least, most] = spanOf(valuesOf(entity.size));
      const domain = declared(entity.size, 1);
      const range = [
        Math.max(leastCount(entity, analysis), Math.floor(least / 500), domain[0]),
        Math.min(Math.max(GROWTH * most, 12), domain[1]),
      ] as const;
      return {
        name: labelOf(analysis, entity.size),
        field: entity.size,
        isSize: true,
        domain: { kind: 'integer', ranges: [domain] },
        range,
        usual: raced.includes(entity) ? { range, log: true } : undefined,
      };
    }),
    ...[...settable].map((field): Scalar => {
      const { name, shape } = field;
      if (shape.base === 'bool')
        return {
          name,
          field,
          isSize: false,
          domain: { kind: 'choice', values: [false, true] },
          usual: tuned.includes(field) ? {} : undefined,
        };
      const [least, most] = spanOf(valuesOf(field));
      const domain = declared(field, -Infinity);
      const isShare = shape.base === 'float' && least >= 0 && most <= 1;
      const [low, high] =
        shape.base === 'float'
          ? [Math.min(least / 2, 2 * least), Math.min(Math.max(2 * most, most / 2), isShare ? 1 : Infinity)]
          : alone
            ? [Math.min(least, least > 1 ? 2 : least), Math.max(GROWTH * most, most + (tuned.length > 1 ? 4 : 30))]
            : [Math.min(least, Math.max(1, Math.floor(least / 3))), Math.max(2 * most, most + 2)];
      const range = [clamp(low, ...domain), clamp(high, ...domain)] as const;
      const kind = shape.base === 'float' ? 'real' : 'integer';
      return {
        name,
        field,
        isSize: false,
        domain: { kind, ranges: [domain] },
        range,
        usual: tuned.includes(field) ? { range, log: range[0] > 0 } : undefined,
      };
    }),
  ];
}

function declared({ shape: { domain } }: Field, least: number): readonly [number, number] {
  const { low, high } = domain;
  return [typeof low === 'number' ? Math.max(low, least) : least, typeof high === 'number' ? high : Infinity];
}
