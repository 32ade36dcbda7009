import type { Constraint, Variable } from '../../solver/index.js';
import type { Arguments, Predicate, Predicates } from './arguments.js';
import { all, allTrue, clause, differ, implies, linear, negate, type Relation } from './logic.js';

/** A linear constraint with its constants folded and its repeated variables merged. */
function sum(
  args: Arguments,
  coefficients: readonly number[],
  variables: readonly Variable[],
  relation: Relation,
  constant: number,
): Constraint {
  if (coefficients.length !== variables.length) args.fail('its arrays differ in length');
  const { builder } = args;
  const exact = (value: number): number =>
    Number.isSafeInteger(value) ? value : builder.tooLarge('this sum is too large to hold exactly', args.call.offset);
  const terms = new Map<Variable, number>();
  let rest = constant;
  variables.forEach((variable, i) => {
    const [min, max] = builder.bounds(variable);
    if (min === max) rest = exact(rest - exact(coefficients[i] * min));
    else {
      const coefficient = exact((terms.get(variable) ?? 0) + coefficients[i]);
      if (coefficient === 0) terms.delete(variable);
      else terms.set(variable, coefficient);
    }
  });
  if (terms.size > 0) return linear([...terms.values()], [...terms.keys()], relation, rest);
  return { '<=': rest >= 0, '=': rest === 0, '!=': rest !== 0 }[relation] ? all([]) : clause([]);
}

const comparison = (relation: Relation, gap: number, sign = 1): Predicate => [
  2,
  (a) => sum(a, [sign, -sign], [a.variable(0), a.variable(1)], relation, gap),
];

const weightedSum = (relation: Relation, gap = 0): Predicate => [
  3,
  (a) => sum(a, [...a.ints(0), -1], [...a.variables(1), a.variable(2)], relation, gap),
];

const operands = (a: Arguments) => ({ left: a.variable(0), right: a.variable(1), result: a.variable(2) });

const extremeOfTwo = (kind: 'minimum' | 'maximum'): Predicate => [
  3,
  (a) => ({ kind, variables: [a.variable(0), a.variable(1)], result: a.variable(2) }),
];

const extreme = (kind: 'minimum' | 'maximum'): Predicate => [
  2,
  (a) => (a.array(1).length === 0 ? clause([]) : { kind, variables: a.variables(1), result: a.variable(0) }),
];

const element: Predicate = [
  3,
  (a) =>
    a.array(1).length === 0
      ? clause([])
      : { kind: 'element', index: a.variable(0), variables: a.variables(1), firstIndex: 1, result: a.variable(2) },
];

const lex = (strict: boolean): Predicate => [
  2,
  (a) => {
    const [left, right] = [a.variables(0), a.variables(1)];
    const length = Math.min(left.length, right.length);
    return {
      kind: 'lex',
      left: left.slice(0, length),
      right: right.slice(0, length),
      strict: left.length === right.length ? strict : left.length > right.length,
    };
  },
];

/** In MiniZinc a lone node is no circuit, because no node may follow itself. */
const circuit = (partial: boolean): Predicate => [
  2,
  (a) =>
    !partial && a.array(0).length === 1
      ? clause([])
      : { kind: 'circuit', successors: a.variables(0), firstIndex: a.int(1), partial },
];

function cumulative(a: Arguments): Constraint {
  const [starts, durations, demands] = a.columns(3);
  return { kind: 'cumulative', starts, durations, demands, capacity: a.variable(3) };
}

function table(a: Arguments): Constraint {
  const variables = a.variables(0);
  const cells = a.ints(1);
  const width = variables.length;
  if (width === 0 || cells.length % width !== 0) a.fail('the table does not have one column for each variable');
  const tuples = Array.from({ length: cells.length / width }, (_, row) => cells.slice(row * width, (row + 1) * width));
  return { kind: 'table', variables, tuples };
}

