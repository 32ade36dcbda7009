// Chooses the parameters to tune when instances come from samples, and their default ranges. They are the sample to
// start from, some sizes and other scalars, `change` and `tightness`. docs/reference/samples.md lists them for users.
// The rules here are our own heuristics.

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

/** At most this many sizes and scalars are tuned by default, because more are too many to race. */
const MAX_TUNED = 6;
/** If no size is raced, the scalars are all there is to tune, so this many of them are. */
const MAX_TUNED_WITHOUT_SIZES = 8;
/**
 * A size up to this is not raced if several samples all have it. It is probably a constant, like the days of a week.
 */
const MAX_CONSTANT_SIZE = 8;
/** A size that indexes decision variables counts this many times as much when the sizes to race are chosen. */
const VARIABLE_INDEX_WEIGHT = 8;

/** The default range of a size ends at this many times its largest value in the samples. */
const MAX_GROWTH = 3;
/** The default range of a size reaches at least this value, even if the samples are tiny. */
const MIN_SIZE_RANGE_END = 12;
/** The default range of a size starts no lower than its least value in the samples divided by this. */
const MAX_SHRINKAGE = 500;
/** The default range of an integer beside raced sizes starts at its least value in the samples divided by this. */
const SCALAR_SHRINKAGE = 3;
/** That range ends at this many times the largest value. A real number's range widens by this factor at both ends. */
const SCALAR_GROWTH = 2;
/** The range of an integer beside raced sizes reaches at least this far above its largest value in the samples. */
const SCALAR_HEADROOM = 2;
/** If no size is raced, an integer's range starts at this value, or lower if a sample does. */
const SCALAR_RANGE_START = 2;
/** If no size is raced and several scalars are tuned, each range reaches at least this far above the largest value. */
const HEADROOM_AMONG_SEVERAL = 4;
/** If only one scalar is tuned, its range reaches at least this far, because all variety has to come from it. */
const HEADROOM_OF_ONLY_SCALAR = 30;

/** A run starts at this share of a sample's main size, because real instances are mostly too hard for a short limit. */
const START_SHARE = 0.2;
/** A run starts at no smaller main size than this, unless the sample itself is smaller. */
const MIN_START_SIZE = 4;
/**
 * Along a line, a scalar that is not a size grows with this power of the scale. It matches the square root in `scaled`.
 */
const SCALAR_EXPONENT = 0.5;

/** `draw` scales a sample down to at least this share of its size. */
const MIN_DRAWN_SCALE = 0.25;
/** `draw` scales a sample up to at most this many times its size. */
const MAX_DRAWN_SCALE = 2;
/** `draw` then multiplies each scalar by a factor of its own, from this one up, so that proportions vary too. */
const MIN_JITTER = 0.8;
/** The largest such factor, which is the reciprocal of the smallest. */
const MAX_JITTER = 1.25;
/**
 * If only one size can change, `draw` scales from at least this size. Draws around a smaller one would nearly all be of
 * the least size.
 */
const MIN_BASE_SIZE = 8;

/** `change` is the share of members whose values are mixed. It is tuned over `range`, and is `usual` at the start. */
const CHANGE = { range: [0.05, 0.6], usual: 0.25 } as const;
/**
 * `tightness` divides horizons and capacities, so a value below 1 loosens them. It is tuned over `range`, and is
 * `usual` at the start. `draw` takes it from `drawn`.
 */
const TIGHTNESS = { range: [0.6, 1.3], drawn: [0.7, 1.05], usual: 0.9 } as const;
/** The least `tightness` that the user may set. */
const MIN_TIGHTNESS = 0.1;
/** The greatest `tightness` that the user may set. */
const MAX_TIGHTNESS = 10;

/** A value that can be tuned or set. It is plain data, so that a worker can send it to the main process. */
export interface SampleParameter {
  readonly name: string;
  readonly domain: GivenDomain;
  /** How it is tuned by default. If this is absent, it becomes a parameter only when the user sets it. */
  readonly usual?: ParameterSetting;
  /** The range to use if the user's setting gives neither a range nor values. */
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
  /** The samples, with the smallest first. */
  private readonly samples: readonly { readonly name: string; readonly instance: Tables }[];
  private readonly names: Readonly<Record<'sample' | 'change' | 'tightness', string>>;

