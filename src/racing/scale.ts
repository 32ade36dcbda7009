import { InputError } from '../support/errors.js';
import type { Configuration, Parameter, ParameterSpace, ParameterValue } from './space.js';

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

export function signedLog(value: number): number {
  return Math.sign(value) * Math.log1p(Math.abs(value));
}

export function squareDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let squares = 0;
  for (let axis = 0; axis < a.length; axis++) squares += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return squares;
}

/** How many values a parameter has: infinitely many for a real range. */
export function countValues(parameter: Parameter): number {
  if ('values' in parameter) return parameter.values.length;
  if (parameter.kind === 'integer') return parameter.max - parameter.min + 1;
  return parameter.min === parameter.max ? 1 : Infinity;
}

export function isTunable(parameter: Parameter): boolean {
  return countValues(parameter) > 1;
}

/** The value at a position between 0 and 1 on the parameter's own scale. Each discrete value has a slice. */
export function valueAt(parameter: Parameter, position: number): ParameterValue {
  if ('values' in parameter) {
    const { values } = parameter;
    return values[clamp(Math.floor(position * values.length), 0, values.length - 1)];
  }
  const { kind, min, max, log } = parameter;
  const end = kind === 'integer' ? max + 1 : max;
  const value = log ? min * (end / min) ** position : min + position * (end - min);
  return clamp(kind === 'integer' ? Math.floor(value) : value, min, max);
}

/** The inverse of `valueAt`: a discrete value is in the middle of its slice. */
export function positionOf(parameter: Parameter, value: ParameterValue): number {
  if ('values' in parameter) return (parameter.values.indexOf(value) + 0.5) / parameter.values.length;
  const { kind, min, max, log } = parameter;
  const [middle, end] = kind === 'integer' ? [Number(value) + 0.5, max + 1] : [Number(value), max];
  if (end === min) return 0.5;
  return log ? Math.log(middle / min) / Math.log(end / min) : (middle - min) / (end - min);
}

export function configure(
  parameters: readonly Parameter[],
  choose: (parameter: Parameter, index: number) => ParameterValue,
): Configuration {
  return Object.fromEntries(parameters.map((parameter, index) => [parameter.name, choose(parameter, index)]));
}

export function contains(parameter: Parameter, value: ParameterValue): boolean {
  if ('values' in parameter) return parameter.values.includes(value);
  const isNumber = typeof value === 'number' && (parameter.kind === 'real' || Number.isInteger(value));
  return isNumber && value >= parameter.min && value <= parameter.max;
}

function faultOf(parameter: Parameter): string | undefined {
  if ('values' in parameter) {
    if (parameter.values.length === 0) return 'has no values';
    return new Set(parameter.values).size < parameter.values.length ? 'lists a value twice' : undefined;
  }
  const { kind, min, max, log } = parameter;
  if (![min, max].every(kind === 'integer' ? Number.isSafeInteger : Number.isFinite)) {
    return `needs finite ${kind} bounds, not ${min}..${max}`;
  }
  if (min > max) return `has the empty range ${min}..${max}`;
  return log && min <= 0 ? `is on a log scale, so its range must be positive, not ${min}..${max}` : undefined;
}

export function checkSpace({ parameters }: ParameterSpace): void {
  const names = new Set<string>();
  for (const parameter of parameters) {
    const fault = names.has(parameter.name) ? 'is declared twice' : faultOf(parameter);
    if (fault) throw new InputError(`parameter ${parameter.name} ${fault}`);
    names.add(parameter.name);
  }
}
