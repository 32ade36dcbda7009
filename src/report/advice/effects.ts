import { sampleCorrelation } from 'simple-statistics';
import { isTunable } from '../../racing/scale.js';
import type { Evaluation, Run } from '../../store/index.js';
import { positionOf } from '../parameters.js';

const LEAST_SAMPLE = 8;
/** A correlation counts when it is this many standard errors from 0. */
const STANDARD_ERRORS = 2;

export type Direction = 1 | -1;

/** An ordered parameter, and the way to move it that raises some quantity. */
export interface Effect {
  readonly name: string;
  readonly direction: Direction;
}

/** The effects that the data shows, strongest first. `quantity` gives nothing for an evaluation that says nothing about it. */
export function effectsOn(run: Run, quantity: (evaluation: Evaluation) => number | undefined): Effect[] {
  const known = run.evaluations.filter((evaluation) => Number.isFinite(quantity(evaluation)));
  if (known.length < LEAST_SAMPLE) return [];
  const values = known.map((evaluation) => Number(quantity(evaluation)));
  return run.header.parameters
    .filter((parameter) => isTunable(parameter) && parameter.kind !== 'categorical')
    .map((parameter) => {
      const positions = known.map(({ configuration }) => positionOf(parameter, configuration[parameter.name]));
      return { name: parameter.name, correlation: sampleCorrelation(positions, values) };
    })
    .filter(({ correlation }) => Math.abs(correlation) * Math.sqrt(known.length) > STANDARD_ERRORS)
    .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation))
    .map(({ name, correlation }) => ({ name, direction: correlation > 0 ? 1 : -1 }));
}

export function reversed(effects: readonly Effect[]): Effect[] {
  return effects.map(({ name, direction }) => ({ name, direction: direction === 1 ? -1 : 1 }));
}

/** What makes an instance from samples larger, the main size first. Nothing is known of a generator's givens. */
export function sizeEffects({ header }: Run): Effect[] {
  return Object.entries(header.lines?.[0]?.exponents ?? {})
    .sort(([, a], [, b]) => b - a)
    .map(([name]) => ({ name, direction: 1 }));
}

/** What makes an instance from samples likelier to have a solution. */
export function loosenessEffects({ header }: Run): Effect[] {
  const { loose = {}, tight = {} } = header.lines?.[0] ?? {};
  return Object.keys(loose).map((name) => ({ name, direction: loose[name] > tight[name] ? 1 : -1 }));
}

/** What makes candidates harder: first by the run's own data, then by what is known of samples. */
export function difficultyEffects(run: Run): Effect[] {
  const measured = effectsOn(run, ({ status, difficulty }) => {
    // An abandoned run was stopped at a time that the tuner chose, so that time is not the candidate's.
    if (status === 'abandoned') return undefined;
    return status === 'favoured-too-difficult' ? 1 : difficulty;
  });
  return [...measured, ...sizeEffects(run).filter(({ name }) => !measured.some((effect) => effect.name === name))];
}
