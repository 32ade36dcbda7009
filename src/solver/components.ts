// Splits a model into the parts that share no variable, so that each can be searched by itself.

import { type Constraint, Model } from './model.js';
import { variablesOf } from './scope.js';
import type { Variable } from './variables.js';

export interface Component {
  readonly model: Model;
  /** The variable of the whole model behind each of its own. */
  readonly variables: readonly Variable[];
}

/** The properties of constraints that hold a variable or a literal, or a list of them. */
const VARIABLE_KEYS = new Set([
  ...['variable', 'variables', 'literal', 'literals', 'left', 'right', 'result', 'operand', 'index', 'count'],
  ...['successors', 'starts', 'durations', 'demands', 'capacity'],
]);

/** A variable with one value joins nothing, and one that no constraint mentions is in no component. */
export function componentsOf({ domains, constraints }: Model): Component[] {
  const parents = domains.map((_, variable) => variable);
  const rootOf = (variable: Variable): Variable => {
    let at = variable;
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  };
  const isOpen = (variable: Variable): boolean =>
    domains[variable].length !== 1 || domains[variable][0][0] !== domains[variable][0][1];
  const anchors = constraints.map((constraint) => {
    const open = variablesOf(constraint).filter(isOpen);
    for (const variable of open) parents[rootOf(variable)] = rootOf(open[0]);
    return open.at(0);
  });
  const parts = new Map<Variable | undefined, { model: Model; own: Map<Variable, Variable> }>();
  for (const [at, constraint] of constraints.entries()) {
    const anchor = anchors[at];
    const root = anchor === undefined ? undefined : rootOf(anchor);
    const part = parts.get(root) ?? { model: new Model(), own: new Map<Variable, Variable>() };
    parts.set(root, part);
    const { model, own } = part;
    model.post(
      renamed(constraint, (variable) => {
        if (!own.has(variable)) own.set(variable, model.sparseVariable(domains[variable]));
        return own.get(variable) as Variable;
      }),
    );
  }
  return [...parts.values()].map(({ model, own }) => ({ model, variables: [...own.keys()] }));
}

function renamed(constraint: Constraint, rename: (variable: Variable) => Variable): Constraint {
  if ('constraints' in constraint)
    return { ...constraint, constraints: constraint.constraints.map((inner) => renamed(inner, rename)) };
  const literal = (own: number): number => (own < 0 ? ~rename(~own) : rename(own));
  const copy: Record<string, unknown> = { ...constraint };
  for (const [key, value] of Object.entries(copy))
    if (VARIABLE_KEYS.has(key))
      copy[key] = typeof value === 'number' ? literal(value) : Array.from(value as number[], literal);
  if ('constraint' in constraint) copy.constraint = renamed(constraint.constraint, rename);
  return copy as unknown as Constraint;
}
