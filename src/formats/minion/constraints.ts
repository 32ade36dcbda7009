import {
  type Constraint,
  complement,
  MAX_VALUE,
  type Range,
  rangesOf,
  unionOf,
  type Variable,
} from '../../solver/index.js';
import { didYouMean } from '../../support/suggest.js';
import { Arguments, type Context } from './arguments.js';
import { MAX_NESTING, type Operand } from './variables.js';

type Builder = (args: Arguments) => Constraint;
type Relation = '<=' | '>=' | '=' | '!=';

const all = (constraints: readonly Constraint[]): Constraint => ({ kind: 'and', constraints });
const any = (constraints: readonly Constraint[]): Constraint => ({ kind: 'or', constraints });
const member = (variable: Variable, ranges: readonly Range[]): Constraint => ({ kind: 'member', variable, ranges });
const is = (variable: Variable, value: number): Constraint => member(variable, [[value, value]]);
const ones = (list: readonly unknown[]): number[] => list.map(() => 1);

function linear(
  weights: readonly number[],
  operands: readonly Operand[],
  relation: Relation,
  bound: number,
): Constraint {
  const sign = relation === '>=' ? -1 : 1;
  let constant = bound;
  const coefficients = weights.map((weight, i) => {
    if (operands[i] < 0) constant -= weight;
    return (operands[i] < 0 ? -sign : sign) * weight + 0;
  });
  const variables = operands.map((operand) => (operand < 0 ? ~operand : operand));
  return {
    kind: 'linear',
    coefficients,
    variables,
    relation: relation === '>=' ? '<=' : relation,
    constant: sign * constant + 0,
  };
}

const compare = (x: Operand, relation: Relation, y: Operand, offset = 0): Constraint =>
  linear([1, -1], [x, y], relation, offset);

/** A new 0/1 variable for each constraint, true exactly when it holds. */
function truthsOf({ context: { model } }: Arguments, constraints: readonly Constraint[]): Variable[] {
  return constraints.map((constraint) => {
    const literal = model.boolean();
    model.post({ kind: 'reify', literal, constraint });
    return literal;
  });
}

function count(args: Arguments, constraints: readonly Constraint[], relation: Relation, bound: number): Constraint {
  return linear(ones(constraints), truthsOf(args, constraints), relation, bound);
}

/** Reads two lists and compares them entry by entry. */
function pairwise(args: Arguments, relation: Relation, offset = 0): Constraint[] {
  const left = args.operands();
  return args.operands(left).map((y, i) => compare(left[i], relation, y, offset));
}

const comparison =
  (relation: Relation, offset = 0): Builder =>
  (args) =>
    compare(args.operand(), relation, args.operand(), offset);

const sum =
  (relation: Relation, weighted: boolean): Builder =>
  (args) => {
    const weights = weighted ? args.constants() : undefined;
    const operands = args.operands(weights);
    return linear([...(weights ?? ones(operands)), -1], [...operands, args.operand()], relation, 0);
  };

const occurrences =
  (relation: Relation): Builder =>
  (args) => {
    const variables = args.variables();
    const value = args.constant();
    return count(
      args,
      variables.map((x) => is(x, value)),
      relation,
      args.constant(),
    );
  };

const distinctValues =
  (relation: Relation): Builder =>
  (args) => {
    const list = args.variables();
    args.context.variables.spend(8 * list.length ** 2);
    const isNew = list.map((x, i) => all(list.slice(0, i).map((earlier) => compare(x, '!=', earlier))));
    return linear([...ones(list), -1], [...truthsOf(args, isNew), args.operand()], relation, 0);
  };

const element =
  (firstIndex: number, outsideIsZero: boolean, lazy = false): Builder =>
  (args) => {
    const variables = args.variables();
    const index = args.variable();
    const result = args.variable();
    const inside: Constraint = { kind: 'element', variables, index, firstIndex, result, lazy };
    if (!outsideIsZero) return inside;
    const outside = member(index, complement(unionOf([[firstIndex, firstIndex + variables.length - 1]])));
    return any([inside, all([outside, is(result, 0)])]);
  };

const operation = (args: Arguments) => ({ left: args.variable(), right: args.variable(), result: args.variable() });

const division =
  (kind: 'divide' | 'modulo', byZeroIsZero: boolean): Builder =>
  (args) => {
    const defined = { kind, rounding: 'floor', ...operation(args) } as const;
    return byZeroIsZero ? any([defined, all([is(defined.right, 0), is(defined.result, 0)])]) : defined;
  };

