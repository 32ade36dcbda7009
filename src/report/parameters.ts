import type { Parameter, ParameterValue } from '../racing/space.js';

/** Where a value lies in a tunable parameter's range, from 0 to 1. */
export function positionOf(parameter: Parameter, value: ParameterValue): number {
  if ('values' in parameter) return parameter.values.indexOf(value) / (parameter.values.length - 1);
  const [low, at, high] = [parameter.min, Number(value), parameter.max].map((each) =>
    parameter.log ? Math.log(each) : each,
  );
  return (at - low) / (high - low);
}

export function rangeOf(parameter: Parameter): string {
  const [low, high] =
    'values' in parameter ? [parameter.values[0], parameter.values.at(-1)] : [parameter.min, parameter.max];
  return `${low}..${high}`;
}
