// Shares the time of a comparison among its purposes, and chooses the trials of each.
import { sum } from 'simple-statistics';
import { PURPOSES, type Purpose } from '../evaluation/goals/compared.js';
import { SIDES, type Side } from '../evaluation/index.js';
import { Basis } from '../racing/guided/basis.js';
import { Climber, type Step } from '../racing/guided/climber.js';
import { Ledger } from '../racing/ledger.js';
import { SmallTuner } from '../racing/small.js';
import type { Configuration } from '../racing/space.js';
import type { Outcome, Trial, TunerOptions } from '../racing/tuner.js';
import type { Evaluation, Header, Region } from '../store/records.js';
import { type Random, randomSeed, seededRandom, shuffled } from '../support/random.js';
import { Configurations } from './configurations.js';
import { type Standard, standardOf, type TimedInstance, timedInstances } from './instances.js';
import { Regions } from './regions.js';
import { isWorthAnalysing } from './stopping.js';
import { Surveyor } from './survey.js';
import { dueForRetiming, isFarWider, widthOf } from './widest.js';

/** Each trial goes to the purpose that has had least of its share of the time, and that has a trial to offer. */
const SHARES: Readonly<Record<Purpose, number>> = {
  survey: 0.65,
  search: 0.4,
  test: 0.5,
  climb: 0.06,
  retime: 0.06,
  extreme: 0.17,
};
/** A wrong answer matters most, and often shows soon. So the first extreme instances get this many times their share. */
const [FIRST_EXTREMES, FIRST_EXTREMES_HASTE] = [25, 8];
/** A far wider instance is run again out of turn, until such runs have had this many times their share. */
const URGENT_RETIMING_HASTE = 3;
/** A trial counts as at least this many seconds, so that a purpose whose trials all fail at once does not take over. */
const LEAST_TRIAL_SECONDS = 0.1;
/** The comparison ends after this many trials in a row that gave no new instance. */
const MOST_FRUITLESS = 300;

export type ComparingTrial = Trial & Pick<Evaluation, 'purpose' | 'region'>;

/** What a trial is for, and what has to hear of its outcome. */
interface Plan extends Omit<ComparingTrial, 'id' | 'seed' | 'purpose'> {
  readonly seed?: number;
  readonly climb?: { readonly slower: Side; readonly step: Step };
  /** The id that the tuner of extreme instances gave it. */
  readonly extremeId?: number;
}

/** The instance that should get fresh seeds next. */
interface Due {
  readonly instance: TimedInstance;
  readonly isUrgent: boolean;
}

/** The journal as it stood at some moment, and what has been worked out from it so far. */
interface Analysis {
  readonly evaluations: readonly Evaluation[];
  readonly timed: readonly TimedInstance[];
  readonly regions: Partial<Record<Side, Regions>>;
  readonly due: Map<Side, Due | undefined>;
}

function analysisOf(evaluations: readonly Evaluation[]): Analysis {
  return { evaluations: [...evaluations], timed: timedInstances(evaluations), regions: {}, due: new Map() };
}

/** Its state follows from the evaluations that it was told, in their order, so the journal rebuilds it. */
export class ComparingStrategy {
  private readonly ledger: Ledger<Plan & { readonly purpose: Purpose }>;
  private readonly survey: Surveyor;
  private readonly extremes: SmallTuner;
  private readonly configurations: Configurations;
  private readonly basis: Basis;
  private readonly climbers: Readonly<Record<Side, Climber>>;
  private readonly standard: Standard;
  private readonly accounts = new Map(PURPOSES.map((purpose) => [purpose, { seconds: 0, finished: 0, running: 0 }]));
  private readonly evaluations: Evaluation[];
  private analysis: Analysis;
  /** The latest region of each side that has had a trial for its test. */
  private readonly begun: Partial<Record<Side, Region>> = {};
  /** The ids of the instances that have been given fresh seeds. */
  private readonly retimed = new Set<number>();
  private regionMisses = 0;
  private fruitless = 0;

  /** `earlier` are the evaluations of a strategy that this one takes over from, and `lastId` is that of its last trial. */
  constructor(
    private readonly options: TunerOptions,
    header: Header,
    earlier: readonly Evaluation[] = [],
    private readonly lastId = 0,
  ) {
    const { space, seed, budget, lines = [], moves = [] } = options;
    this.ledger = new Ledger(budget);
    this.extremes = new SmallTuner({ space, seed, budget: Number.MAX_SAFE_INTEGER });
    this.configurations = new Configurations(space, [
      ...Object.keys(lines[0]?.exponents ?? {}),
      options.evenOver ?? '',
    ]);
    this.survey = new Surveyor(options, header, this.configurations);
    this.basis = new Basis(space.parameters);
    this.climbers = { first: new Climber(moves), second: new Climber(moves) };
    this.standard = standardOf(header);
    this.evaluations = [...earlier];
    this.analysis = analysisOf(earlier);
  }

  ask(): ComparingTrial | undefined {
    if (this.ledger.remaining === 0 || this.fruitless >= MOST_FRUITLESS) return undefined;
    const random = seededRandom(this.options.seed, 'comparing', this.ledger.asked);
    const inTurn = PURPOSES.toSorted((a, b) => this.usedShare(a) - this.usedShare(b));
    for (const purpose of this.hasUrgentRetiming() ? (['retime', ...inTurn] as const) : inTurn) {
      const plan = this.planFor(purpose, random);
      if (!plan) continue;
      this.accountOf(purpose).running++;
      const { configuration, seed = randomSeed(random), climb: _climb, extremeId: _id, ...more } = plan;
      return { ...this.ledger.open(configuration, seed, { ...plan, purpose }), ...more, purpose };
    }
    return undefined;
  }