  constructor(private readonly freedom: Freedom) {
    const { analysis } = freedom;
    const logSize = (instance: Tables) =>
      totalOf(analysis.entities.map(({ size }) => Math.log1p(instance.scalar(size))));
    this.samples = analysis.samples
      .map((instance, at) => ({ name: analysis.corpus.samples[at].name, instance }))
      .sort((a, b) => logSize(a.instance) - logSize(b.instance));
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
        MIN_TIGHTNESS,
        MAX_TIGHTNESS,
        TIGHTNESS.range,
        analysis.limits.some(
          ({ kind, field }) =>
            kind !== 'follower' && !this.scalars.some((scalar) => scalar.field === field && scalar.usual),
        ),
      ),
    ];
  }

  /** Turns a configuration into a request for a variation. `firm` names the parameters that the user has set. */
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

  /**
   * Gives the configuration with the sizes and scalars that the instance really has, since rules may have moved them.
   */
  reached(configuration: Configuration, instance: Tables): Configuration {
    const moved = this.scalars.filter(
      ({ name, field }) => Object.hasOwn(configuration, name) && field.shape.base !== 'bool',
    );
    return { ...configuration, ...Object.fromEntries(moved.map(({ name, field }) => [name, instance.scalar(field)])) };
  }

  /**
   * Gives every parameter's value for a sample at some scale. The values may lie outside the parameters' ranges.
   * `spread` gives an extra factor for each scalar. If only one size can change, it counts as at least `least`.
   */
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

  /**
   * Gives a line for each sample, smallest first, along which a run scales the sample up and down:
   *
   *   value = the sample's value * scale ^ exponent
   *
   * The main size, which is the most important one, has the exponent 1. A smaller size has log(size) / log(main size),
   * so that all reach 1 together. With 100 tasks and 10 machines, the scale 1/4 gives 25 tasks and 5 machines.
   */
  lines(): Line[] {
    const { change, tightness } = this.names;
    const raced = this.scalars.filter(({ usual, field }) => usual && field.shape.base !== 'bool');
    return this.samples.map(({ instance }, sample) => {
      const logOf = ({ field }: Scalar): number => Math.log(Math.max(2, instance.scalar(field)));
      const leading = raced.filter((scalar) => this.followsScale(scalar));
      const size = leading.length > 0 ? logOf(leading[0]) : 1;
      const exponents = raced.map((scalar) => [
        scalar.name,
        this.followsScale(scalar) ? Math.min(1, logOf(scalar) / size) : SCALAR_EXPONENT,
      ]);
      return {
        origin: this.scaled(1, sample),
        exponents: Object.fromEntries(exponents),
        size,
        start: Math.min(0, Math.max(Math.log(START_SHARE), Math.log(MIN_START_SIZE) - size)),
        loose: { [change]: CHANGE.range[0], [tightness]: TIGHTNESS.range[0] },
        tight: { [change]: CHANGE.range[1], [tightness]: TIGHTNESS.range[1] },
        evenOver: this.names.sample,
      };
    });
  }

  /** Tells whether a scalar grows like a size. If no size can change, one that ends a range, as in `1..n`, does. */
  private followsScale({ name, isSize }: Scalar): boolean {
    const { resizable, analysis } = this.freedom;
    return isSize || (resizable.size === 0 && analysis.usage.rangeEnds.has(name));
  }

  /**
   * Draws a configuration near a sample, at a quarter to twice its size. A `rangeFactor` above 1 widens that range, for
   * when the nearby instances are used up.
   */
  draw(random: Random, rangeFactor: number, sampleName?: unknown): Configuration {
    const logUniform = (low: number, high: number): number => low * (high / low) ** random();
    const named = this.samples.findIndex(({ name }) => name === sampleName);
    const sample = named < 0 ? Math.floor(random() * this.samples.length) : named;
    return {
      ...this.scaled(
        logUniform(MIN_DRAWN_SCALE / rangeFactor, MAX_DRAWN_SCALE * rangeFactor),
        sample,
        () => logUniform(MIN_JITTER / rangeFactor, MAX_JITTER * rangeFactor),
        MIN_BASE_SIZE,
      ),
      [this.names.change]: logUniform(...CHANGE.range),
      [this.names.tightness]: logUniform(...TIGHTNESS.drawn),
    };
  }

  get sampleName(): string {
    return this.names.sample;
  }
}