/** A new variable for `x - y`. */
function differenceOf(args: Arguments, x: Operand, y: Operand): Variable {
  const { model, variables } = args.context;
  const [xMin, xMax] = variables.bounds(x);
  const [yMin, yMax] = variables.bounds(y);
  if (xMin - yMax < -MAX_VALUE || xMax - yMin > MAX_VALUE) args.fail(`the difference could pass ±${MAX_VALUE}`);
  const difference = model.variable(xMin - yMax, xMax - yMin);
  model.post(linear([1, -1, -1], [x, y, difference], '=', 0));
  return difference;
}

/** Minion also defines negative powers of 1 and -1. */
function power(args: Arguments): Constraint {
  const { left, right, result } = operation(args);
  const { model, variables } = args.context;
  const [min, max] = variables.bounds(right);
  if (min >= 0) return { kind: 'power', left, right, result };
  const magnitude = model.variable(0, Math.max(-min, max));
  model.post({ kind: 'absolute', operand: right, result: magnitude });
  const defined = any([member(right, [[0, MAX_VALUE]]), member(left, rangesOf([-1, 1]))]);
  return all([defined, { kind: 'power', left, right: magnitude, result }]);
}

const table =
  (kind: 'table' | 'negativeTable'): Builder =>
  (args) => {
    const variables = args.variables();
    return { kind, variables, tuples: args.tuples(variables.length) };
  };

const shortTable =
  (allowsAlternatives: boolean): Builder =>
  (args) => {
    const variables = args.variables();
    const options = args.shortTuples().map((tuple) => {
      args.context.variables.spend(8 * (1 + tuple.length));
      const allowed = new Map<number, number[]>();
      for (const [position, value] of tuple) {
        if (position < 0 || position >= variables.length)
          args.fail(`a short tuple names position ${position}, outside the list`);
        if (allowed.has(position) && !allowsAlternatives) args.fail(`a short tuple names position ${position} twice`);
        allowed.set(position, [...(allowed.get(position) ?? []), value]);
      }
      return all([...allowed].map(([position, values]) => member(variables[position], rangesOf(values))));
    });
    return any(options);
  };

const lex =
  (strict: boolean): Builder =>
  (args) => {
    const left = args.variables();
    return { kind: 'lex', left, right: args.variables(left), strict };
  };

function cardinalities(args: Arguments): Constraint {
  const variables = args.variables();
  const values = args.constants();
  args.context.variables.spend(variables.length * values.length);
  return all(args.variables(values).map((count, i) => ({ kind: 'occurrence', variables, value: values[i], count })));
}

/** Each row and each column of a square holds the value once. */
function onceInEachLine(args: Arguments): Constraint {
  const cells = args.variables();
  const value = args.constant();
  const side = Math.sqrt(cells.length);
  if (!Number.isInteger(side)) args.fail(`${cells.length} variables do not make a square`);
  const once = (variables: Variable[]): Constraint => ({
    kind: 'occurrence',
    variables,
    value,
    count: args.context.model.constant(1),
  });
  const lines = Array.from({ length: side }, (_, line) => [
    once(cells.slice(line * side, (line + 1) * side)),
    once(Array.from({ length: side }, (_, row) => cells[row * side + line])),
  ]);
  return all(lines.flat());
}

function intervals(args: Arguments, single: boolean): Range[] {
  const ends = args.constants();
  if (single ? ends.length !== 2 : ends.length % 2 === 1) args.fail('expected two ends for each interval');
  return unionOf(Array.from({ length: ends.length / 2 }, (_, i) => [ends[2 * i], ends[2 * i + 1]]));
}

