// Finds the short rule over the data's features that best tells where one side is slower.
//
// A rule splits the instances in two, and each part gets its own mean log ratio. Its score is the gain in the log
// likelihood of a normal model, n/2 · log(squares before / squares after). Each condition pays the logarithm of the
// number of conditions that it was chosen from. A rule is only a guess until `regions.ts` has tested it.
import { mean, sum } from 'simple-statistics';
import type { Side } from '../evaluation/index.js';
import type { Region } from '../store/records.js';
import { signOf, type TimedInstance } from './instances.js';
import { squaresAboutMean } from './statistics.js';

const PREFIX = 'data.';
const MOST_CONDITIONS = 2;
/** A statistic of an array must score this much more than a single number, which is easier to act on. */
const STATISTIC_PENALTY = 0.5;
/** Added to the squares for each instance, so that differences in a log ratio below about 1% earn nothing. */
const LEAST_SQUARE = 1e-4;

type Condition = Region['conditions'][number];
type Features = Readonly<Record<string, number>>;

export function liesIn({ conditions }: Pick<Region, 'conditions'>, features: Features): boolean {
  return conditions.every(({ feature, isBelow, value }) =>
    isBelow ? features[feature] < value : features[feature] >= value,
  );
}

/** The name of a feature as the user knows it, such as `capacity` or `size.mean`. */
export function featureName(feature: string): string {
  return feature.slice(PREFIX.length);
}

/** Rules for one side over some instances. Gaps are positive where that side is the slower one. */
export class RuleSearch {
  private readonly rows: readonly { readonly features: Features; readonly gap: number }[];
  private readonly features: readonly string[];
  private readonly total: number;
  private readonly squares: number;
  private readonly penalty: number;
  private found?: { readonly region?: Region };

  constructor(
    instances: readonly TimedInstance[],
    private readonly slower: Side,
    private readonly threshold: number,
  ) {
    this.rows = instances.map(({ evaluation: { features }, gap }) => ({ features, gap: signOf(slower) * gap }));
    const names = new Set(this.rows.flatMap(({ features }) => Object.keys(features)));
    this.features = [...names].filter((name) => name.startsWith(PREFIX)).sort();
    this.total = sum(this.rows.map(({ gap }) => gap));
    this.squares = squaresAboutMean(this.rows.map(({ gap }) => gap));
    this.penalty = Math.log(1 + this.features.length * this.rows.length);
  }

  /** The best rule, if any has a score above 0. */
  get best(): Region | undefined {
    this.found ??= { region: this.search() };
    return this.found.region;
  }

  /** How many instances of a region have a gap that is nearer to the mean inside it than to the mean outside. */
  supportOf(region: Region): number {
    const gaps = this.rows.filter(({ features }) => liesIn(region, features)).map(({ gap }) => gap);
    const middle = (sum(gaps) / gaps.length + Math.max(0, this.gapOutside(region))) / 2;
    return gaps.filter((gap) => gap > middle).length;
  }

  private search(): Region | undefined {
    let best: { conditions: Condition[]; score: number } = { conditions: [], score: -Infinity };
    while (best.conditions.length < MOST_CONDITIONS) {
      const next = this.narrowed(best.conditions);
      if (!next || next.score <= best.score) break;
      best = next;
    }
    return best.score > 0 ? { slower: this.slower, conditions: best.conditions } : undefined;
  }

  scoreOf(region: Region): number {
    const inside = this.rows.filter(({ features }) => liesIn(region, features));
    return this.score(region.conditions, inside.length, sum(inside.map(({ gap }) => gap)));
  }

  /** The mean gap of the instances outside a region, or 0 if there are none. */
  gapOutside(region: Region): number {
    const outside = this.rows.filter(({ features }) => !liesIn(region, features));
    return outside.length > 0 ? mean(outside.map(({ gap }) => gap)) : 0;
  }

  /** Tries every further condition, in one pass over each feature's sorted values. */
  private narrowed(conditions: readonly Condition[]) {
    const rows = this.rows.filter(({ features }) => liesIn({ conditions }, features));
    let best: { conditions: Condition[]; score: number } | undefined;
    for (const feature of this.features) {
      const rising = rows
        .map(({ features, gap }) => ({ value: features[feature], gap }))
        .filter(({ value }) => Number.isFinite(value))
        .sort((a, b) => a.value - b.value);
      for (const isBelow of [true, false]) {
        const ordered = isBelow ? rising : rising.toReversed();
        const tried = [...conditions, { feature, isBelow, value: 0 }];
        for (let count = 1, total = 0; count < ordered.length; count++) {
          total += ordered[count - 1].gap;
          const ends = [ordered[count - 1].value, ordered[count].value];
          if (ends[0] === ends[1]) continue;
          const score = this.score(tried, count, total);
          if (score <= (best?.score ?? -Infinity)) continue;
          const value = roundestBetween(Math.min(...ends), Math.max(...ends));
          best = { conditions: [...conditions, { feature, isBelow, value }], score };
        }
      }
    }
    return best;
  }

  /** A rule is of no use unless the side is slower inside it, and more so than outside, by the threshold. */
  private score(conditions: readonly Condition[], count: number, total: number): number {
    const { length } = this.rows;
    if (count === 0 || count === length) return -Infinity;
    const [inside, outside] = [total / count, (this.total - total) / (length - count)];
    if (inside <= Math.max(0, outside) + this.threshold) return -Infinity;
    const explained = ((inside - outside) ** 2 * count * (length - count)) / length;
    const floor = LEAST_SQUARE * length;
    const gain = (length / 2) * Math.log((this.squares + floor) / (Math.max(0, this.squares - explained) + floor));
    const statistics = conditions.filter(({ feature }) => feature.includes('.', PREFIX.length)).length;
    return gain - conditions.length * this.penalty - statistics * STATISTIC_PENALTY;
  }
}

/** The number with the fewest digits that is above `low` and at most `high`. */
function roundestBetween(low: number, high: number): number {
  const middle = (low + high) / 2;
  for (let digits = 1; digits < 16; digits++) {
    const value = Number(middle.toPrecision(digits));
    const rounded = [value, Number(high.toPrecision(digits))].find((one) => one > low && one <= high);
    if (rounded !== undefined) return rounded;
  }
  return high;
}
