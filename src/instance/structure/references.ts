// Which values refer to the members of an entity.
import { mean } from 'simple-statistics';
import type { Corpus, Shape } from '../data.js';
import { suggests, suggestsTimeSpan } from '../names.js';
import { ascending, productOf, spanOf } from '../numbers.js';
import type { Mention, Usage } from '../usage.js';
import { entitiesIn, type Field, linesOf, type Space, type Tables } from './fields.js';
import { indicesIn, type Sizes } from './scalars.js';

/** An amount is taken for a reference only if chance would give its values with at most this probability. */
const CHANCE = 1e-3;

const RANKS_BY_CHANCE = 1e-3;

interface Context {
  readonly corpus: Corpus;
  readonly usage: Usage;
  readonly sizes: Sizes;
  readonly fields: readonly Field[];
  readonly samples: readonly Tables[];
  /** Plain numbers may be taken for references on the strength of their values alone. */
  readonly guesses: boolean;
}

export function isMention(field: Field, { name, column }: Mention): boolean {
  return name === field.item && (field.column === undefined || column === field.column);
}

/**
 * Sets the target of each field that has one. The declaration decides, then use as an index or a comparison with one,
 * then the values. What the model only computes with is an amount, unless its values follow a size too well for chance.
 */
export function findReferences(context: Context): void {
  const { corpus, usage, sizes, fields, samples } = context;
  const axes = fields.flatMap((field) => field.axes);
  const described = new Set(entitiesIn(...axes));
  const shapeOf = (name: string) =>
    corpus.others.get(name)?.shape ?? corpus.items.find((item) => item.name === name)?.shape;
  const valuesOf = (shape: Shape | undefined): Space | undefined =>
    shape?.kind === 'array'
      ? valuesOf(shape.item)
      : shape?.kind === 'cell'
        ? sizes.spaceOfDomain(shape.domain)
        : undefined;
  const spacesOf = (name: string): (Space | undefined)[] => {
    const shape = shapeOf(name);
    return (shape ? indicesIn(shape) : []).map((domain) => sizes.spaceOfDomain(domain));
  };
  const isSized = (space: Space | undefined): space is Space =>
    space !== undefined && entitiesIn(space).every((entity) => !entity.fixed || described.has(entity));
  const ranges = corpus.items
    .filter(({ role }) => role === 'range')
    .map(({ name }) => sizes.spaceOfDomain({ low: 1, high: `${name}#0` }));
  const counts = [...usage.rangeEnds].map((high) => sizes.spaceOfDomain({ low: 1, high }));
  const all = [...axes, ...[...corpus.others.keys()].flatMap(spacesOf), ...ranges, ...counts].filter(isSized);
  const spaces = [
    ...new Map(all.toReversed().map((space) => [`${space.key} ${JSON.stringify(space.first)}`, space])).values(),
  ].reverse();
  const isDescribed = (space: Space): boolean => entitiesIn(space).some((entity) => described.has(entity));
  const isTime = (space: Space): boolean =>
    !isDescribed(space) && entitiesIn(space).some(({ size }) => suggestsTimeSpan(size.name));
  const counters = new Set([
    ...entitiesIn(...axes).map(({ size }) => size.name),
    ...sizes.formulas.keys(),
    ...sizes.ofVariables,
    ...usage.rangeEnds,
  ]);

  for (const field of fields) {
    if (field.kind === 'other' || field.shape.base !== 'int' || field.hidden || field.target) continue;
    if (field.axes.length === 0 && field.kind === 'number' && counters.has(field.name)) continue;
    const values = samples.map((sample) => sample.flat(field).filter(Number.isFinite));
    const fits = (space: Space): boolean => reaches(space, values, samples) !== undefined;
    const matched = usage.matches
      .filter((use) => isMention(field, use))
      .map(({ other, dimension }) => (dimension === undefined ? valuesOf(shapeOf(other)) : spacesOf(other)[dimension]))
      .filter(isSized)
      .filter((space) => isDescribed(space) && fits(space));
    const isQuantity = field.kind === 'number' && usage.quantities.some((mention) => isMention(field, mention));
    const indexed = usage.indices
      .filter((use) => isMention(field, use))
      .map(({ array, dimension }) => spacesOf(array)[dimension])
      .filter(isSized)
      .filter(fits);
    const declared = sizes.spaceOfDomain(field.shape.domain);
    const isListed = field.kind !== 'number' || field.shape.domain.enum !== undefined;
    const declaredFits =
      isSized(declared) &&
      (typeof declared.size !== 'number' ||
        (declared.size > 3 && axes.some(({ key, first }) => key === declared.key && first === declared.first))) &&
      entitiesIn(declared).every(({ formula }) => formula === undefined || isDescribed(declared)) &&
      (isListed ||
        (isDescribed(declared) && (!isQuantity || matched.length > 0 || field.axes.length === 0)) ||
        indexed.length > 0 ||
        (!isQuantity &&
          !isTime(declared) &&
          field.axes.length > 0 &&
          spaces.some(
            (space) =>
              entitiesIn(space)[0] === entitiesIn(declared)[0] && sizes.ofVariables.has(entitiesIn(space)[0].size.name),
          )));
    if (declaredFits) field.target = declared;
    else if (field.shape.domain.enum || typeof declared?.size === 'number') continue;
    else if (indexed.length > 0) field.target = tightest(indexed, values, samples);
    else if (field.axes.length === 0 && field.kind === 'number') {
      if (suggests(field.name, 'endpoint') && !isQuantity)
        field.target = tightest(axes.filter(isSized).filter(fits), values, samples);
    } else if (context.guesses || isListed) {
      // Data often counts from 0 what the model indexes from 1.
      const isFromZero = (space: Space): boolean =>
        space.first === 1 &&
        samples.every((sample, at) => String(spanOf(values[at])) === String([0, sample.size(space) - 1]));
      const shifted = spaces.filter(isFromZero).map((space) => ({ ...space, first: 0 }));
      const likely = tightest(
        [...spaces, ...shifted].filter((space) =>
          isLikely(field, space, values, samples, isQuantity, isDescribed(space)),
        ),
        values,
        samples,
      );
      if (likely && (isListed || !isTime(likely))) field.target = likely;
      else if (ranksItsRows(field, samples))
        field.target = { ...field.axes[field.axes.length - 1], first: spanOf(values.flat())[0] };
      else if (!isQuantity && spanOf(values.flat())[1] > 1) field.target = tightest(matched, values, samples);
    }
  }
}