/** Minion's names for one constraint differ only in the algorithm they ask for. */
const SYNONYMS: Record<string, Builder> = {
  true: () => all([]),
  false: () => any([]),
  'eq gaceq': comparison('='),
  'diseq watchneq': comparison('!='),
  watchless: comparison('<=', -1),
  ineq: (args) => compare(args.operand(), '<=', args.operand(), args.constant()),
  minuseq: (args) => linear([1, 1], [args.operand(), args.operand()], '=', 0),
  'sumleq watchsumleq': sum('<=', false),
  'sumgeq watchsumgeq': sum('>=', false),
  weightedsumleq: sum('<=', true),
  weightedsumgeq: sum('>=', true),
  litsumgeq: (args) => {
    const variables = args.variables();
    return count(
      args,
      args.constants(variables).map((value, i) => is(variables[i], value)),
      '>=',
      args.constant(),
    );
  },
  product: (args) => ({ kind: 'product', ...operation(args) }),
  div: division('divide', false),
  div_undefzero: division('divide', true),
  modulo: division('modulo', false),
  'modulo_undefzero mod_undefzero': division('modulo', true),
  pow: power,
  abs: (args) => ({ kind: 'absolute', result: args.variable(), operand: args.variable() }),
  difference: (args) => ({
    kind: 'absolute',
    operand: differenceOf(args, args.operand(), args.operand()),
    result: args.variable(),
  }),
  min: (args) => ({ kind: 'minimum', variables: args.variables(), result: args.variable() }),
  max: (args) => ({ kind: 'maximum', variables: args.variables(), result: args.variable() }),
  element: element(0, false, true),
  element_one: element(1, false, true),
  'watchelement gacelement-deprecated': element(0, false),
  watchelement_one: element(1, false),
  'element_undefzero watchelement_undefzero': element(0, true),
  watchelement_one_undefzero: element(1, true),
  alldiff: (args) => ({ kind: 'allDifferent', variables: args.variables() }),
  gacalldiff: (args) => ({ kind: 'allDifferent', variables: args.variables(), matching: true }),
  alldiffmatrix: onceInEachLine,
  'gcc gccweak': cardinalities,
  occurrence: (args) => ({
    kind: 'occurrence',
    variables: args.variables(),
    value: args.constant(),
    count: args.variable(),
  }),
  occurrenceleq: occurrences('<='),
  occurrencegeq: occurrences('>='),
  nvalueleq: distinctValues('<='),
  nvaluegeq: distinctValues('>='),
  'table lighttable gacschema mddc str2plus': table('table'),
  'negativetable negativemddc': table('negativeTable'),
  'haggisgac haggisgac-stable shortstr2': shortTable(false),
  shortctuplestr2: shortTable(true),
  'lexleq lexleq[rv] lexleq[quick]': lex(false),
  'lexless lexless[rv] lexless[quick]': lex(true),
  hamming: (args) => count(args, pairwise(args, '!='), '>=', args.constant()),
  'not-hamming': (args) => count(args, pairwise(args, '!='), '<=', args.constant() - 1),
  watchvecneq: (args) => any(pairwise(args, '!=')),
  watchvecexists_less: (args) => any(pairwise(args, '<=', -1)),
  'w-literal': (args) => is(args.variable(), args.constant()),
  'w-notliteral': (args) => linear([1], [args.operand()], '!=', args.constant()),
  'w-inset': (args) => member(args.variable(), rangesOf(args.constants())),
  'w-notinset': (args) => member(args.variable(), complement(rangesOf(args.constants()))),
  'w-inrange': (args) => member(args.variable(), intervals(args, true)),
  'w-notinrange': (args) => member(args.variable(), complement(intervals(args, true))),
  'w-inintervalset': (args) => member(args.variable(), intervals(args, false)),
  'watched-and': (args) => all(args.constraints()),
  'watched-or': (args) => any(args.constraints()),
  reify: (args) => ({ kind: 'reify', constraint: args.constraint(), literal: args.literal() }),
  'reifyimply reifyimply-quick': (args) => ({ kind: 'imply', constraint: args.constraint(), literal: args.literal() }),
  'forwardchecking check[gsa] check[assign]': (args) => args.constraint(),
};

const BUILDERS = new Map(
  Object.entries(SYNONYMS).flatMap(([names, builder]) => names.split(' ').map((name) => [name, builder] as const)),
);

/** One is made for a single local-search tool; the others are Minion's own rewrites of `reify`. */
const LEFT_OUT = ['frameupdate', '__reify_eq', '__reify_diseq', '__reify_minuseq'];

export function readConstraint(context: Context, depth = 0): Constraint {
  const { scanner } = context;
  const name = scanner.constraintName();
  if (depth > MAX_NESTING) scanner.fail(`constraints may nest at most ${MAX_NESTING} deep`);
  if (LEFT_OUT.includes(name)) scanner.fail(`the constraint "${name}" is not supported`);
  const builder =
    BUILDERS.get(name) ?? scanner.fail(`unknown constraint "${name}".${didYouMean(name, BUILDERS.keys())}`);
  const args = new Arguments(context, name, scanner.start, () => readConstraint(context, depth + 1));
  scanner.expect('(');
  const constraint = builder(args);
  scanner.expect(')');
  return constraint;
}
