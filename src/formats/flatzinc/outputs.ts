import { type Range, rangesOf, type Variable, valuesOf } from '../../solver/index.js';
import { Arguments } from './arguments.js';
import type { Builder, SetVariable } from './builder.js';
import type { Shown, VariableType } from './syntax.js';

export interface Output {
  readonly name: string;
  readonly type: VariableType;
  /** One for each dimension; none for a single variable. */
  readonly indexSets: readonly Range[];
  /** In row-major order. */
  readonly items: readonly (Variable | SetVariable)[];
}

/** A set is the ascending list of its members. */
export type OutputValue = number | boolean | number[];

export function translateOutput(builder: Builder, { name, type, indexSets, items, offset }: Shown): Output {
  const args = new Arguments(builder, { kind: 'call', name, args: [[...items]], offset });
  return { name, type, indexSets, items: type === 'set' ? args.sets(0) : args.variables(0) };
}

/** The variables that tell solutions apart. */
export function outputVariables(outputs: readonly Output[]): Variable[] {
  const items = outputs.flatMap((output) => output.items);
  return [...new Set(items.flatMap((item) => (typeof item === 'number' ? item : [...item.values()])))];
}

/** The value of each of an output's items in a solution. */
export function outputValues({ type, items }: Output, values: ArrayLike<number>): OutputValue[] {
  return items.map((item) => {
    if (typeof item === 'number') return type === 'bool' ? values[item] === 1 : values[item];
    return [...item].filter(([, held]) => values[held] === 1).map(([member]) => member);
  });
}

/** A solution as a FlatZinc solver prints it: a line for each output, without the separator. */
export function formatSolution(outputs: readonly Output[], values: ArrayLike<number>): string {
  return outputs
    .map((output) => {
      const { name, indexSets } = output;
      const items = outputValues(output, values)
        .map((value) => (Array.isArray(value) ? formatRanges(rangesOf(value)) : value))
        .join(', ');
      if (indexSets.length === 0) return `${name} = ${items};\n`;
      const sets = indexSets.map(([min, max]) => `${min}..${max}`).join(', ');
      return `${name} = array${indexSets.length}d(${sets}, [${items}]);\n`;
    })
    .join('');
}

/** A set in MiniZinc's notation. */
function formatRanges(ranges: readonly Range[]): string {
  return ranges.length === 1 ? `${ranges[0][0]}..${ranges[0][1]}` : `{${valuesOf(ranges).join(',')}}`;
}