  tell(id: number, outcome: Outcome, evaluation: Evaluation): void {
    const { purpose, region, climb, extremeId, configuration } = this.ledger.close(id, outcome);
    const { runs, cpuSeconds, generatorSeconds } = evaluation;
    // A solver that waits, or that runs on a cluster, uses time that this machine's processor does not show.
    const seconds = Math.max(cpuSeconds, generatorSeconds + sum(runs.map((run) => run.seconds)));
    const account = this.accountOf(purpose);
    account.running--;
    account.finished++;
    account.seconds += Math.max(LEAST_TRIAL_SECONDS, seconds);
    this.fruitless = runs.length > 0 ? 0 : this.fruitless + 1;
    if (region) this.regionMisses = runs.length > 0 ? Math.max(0, this.regionMisses - 1) : this.regionMisses + 1;

    this.evaluations.push(evaluation);
    const isAwaited = region !== undefined || purpose === 'retime';
    if (isAwaited || isWorthAnalysing(this.analysis.evaluations.length, this.evaluations.length))
      this.analysis = analysisOf(this.evaluations);
    if (purpose === 'survey') this.survey.tell(id, { ...outcome, cpuSeconds: seconds }, evaluation);
    if (extremeId !== undefined) this.extremes.tell(extremeId, outcome);

    const instance = timedInstances([evaluation]).at(0);
    const widthFor = (slower: Side) => instance && widthOf(instance, slower, this.standard);
    if (climb) {
      this.climbers[climb.slower].end(climb.step, id, { ...outcome, closeness: widthFor(climb.slower) }, false);
      return;
    }
    for (const slower of SIDES) {
      const closeness = widthFor(slower) ?? 0;
      if (closeness > this.standard.threshold)
        this.climbers[slower].offer({ id, point: this.basis.locate(configuration), closeness });
    }
  }

  extend(budget: number): void {
    this.ledger.extend(budget);
  }

  elites(): readonly Configuration[] {
    return this.survey.elites();
  }

  private accountOf(purpose: Purpose) {
    return this.accounts.get(purpose) ?? { seconds: 0, finished: 0, running: 0 };
  }

  /** A trial that is under way counts as an average one of its purpose. */
  private usedShare(purpose: Purpose): number {
    const { seconds, finished, running } = this.accountOf(purpose);
    const usual = finished > 0 ? seconds / finished : this.standard.minSeconds + LEAST_TRIAL_SECONDS;
    const haste = purpose === 'extreme' && finished < FIRST_EXTREMES ? FIRST_EXTREMES_HASTE : 1;
    return (seconds + running * usual) / (haste * SHARES[purpose]);
  }

  private regionsOf(slower: Side): Regions {
    const { evaluations, timed, regions } = this.analysis;
    regions[slower] ??= new Regions(evaluations, timed, slower, this.standard);
    return regions[slower];
  }

  /** It changes nothing unless it gives a plan. */
  private planFor(purpose: Purpose, random: Random): Plan | undefined {
    if (purpose === 'survey') return { configuration: this.survey.ask(this.ledger.asked + 1, random) };
    if (purpose === 'extreme') {
      const trial = this.extremes.ask();
      return trial && { configuration: trial.configuration, seed: trial.seed, extremeId: trial.id };
    }
    const sides = shuffled(random, [...SIDES]);
    if (purpose === 'retime') return this.retiming(sides);
    return purpose === 'climb' ? this.climbing(sides, random) : this.inRegion(purpose, sides, random);
  }

  private inRegion(purpose: 'search' | 'test', sides: readonly Side[], random: Random): Plan | undefined {
    for (const slower of sides) {
      const [regions, begun] = [this.regionsOf(slower), this.begun[slower]];
      const region = purpose === 'test' ? regions.dueForTest(begun) : regions.lead(begun);
      if (!region) continue;
      if (purpose === 'test') this.begun[slower] = region;
      const drawn = this.analysis.timed.map(({ evaluation }) => evaluation).filter(({ move }) => !move);
      return { configuration: this.configurations.within(region, drawn, this.regionMisses, random), region };
    }
    return undefined;
  }

  private retiming(sides: readonly Side[]): Plan | undefined {
    const due = sides.flatMap((slower) => this.dueOf(slower) ?? []);
    const { evaluation } = (due.find(({ isUrgent }) => isUrgent) ?? due.at(0))?.instance ?? {};
    if (!evaluation) return undefined;
    this.retimed.add(evaluation.id);
    this.analysis.due.clear();
    return { configuration: evaluation.configuration, parent: evaluation.id - this.lastId };
  }

  private hasUrgentRetiming(): boolean {
    if (this.usedShare('retime') > URGENT_RETIMING_HASTE * this.usedShare('survey')) return false;
    return SIDES.some((slower) => this.dueOf(slower)?.isUrgent);
  }

  private dueOf(slower: Side): Due | undefined {
    const { timed, due } = this.analysis;
    if (!due.has(slower)) {
      const instance = dueForRetiming(timed, slower, this.standard, this.retimed);
      const earlier = timed.filter(({ evaluation }) => this.retimed.has(evaluation.id));
      due.set(slower, instance && { instance, isUrgent: isFarWider(instance, earlier, slower, this.standard) });
    }
    return due.get(slower);
  }

  private climbing(sides: readonly Side[], random: Random): Plan | undefined {
    for (const slower of sides) {
      const step = this.climbers[slower].propose(random);
      if (!step) continue;
      this.climbers[slower].begin();
      const { from, move } = step;
      return { configuration: from.point.configuration, parent: from.id, move, climb: { slower, step } };
    }
    return undefined;
  }
}
