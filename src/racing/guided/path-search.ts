// Looks for the band by bisection along one path at a time. It first follows the lines that the source gave, and then
// segments between earlier results. A level is a position on a path.
import type { Random } from '../../support/random.js';
import { isSuccess } from '../ledger.js';
import type { Line } from '../lines.js';
import { clamp } from '../scale.js';
import { type Configuration, configurationKey, type ParameterSpace } from '../space.js';
import type { Outcome } from '../tuner.js';
import { Bisection, type Estimate, effortOf } from './bisection.js';
import type { EmptySteps } from './empty-steps.js';
import { type Path, pathAlong, type Segment } from './paths.js';
import type { Interval } from './regression.js';
import { differInType, type Side, sideOf } from './results.js';
import type { Strata } from './strata.js';

/** The search aims at this share of the band's log width. That is below the middle, since timeouts cost most. */
const TARGET_DIFFICULTY = 0.28;
/** An easy run is taken to cost this share of a run at the start of the band. */
const EASY_RUN_COST = 1 / 3;
/**
 * The quantile to try is multiplied by a random factor from this to this plus 1, so that parallel jobs try different
 * levels.
 */
const LEAST_QUANTILE_FACTOR = 0.5;
/** Each easy run in a row raises the quantile to try by this much, so that the search does not rise too slowly. */
const QUANTILE_RISE_PER_EASY_RUN = 0.1;
/** The quantile to try, which is the probability that the level is too high, is at most this. */
const MOST_QUANTILE = 0.8;
/** A ladder tries at least this quantile, because a run that is too slow for its step may fill another. */
const LEAST_LADDER_QUANTILE = 0.3;

/** The prior for where the first line meets the band, in levels above the line's start. */
const FIRST_LINE_PRIOR: Estimate = { mean: 0.6, deviation: 0.65 };
/** The prior for where a segment meets the band. Its ends are at levels 0 and 1. */
const SEGMENT_PRIOR: Estimate = { mean: 0.5, deviation: 0.3 };
/**
 * The prior for where a further line meets the band, on a scale from 0 to 1. At 0 it does so at the same level as the
 * latest line, and at 1 it does so at the same instance size.
 */
const NEXT_LINE_PRIOR: Estimate = { mean: 0.6, deviation: 0.35 };
/** The prior standard deviation for a further line is at least this many levels, even if both lines have one size. */
const LEAST_NEXT_LINE_DEVIATION = 0.2;

/** A path is given up after this many misses in a row, weighted by `MISS_WEIGHTS`. */
const MOST_MISSES = 5;
/**
 * The line with the fewest misses goes first, and an untried line counts as having this many. Otherwise the search
 * would leave a line as soon as it had found the band there.
 */
const MISSES_OF_NEW_LINE = 4;
/**
 * Each kind of result counts as this many misses. An easy run counts least, since it is cheap and still informative.
 */
const MISS_WEIGHTS: Readonly<Record<Side, number>> = { easy: 0.35, failure: 0.75, band: 1, abandoned: 1, hard: 1 };
/**
 * A result that is too tight or too loose moves a line's looseness, which runs from -1 to 1, this far the other way.
 */
const LOOSENESS_STEP = 0.4;
/** Each success multiplies a line's looseness by this, which moves it back towards the line's origin. */
const LOOSENESS_KEPT_ON_SUCCESS = 0.95;
/** If the wanted level gives no allowed configuration, levels this far apart are tried on both sides of it. */
const FALLBACK_LEVEL_STEP = 0.04;
/** At most this many levels are tried for one probe. */
const MOST_LEVELS_TRIED = 40;

/** The search along one path. */
interface Search {
  readonly path: Path;
  readonly bisection: Bisection;
  readonly line?: Line;
  /** The outcome at the easy end of a segment. */
  readonly start?: Outcome;
  looseness: number;
  /** The weighted number of misses since the path's latest success. */
  misses: number;
  easyInARow: number;
}

/** A configuration to try, with the search and the level that it came from. */
export interface Probe {
  readonly configuration: Configuration;
  readonly search: Search;
  readonly level: number;
}

type Filter = (configuration: Configuration) => boolean;

export class PathSearch {
  private readonly ofLines = new Map<Line, Search>();
  private latestOfLine?: Search;
  private ofSegment?: Search;

  /** `logWidth` is the logarithm of the band's end over its start. */
  constructor(
    private readonly lines: readonly Line[],
    private readonly space: ParameterSpace,
    private readonly logWidth: number,
    private readonly strata: Strata,
    private readonly emptySteps?: EmptySteps,
  ) {}

  /**
   * Proposes the next probe, without changing any state. It calls `newSegment` only if no open path has an allowed
   * configuration.
   */
  propose(allows: Filter, newSegment: () => Segment | undefined, random: Random): Probe | undefined {
    const missesOf = (line: Line): number => this.ofLines.get(line)?.misses ?? MISSES_OF_NEW_LINE;
    const open = this.lines.filter((line) => this.strata.isOpen(line.origin) && missesOf(line) < MOST_MISSES);
    for (const line of open.sort((a, b) => missesOf(a) - missesOf(b))) {
      const probe = this.probeOn(this.ofLines.get(line) ?? this.searchAlong(line), allows, random);
      if (probe) return probe;
    }
    const probe = this.ofSegment && this.probeOn(this.ofSegment, allows, random);
    const segment = probe ? undefined : newSegment();
    return segment ? this.probeOn(this.searchBetween(segment), allows, random) : probe;
  }

