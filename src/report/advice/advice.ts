import { median } from 'simple-statistics';
import { decidingRuns, definitionOf, type Status, timedRun } from '../../evaluation/index.js';
import { EARLIER_TIMING } from '../../settings/resolve.js';
import { formatDuration } from '../../settings/units.js';
import { acceptedOf, formatConfiguration, isUnchecked, type Run } from '../../store/index.js';
import { counted } from '../../support/words.js';
import { boundAdvice, type Direction, effectsOn } from './effects.js';
import { baseWins, rivalAdvice } from './rivals.js';

/** A kind of miss is worth a word when it has this share of the evaluations, or is the commonest in an empty run. */
const NOTABLE = 0.3;
const FEW = 5;
const TIMEABLE_SECONDS = 0.5;
const WHOLE_CORE = 0.8;

interface Miss {
  readonly statuses: readonly Status[];
  /** Completes "N% of the evaluations ...". */
  readonly explain: (run: Run, statuses: readonly Status[]) => string;
}

const MISSES: readonly Miss[] = [
  { statuses: ['too-easy-sat', 'base-too-easy'], explain: (run) => offBand(run, 1) },
  { statuses: ['too-difficult', 'favoured-too-difficult', 'abandoned'], explain: (run) => offBand(run, -1) },
  {
    statuses: ['too-easy-unsat'],
    explain: (run, statuses) =>
      `were trivially unsatisfiable${where(run, statuses)}: add what a feasible instance needs to the generator as constraints`,
  },
  {
    statuses: ['generator-unsat'],
    explain: (run, statuses) =>
      `had a configuration with no solution${where(run, statuses)}: rule those out with a \`where\`, which costs no budget`,
  },
  {
    statuses: ['generator-timeout'],
    explain: (run, statuses) =>
      `timed out in the generator${where(run, statuses)}: narrow the ranges or raise --generator-time`,
  },
  {
    statuses: ['generator-too-large'],
    explain: (run, statuses) => `were too large to generate${where(run, statuses)}: narrow the ranges`,
  },
  {
    statuses: ['generator-exhausted', 'duplicate'],
    explain: () =>
      'gave nothing new: the generator has few different instances, so widen its ranges or leave more to its finds',
  },
  {
    statuses: ['unwanted-type'],
    explain: (run, statuses) =>
      `were not ${run.header.experiment.types}${where(run, statuses)}: steer the generator, or use --types all`,
  },
  {
    statuses: ['oracle-undecided'],
    explain: () => 'were beyond the oracle: raise --oracle-time or choose a stronger --oracle',
  },
  {
    statuses: ['inconclusive'],
    explain: ({ evaluations }) =>
      evaluations.some(({ status, reason }) => status === 'inconclusive' && reason)
        ? 'had no verdict, some because they outgrew their Slurm jobs: raise --time or --mem under slurm.options'
        : "lay within the machine's noise of a limit: widen the band, or use a quieter machine",
  },
  { statuses: ['base-wins'], explain: baseWins },
];

/** What a run's data says about how to get more, or better, instances. The weightiest comes first. */
export function adviceFor(run: Run): string[] {
  if (run.evaluations.length === 0) return ['No evaluation has finished yet: allow more time, or lower --max-time.'];
  const advice = [
    ...uncheckedAdvice(run),
    ...loadAdvice(run),
    ...missAdvice(run),
    ...rivalAdvice(run),
    ...faultAdvice(run),
    ...generatorErrorAdvice(run),
    ...flatteningAdvice(run),
    ...spreadAdvice(run),
    ...narrowWinAdvice(run),
  ];
  const accepted = percent(acceptedOf(run).length / run.evaluations.length);
  return advice.length > 0
    ? advice
    : [`${accepted} of the evaluations were accepted and no kind of miss stands out: a larger --budget gives more.`];
}

function uncheckedAdvice(run: Run): string[] {
  const accepted = acceptedOf(run);
  const { length } = accepted.filter(isUnchecked);
  if (length === 0) return [];
  return [
    `Of ${counted(accepted.length, 'accepted instance')}, ${length} ${length === 1 ? 'is' : 'are'} unchecked: a program has no "check" command, or was stopped before it gave a whole solution.`,
  ];
}

