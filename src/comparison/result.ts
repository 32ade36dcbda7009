// The answer of a comparison, as `comparison.json` holds it. It follows from the journals of its runs alone.
import { basename, extname, join } from 'node:path';
import { differingFault } from '../evaluation/goals/compared.js';
import { SIDES, type Side } from '../evaluation/index.js';
import { readFindings } from '../store/findings.js';
import type { Evaluation, Region } from '../store/records.js';
import { problemName, type Run, startOf } from '../store/run.js';
import { portablePath } from '../support/paths.js';
import type { SolverIdentity } from '../targets/types.js';
import { type Standard, standardOf, type TimedInstance, timedInstances } from './instances.js';
import { overallOf, type Survey, surveyOf } from './overall.js';
import { Regions } from './regions.js';
import { featureName } from './rules.js';
import type { MeanInterval } from './statistics.js';
import { confirmedWidest } from './widest.js';

export const COMPARISON_FORMAT = 1;
export const WIDEST = 'widest';

export type ComparisonVerdict = 'level' | 'second-faster' | 'first-faster' | 'mixed' | 'disagree';

/** A geometric mean of the second side's time over the first's. */
export interface Ratio {
  readonly ratio: number;
  /** Absent while there are too few instances. */
  readonly interval?: readonly [low: number, high: number];
  /** Most runs of one side were cut off, so the true ratio is further from 1. */
  readonly isBound: boolean;
  readonly instances: number;
}

export interface OverallRatio extends Ratio {
  /** The side that was shown to be slower, if one was. */
  readonly slower?: Side;
  /** The slower side took at least this long on each instance. It is below `wantedSeconds` if few took that long. */
  readonly minSeconds: number;
  readonly wantedSeconds: number;
  /** How many runs of each side were cut off where the other's was not. */
  readonly cutOff: Readonly<Record<Side, number>>;
  /** Of the instances on which objectives were compared in place of answers, on how many each side's was better. */
  readonly objectives: Readonly<Record<Side | 'equal', number>>;
}

/** Paths are relative to the folder of the comparison. */
export interface ProblemComparison {
  readonly name: string;
  readonly run: string;
  readonly verdict: ComparisonVerdict;
  readonly overall?: OverallRatio;
  /** Each ratio is that of the new instances on which the rule was tested. `elsewhere` is that of those outside it. */
  readonly regions: readonly (Ratio & Omit<Region, 'test'> & { readonly rule: string; readonly elsewhere: number })[];
  /** `instance` is the copy of `source` that the run keeps. Each ratio comes from fresh seeds. */
  readonly widest: readonly {
    readonly slower: Side;
    readonly instance: string;
    readonly source: string;
    readonly ratio: number;
    readonly isBound: boolean;
    readonly seeds: number;
  }[];
  /** `side` is the label of the side that crashed or was refuted. One that has not been shrunk has no `members`. */
  readonly disagreements: readonly {
    readonly side: string;
    readonly reason: string;
    readonly folder: string;
    readonly members?: Readonly<Record<string, number>>;
  }[];
  /** On how many instances the sides ran, how many of those were extreme, and how many had a fault that is no difference. */
  readonly tried: { readonly instances: number; readonly extreme: number; readonly otherFaults: number };
}

export interface Comparison extends Readonly<Record<Side, SolverIdentity & { readonly model?: string }>> {
  readonly format: typeof COMPARISON_FORMAT;
  readonly verdict: ComparisonVerdict;
  /** Both are percentages. */
  readonly threshold: number;
  readonly confidence: number;
  /** Over all problems. */
  readonly overall?: OverallRatio;
  readonly problems: readonly ProblemComparison[];
}

/** `runs` are one run, or one for each problem. `folder` is where the paths start. */
export function comparisonOf(runs: readonly Run[], folder: string): Comparison {
  const [{ header }] = runs;
  const { threshold = 0, confidence = 0, problem, against } = header.experiment;
  const timed = runs.map(({ evaluations }) => timedInstances(evaluations));
  const surveys = runs.map((run, at) => surveyOf(timed[at], run.header));
  const problems = runs.map((run, at) => problemComparison(run, timed[at], surveys[at], folder));
  const pooled: Survey = {
    instances: surveys.flatMap(({ instances }) => instances),
    // Each problem is a family.
    observations: surveys.flatMap(({ instances }, at) => instances.map(({ pairs }) => ({ family: String(at), pairs }))),
    minSeconds: Math.min(...surveys.map(({ minSeconds }) => minSeconds)),
  };
  const overall = runs.length === 1 ? problems[0].overall : overallRatio(pooled, standardOf(header));
  const slower = [overall, ...problems.flatMap((one) => [one.overall, ...one.regions])].map((one) => one?.slower);
  const disagrees = problems.some(({ verdict }) => verdict === 'disagree');
  const { first, second } = sidesOf(runs[0]);
  return {
    format: COMPARISON_FORMAT,
    verdict: verdictOf(disagrees, slower),
    first: { ...first, ...(against && { model: basename(problem) }) },
    second: { ...second, ...(against && { model: basename(against) }) },
    threshold,
    confidence,
    overall,
    problems,
  };
}

