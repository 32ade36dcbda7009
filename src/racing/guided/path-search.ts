// Looks for the band along one path at a time: first along the lines that the source gave, and then between results.
import type { Random } from '../../support/random.js';
import { isSuccess } from '../ledger.js';
import type { Line } from '../lines.js';
import { clamp } from '../scale.js';
import { type Configuration, configurationKey, type ParameterSpace } from '../space.js';
import type { Outcome } from '../tuner.js';
import { Bisection, effortOf, type Guess } from './bisection.js';
import type { EmptySteps } from './empty-steps.js';
import { type Path, pathAlong, type Segment } from './paths.js';
import type { Interval } from './regression.js';
import { differInType, type Side, sideOf } from './results.js';
import type { Strata } from './strata.js';

/** The search aims at this share of the band's width. It stays below the middle, since timeouts cost most. */
const AIM = 0.28;
/** An easy run is taken to cost this share of a run at the start of the band. */
const EASY_COST = 1 / 3;
/** Each easy run in a row raises the chance of aiming too high by this much, up to a limit, so that the search does not creep. */
const [RISK_STEP, MOST_RISK] = [0.1, 0.8];
/** A ladder aims at one of its empty steps. A slower run may fill another, so it takes at least this chance of aiming too high. */
const LEAST_LADDER_RISK = 0.3;
/** Where the band is first expected, in levels: beyond the start of the first line, and on a segment. */
const [ON_LINE, ON_SEGMENT]: readonly Guess[] = [
  { mean: 0.6, deviation: 0.65 },
  { mean: 0.5, deviation: 0.3 },
];
/** Where the next line meets the band, from 0 for the same level as the latest to 1 for the same size. */
const SAME_SIZE: Guess = { mean: 0.6, deviation: 0.35 };
/** Even for a line of the same size, that is known to within this many levels at best. */
const NEXT_LINE_DEVIATION = 0.2;
/** A path is given up after this many misses in a row. */
const MOST_MISSES = 5;
/** A line that has not been tried competes as if it had had this many, so that the search does not leave a line as soon as it has found the band. */
const MISSES_OF_NEW_LINE = 4;
/** What each result counts as. An easy run costs little, and shows the way. */
const MISS_WEIGHTS: Readonly<Record<Side, number>> = { easy: 0.35, failure: 0.75, band: 1, abandoned: 1, hard: 1 };
/** How far a result of the wrong type moves a line's looseness, and the share of it that each success leaves. */
const [LOOSENING_STEP, LOOSENESS_KEPT] = [0.4, 0.95];
/** If the wanted level is not allowed, levels are tried on both sides of it, this far apart and this many. */
const [DETOUR_STEP, DETOURS] = [0.04, 40];

/** The search along one path. */
interface Search {
  readonly path: Path;
  readonly bisection: Bisection;
  readonly line?: Line;
  /** The outcome at the easy end of a segment. */
  readonly start?: Outcome;
  looseness: number;
  /** Since its latest success. */
  misses: number;
  easyInARow: number;
}

/** Where a trial came from. */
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

  /** Changes nothing. `newSegment` is called only when no path that is under way has a configuration that is allowed. */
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

  /** Returns whether the path is given up with this result. */
  end({ search, level }: Probe, outcome: Outcome): boolean {
    const side = sideOf(outcome);
    search.bisection.observe(level, this.effortOn(search, level, outcome));
    search.easyInARow = side === 'easy' ? search.easyInARow + 1 : 0;
    if (side === 'band' && isSuccess(outcome)) {
      search.misses = 0;
      search.looseness *= LOOSENESS_KEPT;
      return false;
    }
    if (side === 'failure')
      search.looseness = clamp(search.looseness - LOOSENING_STEP * (outcome.looseness ?? -1), -1, 1);
    // A miss counts for more where the ranges let the path go no further towards the band.
    const [here, further] = [level, level + (side === 'easy' ? 1 : -1)].map((at) => configurationKey(search.path(at)));
    const before = search.misses;
    search.misses += MISS_WEIGHTS[side] + Number(here === further);
    if (search.misses < MOST_MISSES || before >= MOST_MISSES) return false;
    if (search === this.ofSegment) this.ofSegment = undefined;
    return true;
  }

  /** A new line starts from what the latest has shown. It may meet the band at the same size, or at the same level. */
  private searchAlong(line: Line): Search {
    const { latestOfLine: latest } = this;
    const known = latest?.bisection.guess;
    const toSameSize = (latest?.line ?? line).size - line.size;
    const guess = known
      ? {
          mean: known.mean + SAME_SIZE.mean * toSameSize,
          deviation: Math.hypot(Math.max(NEXT_LINE_DEVIATION, known.deviation), SAME_SIZE.deviation * toSameSize),
        }
      : { ...ON_LINE, mean: line.start + ON_LINE.mean };
    const bisection = new Bisection(guess, AIM * this.logWidth);
    return {
      path: pathAlong(line, this.space),
      bisection,
      line,
      looseness: latest?.looseness ?? 0,
      misses: 0,
      easyInARow: 0,
    };
  }

  /** The results at a segment's ends count as its first two misses. */
  private searchBetween({ path, ends }: Segment): Search {
    const bisection = new Bisection(ON_SEGMENT, AIM * this.logWidth);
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
    // A timeout costs r times as much as an easy run, so the level is one that is too high with a chance of about
    // 1 / (1 + √r), and not of a half. The chance varies, so that jobs that run at once try different levels.
    const chance = 1 / (1 + Math.sqrt(Math.exp(this.logWidth) / EASY_COST));
    const risk = Math.min(MOST_RISK, chance * (0.5 + random()) + RISK_STEP * search.easyInARow);
    const wanted = this.emptySteps
      ? search.bisection
          .aimedAt(this.emptySteps.drawAim(random) * this.logWidth)
          .quantile(Math.max(risk, LEAST_LADDER_RISK))
      : search.bisection.quantile(risk);
    for (let detour = 0; detour < DETOURS; detour++) {
      const level = wanted + DETOUR_STEP * Math.ceil(detour / 2) * (detour % 2 === 0 ? 1 : -1);
      const configuration = search.path(level, search.looseness, random);
      if (allows(configuration)) return { configuration, search, level };
    }
    return undefined;
  }

  private effortOn({ start, line }: Search, level: number, outcome: Outcome): Interval {
    const side = sideOf(outcome);
    const below: Interval = [-Infinity, 0];
    const above: Interval = [this.logWidth, Infinity];
    // A line's origin is known to be sound, and so is the start of a segment. What fails moves the search towards it.
    if (side === 'failure') return line && level < 0 ? below : above;
    // An easy instance of the other type lies beyond the hard ones.
    if (side === 'easy' && start && differInType(start, outcome)) return above;
    return effortOf(outcome, this.logWidth);
  }
}
