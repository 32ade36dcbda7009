import { mean } from 'simple-statistics';
import { configurationKey, type Outcome, type Trial, type Tuner } from '../../src/racing/index.js';
import { positionOf } from '../../src/racing/scale.js';
import type { Landscape } from './landscapes.js';

export interface Simulation {
  readonly finished: readonly { readonly trial: Trial; readonly outcome: Outcome }[];
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
}

/** Keeps `jobs` trials running in virtual time, and starts no more once `cpuLimit` has been used. */
export function simulate(tuner: Tuner, landscape: Landscape, jobs: number, cpuLimit = Infinity): Simulation {
  const running: { trial: Trial; outcome: ReturnType<Landscape['evaluate']>; end: number }[] = [];
  const finished: Simulation['finished'][number][] = [];
  let wallSeconds = 0;
  let cpuSeconds = 0;
  for (;;) {
    const trial = running.length < jobs && cpuSeconds < cpuLimit ? tuner.ask() : undefined;
    if (trial) {
      const outcome = landscape.evaluate(trial);
      running.push({ trial, outcome, end: wallSeconds + outcome.cpuSeconds });
      continue;
    }
    const next = running.sort((a, b) => b.end - a.end).pop();
    if (!next) return { finished, cpuSeconds, wallSeconds };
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
}

function meanDistance(points: readonly (readonly number[])[]): number | undefined {
  const stride = Math.ceil(points.length / 200);
  const some = points.filter((_, index) => index % stride === 0);
  const distances = some.flatMap((a, index) =>
    some.slice(0, index).map((b) => Math.hypot(...a.map((value, axis) => value - b[axis]))),
  );
  return distances.length > 0 ? mean(distances) : undefined;
}

export function harvest({ finished, cpuSeconds }: Simulation, { space }: Landscape): Harvest {
  const accepted = finished.filter(({ outcome }) => outcome.accepted);
  const configurations = accepted.map(({ trial }) => trial.configuration);
  return {
    accepted: accepted.length,
    evaluations: finished.length,
    cpuSeconds,
    configurations: new Set(configurations.map(configurationKey)).size,
    bandSpread: meanDistance(accepted.map(({ outcome }) => [outcome.difficulty ?? 0])),
    parameterSpread: meanDistance(
      configurations.map((values) =>
        space.parameters.map((parameter) => positionOf(parameter, values[parameter.name])),
      ),
    ),
  };
}