/**
 * Lists the sizes and other scalars that can be set, and decides which of them are tuned by default. Sizes are ranked
 * by
 *
 *   importance = weight * log(2 + fields) * log(1 + geometric mean of the size in the samples)
 *
 * where `fields` counts the fields that the entity indexes or that refer to it. The weight is `VARIABLE_INDEX_WEIGHT`
 * if the entity indexes decision variables, and otherwise 1.
 */
function scalarsOf(freedom: Freedom, relaxed: ReadonlyMap<Field, number>): Scalar[] {
  const { analysis, resizable, settable } = freedom;
  const { samples, usage, sizes, limits } = analysis;
  const valuesOf = (field: Field): number[] => samples.map((sample) => sample.scalar(field));
  const mayVary = (field: Field): boolean => varies(valuesOf(field)) || samples.length === 1;
  const importance = (entity: Entity): number => {
    const fields = analysis.fields.filter(({ axes, target }) => entitiesIn(...axes, target).includes(entity)).length;
    const hasVariables = [...sizes.ofVariables].some(
      (name) => name === entity.size.name || sizes.formulas.get(name) === entity.size.name,
    );
    return (
      (hasVariables ? VARIABLE_INDEX_WEIGHT : 1) *
      Math.log(2 + fields) *
      Math.log1p(geometricMean(valuesOf(entity.size).map((size) => Math.max(1, size))))
    );
  };
  const entities = [...resizable].sort((a, b) => importance(b) - importance(a));
  const isWorthRacing = (entity: Entity): boolean =>
    spanOf(valuesOf(entity.size))[1] > 0 &&
    (mayVary(entity.size) || valuesOf(entity.size)[0] > MAX_CONSTANT_SIZE || entity === entities[0]) &&
    !(
      isLinkTable(entity, analysis) &&
      (entity.size.hidden || entities.filter((other) => isLinkTable(other, analysis)).length > 1) &&
      entity !== entities[0]
    );
  const raced = entities.filter(isWorthRacing).slice(0, MAX_TUNED);

  const hasNoRacedSize = raced.length === 0;
  const isCount = ({ name }: Field): boolean => sizes.ofVariables.has(name) || usage.rangeEnds.has(name);
  const free = [...settable]
    .filter((field) => !relaxed.has(field))
    .filter((field) =>
      hasNoRacedSize ? usage.names.has(field.item) : isCount(field) && !limits.some((limit) => limit.field === field),
    );
  const wanted = free.some(mayVary) || !hasNoRacedSize ? free.filter(mayVary) : free;
  const tuned = wanted
    .toSorted((a, b) => Number(isCount(b)) - Number(isCount(a)))
    .slice(0, hasNoRacedSize ? MAX_TUNED_WITHOUT_SIZES : Math.max(1, MAX_TUNED - raced.length));
  return [
    ...entities.map((entity): Scalar => {
      const [least, most] = spanOf(valuesOf(entity.size));
      const domain = declaredBounds(entity.size, 1);
      const range = [
        Math.max(leastCount(entity, analysis), Math.floor(least / MAX_SHRINKAGE), domain[0]),
        Math.min(Math.max(MAX_GROWTH * most, MIN_SIZE_RANGE_END), domain[1]),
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
      const domain = declaredBounds(field, -Infinity);
      const isShare = shape.base === 'float' && least >= 0 && most <= 1;
      const [low, high] =
        shape.base === 'float'
          ? [
              Math.min(least / SCALAR_GROWTH, SCALAR_GROWTH * least),
              Math.min(Math.max(SCALAR_GROWTH * most, most / SCALAR_GROWTH), isShare ? 1 : Infinity),
            ]
          : hasNoRacedSize
            ? [
                Math.min(least, least > 1 ? SCALAR_RANGE_START : least),
                Math.max(
                  MAX_GROWTH * most,
                  most + (tuned.length > 1 ? HEADROOM_AMONG_SEVERAL : HEADROOM_OF_ONLY_SCALAR),
                ),
              ]
            : [
                Math.min(least, Math.max(1, Math.floor(least / SCALAR_SHRINKAGE))),
                Math.max(SCALAR_GROWTH * most, most + SCALAR_HEADROOM),
              ];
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

function declaredBounds({ shape: { domain } }: Field, least: number): readonly [number, number] {
  const { low, high } = domain;
  return [typeof low === 'number' ? Math.max(low, least) : least, typeof high === 'number' ? high : Infinity];
}
