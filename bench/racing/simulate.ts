import { mean } from 'simple-statistics';
import { configurationKey, type Outcome, type Trial, type Tuner } from '../../src/racing/index.js';
import { positionOf } from '../../src/racing/scale.js';
import type { Landscape } from './landscapes.js';

export interface Simulation {
  readonly finished: readonly { readonly trial: Trial; readonly outcome: Outcome }[];
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
  /** The share of core time in use before the run's tail, in which nothing is left to start. */
  readonly busyUntilLastStart: number;
}

/** Keeps `jobs` trials running in virtual time, and starts no more once `cpuLimit` has been used. */
export function simulate(tuner: Tuner, landscape: Landscape, jobs: number, cpuLimit = Infinity): Simulation {
  const running: { trial: Trial; outcome: ReturnType<Landscape['evaluate']>; end: number }[] = [];
  const finished: Simulation['finished'][number][] = [];
  let wallSeconds = 0;
  let cpuSeconds = 0;
  let busySeconds = 0;
  let busyUntilLastStart = 1;
  for (;;) {
    const trial = running.length < jobs && cpuSeconds < cpuLimit ? tuner.ask() : undefined;
    if (trial) {
      const outcome = landscape.evaluate(trial);
      running.push({ trial, outcome, end: wallSeconds + outcome.cpuSeconds });
      if (wallSeconds > 0) busyUntilLastStart = busySeconds / wallSeconds / jobs;
      continue;
    }
    const next = running.sort((a, b) => b.end - a.end).pop();
    if (!next) return { finished, cpuSeconds, wallSeconds, busyUntilLastStart };
    busySeconds += (running.length + 1) * (next.end - wallSeconds);
    wallSeconds = next.end;
    cpuSeconds += next.outcome.cpuSeconds;
    tuner.tell(next.trial.id, next.outcome);
    finished.push(next);
  }
}

export interface Harvest {
  readonly accepted: number;
  readonly evaluations: number;
  readonly cpuSeconds: number;
  /** Distinct configurations among the accepted instances. */
  readonly configurations: number;
  /** The mean distance between two accepted instances in the band, which is 1 wide. Needs two of them. */
  readonly bandSpread?: number;
  /** The same between their configurations, in the unit cube. */
  readonly parameterSpread?: number;
  /** The chance that two of them lie in different fifths of a parameter's range. Corners alone score badly. */
  readonly evenness?: number;
}

type Vector = readonly number[];

function meanOverPairs(points: readonly Vector[], measure: (a: Vector, b: Vector) => number): number | undefined {
  const stride = Math.ceil(points.length / 200);
  const some = points.filter((_, index) => index % stride === 0);
  const values = some.flatMap((a, index) => some.slice(0, index).map((b) => measure(a, b)));
  return values.length > 0 ? mean(values) : undefined;
}

function distance(a: Vector, b: Vector): number {
  return Math.hypot(...a.map((value, axis) => value - b[axis]));
}

function differingFifths(a: Vector, b: Vector): number {
  return a.filter((value, axis) => Math.floor(5 * value) !== Math.floor(5 * b[axis])).length / a.length;
}

export function harvest({ finished, cpuSeconds }: Simulation, { space }: Landscape): Harvest {
  const accepted = finished.filter(({ outcome }) => outcome.accepted);
  const configurations = accepted.map(({ trial }) => trial.configuration);
  const difficulties = accepted.map(({ outcome }) => [outcome.difficulty ?? 0]);
  const positions = configurations.map((values) =>
    space.parameters.map((parameter) => positionOf(parameter, values[parameter.name])),
  );
  return {
    accepted: accepted.length,
    evaluations: finished.length,
    cpuSeconds,
    configurations: new Set(configurations.map(configurationKey)).size,
    bandSpread: meanOverPairs(difficulties, distance),
    parameterSpread: meanOverPairs(positions, distance),
    evenness: meanOverPairs(positions, differingFifths),
  };
}
