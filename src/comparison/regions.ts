// Where one side is slower than elsewhere. A rule that fits the instances so far is frozen, and then tested on new
// instances that were drawn for that purpose alone. Only a rule that has passed its test is reported.
import type { Side } from '../evaluation/index.js';
import { groupBy } from '../instance/numbers.js';
import type { Evaluation, Region } from '../store/records.js';
import { type Standard, signOf, type TimedInstance } from './instances.js';
import { RuleSearch } from './rules.js';
import { type MeanInterval, meanInterval } from './statistics.js';

/** Rules are fitted to this many of the latest instances, which bounds the time that a long run spends on them. */
const MOST_FITTED = 1000;
/** A rule is put to a test once this many instances bear it out. Until then the search looks for more. */
const LEAST_SUPPORT = 3;
/** A rule takes the place of the one under test if its score is higher by this much. */
const CLEARLY_BETTER = 3;
/** A test fails once it has this many instances, if their mean falls short. */
const LEAST_TESTED = 3;
/** A test is given up after this many trials. */
const MOST_TRIALS = 60;
/** The share of a comparison's chance of error that the tests of one side may use together. */
const ERROR_SHARE = 0.25;

export interface RegionTest {
  readonly region: Region;
  readonly state: 'open' | 'passed' | 'failed';
  /** The new instances that it has had. */
  readonly instances: readonly TimedInstance[];
  /** Of the second side's log time over the first's on those, and on the instances outside the region. */
  readonly inside?: MeanInterval;
  readonly outside: number;
}

export class Regions {
  /** In the order in which they began. */
  readonly tests: readonly RegionTest[];
  private readonly search: RuleSearch;

  /** `evaluations` are all those of the run, and `timed` the instances among them. */
  constructor(
    evaluations: readonly Evaluation[],
    timed: readonly TimedInstance[],
    private readonly slower: Side,
    private readonly standard: Standard,
  ) {
    // An instance that was climbed to shares most of its features with its parent, which would count many times.
    const drawn = timed.filter(({ evaluation }) => !evaluation.move).slice(-MOST_FITTED);
    this.search = new RuleSearch(drawn, slower, standard.threshold);
    const trials = evaluations.filter(({ region }) => region?.slower === slower && region.test !== undefined);
    this.tests = [...groupBy(trials, ({ region }) => Number(region?.test))]
      .sort(([a], [b]) => a - b)
      .map(([, own]) => this.judge(own, timed));
  }

  /** The latest rule that has passed its test. */
  get confirmed(): RegionTest | undefined {
    return this.tests.findLast(({ state }) => state === 'passed');
  }

  /** The region that should get a new instance for its test. `begun` is the latest one that has had a trial. */
  dueForTest(begun = this.tests.at(-1)?.region): Region | undefined {
    const best = this.lead(begun);
    if (best && this.search.supportOf(best) >= LEAST_SUPPORT) return { ...best, test: (begun?.test ?? 0) + 1 };
    const { state = 'open' } = this.tests.find(({ region }) => region.test === begun?.test) ?? {};
    return state === 'open' ? begun : undefined;
  }

  /** A rule that fits better than the one under test, but may rest on a single instance. */
  lead(begun = this.tests.at(-1)?.region): Region | undefined {
    const { best } = this.search;
    const isBetter = best && (!begun || this.search.scoreOf(best) > this.search.scoreOf(begun) + CLEARLY_BETTER);
    return isBetter ? best : undefined;
  }

  /** The j-th test gets 1 / (j (j + 1)) of the chance of error, which adds up to 1 over any number of tests. */
  private judge(trials: readonly Evaluation[], timed: readonly TimedInstance[]): RegionTest {
    const region = trials[0].region as Region;
    const [own, sign, { test = 1 }] = [new Set(trials), signOf(this.slower), region];
    const instances = timed.filter(({ evaluation }) => own.has(evaluation));
    const alpha = (ERROR_SHARE * this.standard.alpha) / (test * (test + 1));
    const observations = instances.map(({ pairs }) => ({ family: '', pairs }));
    const inside = instances.length > 0 ? meanInterval(observations, alpha) : undefined;
    const outside = this.search.gapOutside(region);
    const excess = sign * (inside?.mean ?? 0) - Math.max(0, outside) - this.standard.threshold;
    const hasFailed = (instances.length >= LEAST_TESTED && excess <= 0) || trials.length >= MOST_TRIALS;
    const state = inside && excess > inside.halfWidth ? 'passed' : hasFailed ? 'failed' : 'open';
    return { region, state, instances, inside, outside: sign * outside };
  }
}
