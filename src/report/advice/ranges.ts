// Remedies that change the ranges of parameters. A new range never leaves what the generator or the samples allow.
import { median } from 'simple-statistics';
import { clamp } from '../../instance/numbers.js';
import type { Parameter } from '../../racing/space.js';
import type { Evaluation, Run } from '../../store/index.js';
import { spanOf } from '../../support/words.js';
import { positionOf, rangeOf } from '../parameters.js';
import { type Direction, type Effect, sizeEffects } from './effects.js';
import { newRun, type Remedy } from './remedies.js';

/** Values within this share of a range's end lie at that end. */
const EDGE = 0.2;

type Numeric = Extract<Parameter, { readonly min: number }>;

/** Moves the first of these parameters that can usefully move. `purpose` completes "To ...". */
export function movedRange(
  run: Run,
  effects: readonly Effect[],
  purpose: string,
  isMiss: (evaluation: Evaluation) => boolean,
): Remedy | undefined {
  for (const { name, direction } of effects) {
    const parameter = numericParameters(run).find((each) => each.name === name);
    const range = parameter && shifted(run, parameter, direction, isMiss);
    if (!parameter || !range) continue;
    const action = `To ${purpose}, move ${name} ${direction === 1 ? 'up' : 'down'} from ${rangeOf(parameter)}:`;
    return newRun(run, action, '--set', `${name}=${range}`);
  }
  return undefined;
}

/** Opens every range that was narrowed, or in a run from samples the range of every size. */
export function widenedRanges(run: Run, action: string): Remedy | undefined {
  const sizes = sizeEffects(run).map(({ name }) => name);
  const flags = numericParameters(run)
    .filter(({ name }) => !run.header.experiment.from || sizes.includes(name))
    .flatMap((parameter) => {
      const [min, max] = (parameter.allowed ?? []).map((end, side) =>
        Number.isFinite(end) ? end : stepBeyond(parameter, side === 0 ? -1 : 1),
      );
      const range = parameter.allowed && written(parameter, min, max);
      return range ? ['--set', `${parameter.name}=${range}`] : [];
    });
  return flags.length > 0 ? newRun(run, action, ...flags) : undefined;
}

function numericParameters({ header }: Run): Numeric[] {
  return header.parameters.filter((parameter) => 'min' in parameter);
}

/**
 * The new range starts at the middle one of the values tried, so it holds a configuration that every `where` allows.
 * It reaches beyond the old range if it may. If it may not, it is no help once the run has searched that end in vain.
 */
function shifted(
  run: Run,
  parameter: Numeric,
  direction: Direction,
  isMiss: (evaluation: Evaluation) => boolean,
): string | undefined {
  const valueIn = ({ configuration }: Evaluation): number => Number(configuration[parameter.name]);
  const [from, to] = [median(run.evaluations.map(valueIn)), stepBeyond(parameter, direction)];
  if (to === (direction === 1 ? parameter.max : parameter.min)) {
    const isAtEnd = (value: number): boolean => direction * (positionOf(parameter, value) - 0.5) >= 0.5 - EDGE;
    const atEnd = run.evaluations.filter((evaluation) => isAtEnd(valueIn(evaluation)));
    if (isAtEnd(from) || (atEnd.length > 0 && run.evaluations.every(isMiss))) return undefined;
  }
  return written(parameter, Math.min(from, to), Math.max(from, to));
}

/** One width of the range past its end, as far as that is allowed. A positive lower end is at most halved. */
function stepBeyond({ min, max, allowed = [min, max] }: Numeric, direction: Direction): number {
  const width = max - min || Math.max(1, Math.abs(max));
  if (direction === 1) return Math.min(allowed[1], max + width);
  return Math.max(allowed[0], min - width, min > 0 ? min / 2 : Number.NEGATIVE_INFINITY);
}

/** As `--set` takes it. Nothing for the range that the parameter has already. */
function written(parameter: Numeric, low: number, high: number): string | undefined {
  const { kind, min, max, allowed = [min, max] } = parameter;
  const ends = [low, high].map((end) => (kind === 'integer' ? Math.ceil(end) : Number(end.toPrecision(3))));
  const range = ends.map((end) => clamp(end, allowed[0], allowed[1])).join('..');
  return range !== rangeOf(parameter) && spanOf(range) ? range : undefined;
}