/**
 * Whether each row holds the numbers from 0 or 1 up once each, as ranks do. The model orders them like amounts, but they
 * must grow and shrink with the row as references do. A row of n is such by chance once in n^n / n! tries.
 */
function ranksItsRows(field: Field, samples: readonly Tables[]): boolean {
  if (field.kind !== 'number') return false;
  const first = spanOf(samples.flatMap((sample) => spanOf(sample.numbers(field))))[0];
  let logChance = 0;
  for (const sample of first === 0 || first === 1 ? samples : []) {
    const cells = sample.numbers(field);
    for (const line of linesOf(sample.sizes(field), field.axes.length - 1)) {
      if (ascending(line.map((at) => cells[at])).some((value, at) => value !== first + at)) return false;
      for (const at of line.keys()) logChance += Math.log((at + 1) / line.length);
    }
  }
  return logChance < Math.log(RANKS_BY_CHANCE);
}

type Seen = readonly (readonly number[])[];

/** How far into a space the values go in each sample that has some. Nothing when they leave it, other than for one blank. */
function reaches(space: Space, values: Seen, samples: readonly Tables[]): number[] | undefined {
  const blanks = new Set<number>();
  const shares: number[] = [];
  for (const [at, sample] of samples.entries()) {
    const [first, size] = [sample.value(space.first), sample.size(space)];
    const [min, max] = spanOf(values[at]);
    if (max >= first + size) return undefined;
    if (min < first) for (const value of values[at]) if (value < first) blanks.add(value);
    if (blanks.size > 1 || (min < first && (min < -1 || min > 0))) return undefined;
    if (max >= first) shares.push((max - first + 1) / size);
  }
  return shares;
}

function tightest(spaces: readonly Space[], values: Seen, samples: readonly Tables[]): Space | undefined {
  const score = (space: Space): number => {
    const shares = reaches(space, values, samples) ?? [];
    return (shares.length > 0 ? mean(shares) : 0) - 0.02 * (space.blocks.length - 1 + space.trimmed);
  };
  return spaces.map((space) => ({ space, score: score(space) })).sort((a, b) => b.score - a.score)[0]?.space;
}

/**
 * The probability that amounts which have nothing to do with a space would end as near to its last index. Samples of one
 * size count once. Values that name each member exactly once are as unlikely as a permutation is among all lists.
 */
function chanceOfReach(space: Space, values: Seen, samples: readonly Tables[]): number {
  const chances = new Map<number, number>();
  for (const [at, sample] of samples.entries()) {
    const [first, size, own] = [sample.value(space.first), sample.size(space), values[at]];
    const isPermutation = own.length === size && new Set(own).size === size;
    const chance = isPermutation ? Math.exp(1 - size / 2) : (first + size - spanOf(own)[1]) / size;
    if (own.length > 0) chances.set(size, Math.max(chances.get(size) ?? 0, Math.min(1, chance)));
  }
  return productOf([...chances.values()]);
}

/** Values follow a size that varies only if they are indices. They meet a size that never changes by chance more easily. */
function isLikely(
  field: Field,
  space: Space,
  values: Seen,
  samples: readonly Tables[],
  isQuantity: boolean,
  isDescribed: boolean,
): boolean {
  const shares = reaches(space, values, samples);
  if (!shares?.length || spanOf(values.flat())[1] <= 1) return false;
  const sizes = samples.map((sample) => sample.size(space));
  const [least, most] = spanOf(sizes);
  const follows = most >= 1.3 * least && shares.length > 1;
  if (field.kind !== 'number') return follows ? mean(shares) >= 0.5 : Math.max(...shares) >= 0.7;
  const coverage = mean(
    values.map((own, at) => (own.length > 0 ? new Set(own).size / Math.min(own.length, sizes[at] || 1) : 1)),
  );
  if (isQuantity)
    return coverage >= 0.9 && mean(shares) >= (follows ? 0.9 : 1) && chanceOfReach(space, values, samples) <= CHANCE;
  if (follows) return mean(shares) >= 0.75 && Math.min(...shares) >= 0.3 && (isDescribed || coverage >= 0.5);
  return mean(shares) >= (least > 20 ? 0.85 : 0.95) && (coverage >= 0.5 || (isDescribed && least >= 50));
}