function loadAdvice(run: Run): string[] {
  const shares = run.evaluations
    .flatMap(({ runs }) => runs)
    .map(({ seconds, wallSeconds = seconds, cpuSeconds, waitSeconds = wallSeconds - cpuSeconds }) => ({
      wallSeconds,
      waitSeconds,
    }))
    .filter(({ wallSeconds, waitSeconds }) => wallSeconds >= TIMEABLE_SECONDS && waitSeconds < wallSeconds)
    .map(({ wallSeconds, waitSeconds }) => 1 - waitSeconds / wallSeconds);
  if (shares.length < FEW || median(shares) >= WHOLE_CORE) return [];
  const { clock = EARLIER_TIMING.clock } = run.header.experiment;
  const effect =
    clock === 'wall'
      ? 'so their times are too long: lower --jobs, or use a quieter machine'
      : 'and were not charged for the wait: `autoig verify` on a quiet machine shows whether the verdicts hold';
  return [`Solvers typically got only ${percent(median(shares))} of a core, ${effect}.`];
}

function missAdvice(run: Run): string[] {
  const empty = acceptedOf(run).length === 0;
  return MISSES.map((miss) => ({
    miss,
    share: run.evaluations.filter(({ status }) => miss.statuses.includes(status)).length / run.evaluations.length,
  }))
    .sort((a, b) => b.share - a.share)
    .filter(({ share }, index) => share >= NOTABLE || (empty && index === 0 && share > 0))
    .map(({ miss, share }) => `${percent(share)} of the evaluations ${miss.explain(run, miss.statuses)}.`);
}

function offBand(run: Run, wanted: Direction): string {
  const { minTime, maxTime } = run.header.experiment;
  const [miss, band] =
    wanted === 1
      ? ['easy', `lower --min-time (${formatDuration(minTime)})`]
      : ['difficult', `raise --max-time (${formatDuration(maxTime)})`];
  const bound = boundAdvice(run, wanted);
  if (bound) return `were too ${miss}, and ${bound}, or ${band}`;
  return `were too ${miss}, and no parameter clearly drives difficulty yet: allow ${wanted === 1 ? 'larger' : 'smaller'} instances, or ${band}`;
}

/** The parameter that best predicts some statuses. */
function where(run: Run, statuses: readonly Status[]): string {
  const effect = effectsOn(run, ({ status }) => Number(statuses.includes(status))).find(({ direction }) => direction);
  return effect ? `, mostly at ${effect.direction === 1 ? 'high' : 'low'} values of ${effect.name}` : '';
}

function faultAdvice(run: Run): string[] {
  const faults = run.evaluations.flatMap((evaluation) => evaluation.faults);
  return [...new Set(faults.map(({ solver }) => solver))].map((solver) => {
    const own = faults.filter((fault) => fault.solver === solver);
    const wrong = own.filter(({ kind }) => kind === 'wrong-answer').length;
    const [first] = own[0].reason.split('\n', 1);
    return `${solver} had ${counted(own.length - wrong, 'error')} and ${counted(wrong, 'wrong answer')}; each is in faults/. The first: ${first}`;
  });
}

function generatorErrorAdvice({ evaluations }: Run): string[] {
  const failed = evaluations.filter(({ status }) => status === 'generator-error');
  if (failed.length === 0) return [];
  const [{ configuration, reason }] = failed;
  return [
    `The generator failed in ${counted(failed.length, 'evaluation')}, first with ${formatConfiguration(configuration)}: ${reason}`,
  ];
}

function flatteningAdvice(run: Run): string[] {
  const shares = acceptedOf(run)
    .map((evaluation) => timedRun(evaluation, run.header.experiment.goal))
    .map((timed) => (timed?.flatteningSeconds ?? 0) / (timed?.seconds || 1));
  if (shares.length === 0 || median(shares) <= 0.5) return [];
  return [
    `Flattening takes ${percent(median(shares))} of a typical accepted instance's time, so they are large rather than hard: raise --min-time.`,
  ];
}

function spreadAdvice(run: Run): string[] {
  const accepted = acceptedOf(run);
  if (accepted.length < FEW || !definitionOf(run.header.experiment.goal).gradesByTime) return [];
  if (accepted.some(({ difficulty = 1 }) => difficulty >= 0.5)) return [];
  return [
    `The accepted instances all lie in the easier half of the band, and ${boundAdvice(run, 1) ?? 'larger ranges may reach the rest'}.`,
  ];
}

/** Who is ahead at the very limit can change from one run to the next. */
function narrowWinAdvice(run: Run): string[] {
  const accepted = acceptedOf(run);
  const unproved = accepted.filter((evaluation) => decidingRuns(evaluation).every(({ stop }) => stop === 'time-limit'));
  if (
    unproved.length < NOTABLE * accepted.length ||
    unproved.length === 0 ||
    run.header.experiment.runsPerInstance !== 1
  )
    return [];
  return [
    `${unproved.length} of the ${accepted.length} wins rest on an unproved solution at the time limit and may not repeat: raise --max-time or --runs-per-instance.`,
  ];
}

function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}
