import type { SearchPhase, ValueOrder, VariableOrder } from '../../solver/index.js';
import { Arguments } from './arguments.js';
import type { Builder } from './builder.js';
import { type Expression, hasKind } from './syntax.js';

// Annotations are hints, so an order that the solver lacks becomes the nearest one, or else the default.
const VARIABLE_ORDERS = new Map<string, VariableOrder>([
  ['first_fail', 'smallestDomain'],
  ['most_constrained', 'smallestDomain'],
  ['anti_first_fail', 'largestDomain'],
  ['smallest', 'smallestValue'],
  ['largest', 'largestValue'],
  ['dom_w_deg', 'domOverWdeg'],
  ['occurrence', 'domOverWdeg'],
  ['impact', 'domOverWdeg'],
  ['random_order', 'random'],
]);

const VALUE_ORDERS = new Map<string, ValueOrder>([
  ['indomain_max', 'descending'],
  ['outdomain_min', 'descending'],
  ['indomain_median', 'median'],
  ['indomain_middle', 'median'],
  ['indomain_random', 'random'],
  ['indomain_split', 'lowerHalf'],
  ['indomain_split_random', 'lowerHalf'],
  ['indomain_interval', 'lowerHalf'],
  ['indomain_reverse_split', 'upperHalf'],
]);

const nameOf = (expression: Expression | undefined): string => (hasKind(expression, 'call') ? expression.name : '');

export function searchPhases(builder: Builder, annotations: readonly Expression[]): SearchPhase[] {
  return annotations.flatMap((annotation): SearchPhase[] => {
    if (!hasKind(annotation, 'call')) return [];
    const args = new Arguments(builder, annotation);
    const valueChoice = nameOf(annotation.args[2]);
    switch (annotation.name) {
      case 'seq_search':
        return searchPhases(builder, args.array(0));
      case 'int_search':
      case 'bool_search':
        return [
          {
            variables: args.variables(0),
            variableOrder: VARIABLE_ORDERS.get(nameOf(annotation.args[1])) ?? 'static',
            valueOrder: VALUE_ORDERS.get(valueChoice) ?? 'ascending',
          },
        ];
      case 'set_search':
        return [
          {
            variables: args.sets(0).flatMap((set) => {
              const members = [...set.values()];
              return valueChoice.endsWith('_max') ? members.reverse() : members;
            }),
            variableOrder: 'static',
            valueOrder: valueChoice.startsWith('outdomain') ? 'ascending' : 'descending',
          },
        ];
      default:
        return [];
    }
  });
}

export function asksForRestarts(annotations: readonly Expression[]): boolean {
  return annotations.map(nameOf).some((name) => name.startsWith('restart_') && name !== 'restart_none');
}
