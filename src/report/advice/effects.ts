import { mean, sampleCorrelation } from 'simple-statistics';
import { type Evaluation, elitesOf, type Run } from '../../store/index.js';
import { positionOf, rangeOf, tunable } from '../parameters.js';

const LEAST_SAMPLE = 8;
/** A correlation counts when it is this many standard errors from 0. */
const STANDARD_ERRORS = 2;
/** Elites within this share of a range's end sit at that end. */
const EDGE = 0.2;

export type Direction = 1 | -1;

/** An ordered parameter, and how it goes with some quantity. */
export interface Effect {
  readonly name: string;
  readonly range: string;
  /** The way that raises the quantity, when the data shows one. */
  readonly direction?: Direction;
  /** The end of the range at which the elites sit. */
  readonly edge?: Direction;
}

/** Strongest first. `quantity` gives nothing for an evaluation that says nothing about it. */
export function effectsOn(run: Run, quantity: (evaluation: Evaluation) => number | undefined): Effect[] {
  const known = run.evaluations.filter((evaluation) => Number.isFinite(quantity(evaluation)));
  const values = known.map((evaluation) => Number(quantity(evaluation)));
  const elites = elitesOf(run);
  return tunable(run.header.parameters)
    .filter(({ kind }) => kind !== 'categorical')
    .map((parameter) => {
      const { name } = parameter;
      const positions = known.map(({ configuration }) => positionOf(parameter, configuration[name]));
      const correlation = (known.length >= LEAST_SAMPLE && sampleCorrelation(positions, values)) || 0;
      const clear = Math.abs(correlation) * Math.sqrt(known.length) > STANDARD_ERRORS;
      const seat = elites.length > 0 ? mean(elites.map((elite) => positionOf(parameter, elite[name]))) : 0.5;
      return {
        name,
        range: rangeOf(parameter),
        strength: Math.abs(correlation),
        direction: clear ? directionOf(correlation) : undefined,
        edge: Math.abs(seat - 0.5) >= 0.5 - EDGE ? directionOf(seat - 0.5) : undefined,
      };
    })
    .sort((a, b) => b.strength - a.strength);
}

function directionOf(value: number): Direction {
  return value > 0 ? 1 : -1;
}

/** Which bound to move so that candidates get harder (1) or easier (-1). */
export function boundAdvice(run: Run, wanted: Direction): string | undefined {
  const effects = effectsOn(run, ({ difficulty }) => difficulty);
  const pressed = effects.find(({ direction, edge }) => direction && edge === direction * wanted);
  if (pressed) {
    const [end, move] = pressed.edge === 1 ? ['top', 'raise'] : ['bottom', 'lower'];
    return `the elites sit at the ${end} of ${pressed.name} (${pressed.range}): ${move} that bound`;
  }
  const strongest = effects.find(({ direction }) => direction);
  if (!strongest?.direction) return undefined;
  const move = strongest.direction === wanted ? 'up' : 'down';
  return `difficulty ${strongest.direction === 1 ? 'rises' : 'falls'} most with ${strongest.name} (${strongest.range}): move that range ${move}`;
}