function sidesOf(run: Run): Record<Side, SolverIdentity> {
  const { first, second } = startOf(run).solvers;
  if (!first || !second) throw new Error(`${run.directory} is no comparison`);
  return { first, second };
}

function verdictOf(disagrees: boolean, slower: readonly (Side | undefined)[]): ComparisonVerdict {
  if (disagrees) return 'disagree';
  if (slower.includes('second')) return slower.includes('first') ? 'mixed' : 'first-faster';
  return slower.includes('first') ? 'second-faster' : 'level';
}

function problemComparison(
  run: Run,
  timed: readonly TimedInstance[],
  survey: Survey,
  folder: string,
): ProblemComparison {
  const { directory, header, evaluations } = run;
  const standard = standardOf(header);
  const pathOf = (...names: string[]) => portablePath(join(directory, ...names), folder) || '.';
  const overall = overallRatio(survey, standard);
  const regions = SIDES.flatMap((slower) => {
    const {
      region,
      inside,
      instances = [],
      outside = 0,
    } = new Regions(evaluations, timed, slower, standard).confirmed ?? {};
    if (!region || !inside) return [];
    const conditions = region.conditions.map((one) => ({ ...one, feature: featureName(one.feature) }));
    const rule = conditions.map(({ feature, isBelow, value }) => `${feature} ${isBelow ? '<' : '>='} ${value}`);
    return [
      { slower, rule: rule.join(' and '), conditions, ...ratioOf(inside, instances), elsewhere: factor(outside) },
    ];
  });
  const widest = SIDES.flatMap((slower) =>
    confirmedWidest(timed, slower, standard).map(({ instance: { evaluation }, gap, isBound, seeds }, at) => {
      const source = evaluation.instance ?? '';
      const instance = pathOf(WIDEST, `${slower}-slower-${at + 1}${extname(source)}`);
      return { slower, instance, source: pathOf(source), ratio: factor(gap), isBound, seeds };
    }),
  );
  const disagreements = disagreementsOf(run).map((one) => ({ ...one, folder: portablePath(one.folder, folder) }));
  const solved = evaluations.filter(({ runs, purpose }) => runs.length > 0 && purpose !== 'retime');
  const tried = {
    instances: solved.length,
    extreme: solved.filter(({ purpose }) => purpose === 'extreme').length,
    otherFaults: solved.filter(({ faults, status }) => faults.length > 0 && status !== 'disagreement').length,
  };
  const verdict = verdictOf(disagreements.length > 0, [overall?.slower, ...regions.map(({ slower }) => slower)]);
  return {
    name: problemName(header.experiment),
    run: pathOf(),
    verdict,
    overall,
    regions,
    widest,
    disagreements,
    tried,
  };
}

/** The findings, and then each disagreement that a stop has left without one. */
function disagreementsOf(run: Run): ProblemComparison['disagreements'] {
  const findings = readFindings(run.directory).filter(({ side }) => side !== undefined);
  const filed = new Set(findings.flatMap(({ evaluations }) => evaluations));
  const unfiled = (evaluation: Evaluation) => {
    const { id, status, faults } = evaluation;
    const fault = status === 'disagreement' && !filed.has(id) ? differingFault(faults, sidesOf(run)) : undefined;
    return fault ? [{ side: fault.solver, reason: fault.reason, folder: join(run.directory, fault.folder) }] : [];
  };
  return [
    ...findings.map(({ side = '', reason, folder, members }) => ({ side, reason, folder, members })),
    ...run.evaluations.flatMap(unfiled),
  ];
}

function overallRatio(survey: Survey, standard: Standard): OverallRatio | undefined {
  const [{ instances, minSeconds }, overall] = [survey, overallOf(survey, standard)];
  if (!overall) return undefined;
  const timings = instances.map(({ evaluation }) => evaluation.timings ?? []);
  const [first, second] = SIDES.map((side) => timings.flat().filter((timing) => timing[side].censored).length);
  // A side that never reached the better of the two objectives is censored.
  const byObjective = timings.map(([timing]) => timing).filter((timing) => timing.byObjective);
  const [firstWorse, secondWorse] = SIDES.map((side) => byObjective.filter((timing) => timing[side].censored).length);
  return {
    ...ratioOf(overall, instances),
    slower: overall.slower,
    minSeconds,
    wantedSeconds: standard.minSeconds,
    cutOff: { first, second },
    objectives: { first: secondWorse, second: firstWorse, equal: byObjective.length - firstWorse - secondWorse },
  };
}

function ratioOf({ mean, halfWidth, isBound }: MeanInterval, { length }: readonly TimedInstance[]): Ratio {
  const interval = [factor(mean - halfWidth), factor(mean + halfWidth)] as const;
  const isKnown = interval[0] > 0 && Number.isFinite(interval[1]);
  return { ratio: factor(mean), ...(isKnown && { interval }), isBound, instances: length };
}

function factor(logRatio: number): number {
  return Number(Math.exp(logRatio).toPrecision(4));
}