/** MiniZinc defines x^-n as 1 div x^n: the same as x^n for x = ±1, undefined for 0, and otherwise the same as 0^n. */
function power(a: Arguments): Constraint {
  const { builder } = a;
  const { left, right, result } = operands(a);
  const [least, greatest] = builder.bounds(right);
  if (least >= 0) return { kind: 'power', left, right, result };
  const [min, max] = builder.bounds(left);
  const base = builder.variable([[Math.min(min, 0), Math.max(max, 0)]]);
  const exponent = builder.variable([[0, Math.max(-least, greatest)]]);
  const negative = builder.truthOf(linear([1], [right], '<=', -1));
  const small = builder.truthOf({ kind: 'member', variable: left, ranges: [[-1, 1]] });
  const kept = builder.truthOf(clause([~negative, small]));
  builder.model.post({ kind: 'absolute', operand: right, result: exponent });
  builder.model.post(implies(kept, linear([1, -1], [base, left], '=', 0)));
  builder.model.post(implies(~kept, linear([1], [base], '=', 0)));
  return all([implies(negative, linear([1], [left], '!=', 0)), { kind: 'power', left: base, right: exponent, result }]);
}

/** The standard predicates on integers and Booleans. Each also has a `_reif` and an `_imp` form. */
export const BUILTINS: Predicates = {
  int_eq: comparison('=', 0),
  int_ne: comparison('!=', 0),
  int_le: comparison('<=', 0),
  int_lt: comparison('<=', -1),
  int_ge: comparison('<=', 0, -1),
  int_gt: comparison('<=', -1, -1),
  int_lin_eq: weightedSum('='),
  int_lin_ne: weightedSum('!='),
  int_lin_le: weightedSum('<='),
  int_lin_lt: weightedSum('<=', -1),
  int_plus: [3, (a) => sum(a, [1, 1, -1], [a.variable(0), a.variable(1), a.variable(2)], '=', 0)],
  int_times: [3, (a) => ({ kind: 'product', ...operands(a) })],
  int_div: [3, (a) => ({ kind: 'divide', rounding: 'truncate', ...operands(a) })],
  int_mod: [3, (a) => ({ kind: 'modulo', rounding: 'truncate', ...operands(a) })],
  int_pow: [3, power],
  int_pow_fixed: [3, power],
  int_abs: [2, (a) => ({ kind: 'absolute', operand: a.variable(0), result: a.variable(1) })],
  int_min: extremeOfTwo('minimum'),
  int_max: extremeOfTwo('maximum'),
  array_int_minimum: extreme('minimum'),
  array_int_maximum: extreme('maximum'),
  array_int_element: element,
  array_bool_element: element,
  array_var_int_element: element,
  array_var_bool_element: element,

  bool2int: comparison('=', 0),
  bool_eq: [2, (a) => differ(a.literal(0), ~a.literal(1))],
  bool_ne: [2, (a) => differ(a.literal(0), a.literal(1))],
  bool_not: [2, (a) => differ(a.literal(0), a.literal(1))],
  bool_xor: [2, (a) => differ(a.literal(0), a.literal(1))],
  bool_le: [2, (a) => clause([~a.literal(0), a.literal(1)])],
  bool_lt: [2, (a) => allTrue([~a.literal(0), a.literal(1)])],
  bool_and: [2, (a) => allTrue([a.literal(0), a.literal(1)])],
  bool_or: [2, (a) => clause([a.literal(0), a.literal(1)])],
  bool_clause: [2, (a) => clause([...a.literals(0), ...a.literals(1).map(negate)])],
  bool_lin_eq: weightedSum('='),
  bool_lin_le: weightedSum('<='),
  array_bool_and: [1, (a) => allTrue(a.literals(0))],
  array_bool_or: [1, (a) => clause(a.literals(0))],
  array_bool_xor: [1, (a) => ({ kind: 'xor', literals: a.literals(0) })],
};

/** What our MiniZinc libraries pass on whole. */
export const GLOBALS: Predicates = {
  fzn_all_different_int: [1, (a) => ({ kind: 'allDifferent', variables: a.variables(0) })],
  autoig_all_different_except: [2, (a) => ({ kind: 'allDifferent', variables: a.variables(0), except: a.int(1) })],
  fzn_lex_less_int: lex(true),
  fzn_lex_less_bool: lex(true),
  fzn_lex_lesseq_int: lex(false),
  fzn_lex_lesseq_bool: lex(false),
  fzn_cumulative: [4, cumulative],
  autoig_circuit: circuit(false),
  autoig_subcircuit: circuit(true),
  autoig_table: [2, table],
  autoig_count: [3, (a) => ({ kind: 'occurrence', variables: a.variables(0), value: a.int(1), count: a.variable(2) })],
};

/** The predicates whose plain name also serves for their reified form. */
export const CONNECTIVES: ReadonlySet<string> = new Set([
  'bool_and',
  'bool_or',
  'bool_xor',
  'array_bool_and',
  'array_bool_or',
]);