  /** Call this when a probe becomes a trial. */
  begin({ search }: Probe): void {
    if (!search.line) this.ofSegment = search;
    else {
      this.ofLines.set(search.line, search);
      this.latestOfLine = search;
    }
  }

  /** Records the outcome of a probe, and returns whether that makes the search give up the path. */
  end({ search, level }: Probe, outcome: Outcome): boolean {
    const side = sideOf(outcome);
    search.bisection.observe(level, this.effortOn(search, level, outcome));
    search.easyInARow = side === 'easy' ? search.easyInARow + 1 : 0;
    if (side === 'band' && isSuccess(outcome)) {
      search.misses = 0;
      search.looseness *= LOOSENESS_KEPT_ON_SUCCESS;
      return false;
    }
    if (side === 'failure')
      search.looseness = clamp(search.looseness - LOOSENESS_STEP * (outcome.looseness ?? -1), -1, 1);
    // A miss counts once more if the ranges let the path go no further towards the band.
    const [here, further] = [level, level + (side === 'easy' ? 1 : -1)].map((at) => configurationKey(search.path(at)));
    const before = search.misses;
    search.misses += MISS_WEIGHTS[side] + Number(here === further);
    if (search.misses < MOST_MISSES || before >= MOST_MISSES) return false;
    if (search === this.ofSegment) this.ofSegment = undefined;
    return true;
  }

  /** Starts the search on a new line. Its prior comes from where the latest line met the band. */
  private searchAlong(line: Line): Search {
    const { latestOfLine: latest } = this;
    const known = latest?.bisection.estimate;
    const toSameSize = (latest?.line ?? line).size - line.size;
    const prior = known
      ? {
          mean: known.mean + NEXT_LINE_PRIOR.mean * toSameSize,
          deviation: Math.hypot(
            Math.max(LEAST_NEXT_LINE_DEVIATION, known.deviation),
            NEXT_LINE_PRIOR.deviation * toSameSize,
          ),
        }
      : { ...FIRST_LINE_PRIOR, mean: line.start + FIRST_LINE_PRIOR.mean };
    const bisection = new Bisection(prior, TARGET_DIFFICULTY * this.logWidth);
    return {
      path: pathAlong(line, this.space),
      bisection,
      line,
      looseness: latest?.looseness ?? 0,
      misses: 0,
      easyInARow: 0,
    };
  }

  /** Starts the search on a segment. The results at its ends count as its first two misses. */
  private searchBetween({ path, ends }: Segment): Search {
    const bisection = new Bisection(SEGMENT_PRIOR, TARGET_DIFFICULTY * this.logWidth);
    const search = {
      path,
      bisection,
      start: ends[0]?.outcome,
      looseness: 0,
      misses: MISS_WEIGHTS.easy + MISS_WEIGHTS.hard,
      easyInARow: 0,
    };
    for (const [level, end] of ends.entries())
      if (end) bisection.observe(level, this.effortOn(search, level, end.outcome));
    return search;
  }

  private probeOn(search: Search, allows: Filter, random: Random): Probe | undefined {
    // If a timeout costs r times as much as an easy run, the search tries the quantile 1 / (1 + √r) of the posterior
    // instead of the median. That quantile is the probability that the level is too high.
    const baseQuantile = 1 / (1 + Math.sqrt(Math.exp(this.logWidth) / EASY_RUN_COST));
    const quantile = Math.min(
      MOST_QUANTILE,
      baseQuantile * (LEAST_QUANTILE_FACTOR + random()) + QUANTILE_RISE_PER_EASY_RUN * search.easyInARow,
    );
    const wanted = this.emptySteps
      ? search.bisection
          .aimedAt(this.emptySteps.drawAim(random) * this.logWidth)
          .quantile(Math.max(quantile, LEAST_LADDER_QUANTILE))
      : search.bisection.quantile(quantile);
    for (let attempt = 0; attempt < MOST_LEVELS_TRIED; attempt++) {
      const level = wanted + FALLBACK_LEVEL_STEP * Math.ceil(attempt / 2) * (attempt % 2 === 0 ? 1 : -1);
      const configuration = search.path(level, search.looseness, random);
      if (allows(configuration)) return { configuration, search, level };
    }
    return undefined;
  }

  private effortOn({ start, line }: Search, level: number, outcome: Outcome): Interval {
    const side = sideOf(outcome);
    const below: Interval = [-Infinity, 0];
    const above: Interval = [this.logWidth, Infinity];
    // A failure moves the search towards level 0, because a line's origin and a segment's start are known to work.
    if (side === 'failure') return line && level < 0 ? below : above;
    // If only one of this easy instance and the segment's start is satisfiable, the hard instances lie between them.
    if (side === 'easy' && start && differInType(start, outcome)) return above;
    return effortOf(outcome, this.logWidth);
  }
}
