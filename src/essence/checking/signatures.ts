import {
  BOOL,
  elementOf,
  INT,
  isOrdered,
  isScalar,
  listOf,
  mappingOf,
  setOf,
  type Type,
  tupleOf,
  unify,
} from './type.js';

/** The result type for these operand types, if the operator takes them. Its declared length is the arity. */
type Signature = (first: Type, second: Type, third: Type) => Type | undefined | false;

const is = (type: Type, ...kinds: readonly Type['kind'][]): boolean => kinds.includes(type.kind);
const itemOf = (type: Type, ...kinds: readonly Type['kind'][]): Type | undefined =>
  is(type, ...kinds) && 'item' in type ? type.item : undefined;
const listed = (type: Type): Type | undefined => itemOf(type, 'matrix', 'set', 'mset');
const entry = (type: Type): Type | undefined => itemOf(type, 'matrix');

const unary =
  (operand: Type, result: Type): Signature =>
  (a) =>
    unify(a, operand) && result;
const binary =
  (type: Type): Signature =>
  (a, b) =>
    unify(a, type) && unify(b, type) && type;
const reduction =
  (type: Type): Signature =>
  (a) =>
    unify(listed(a), type) && type;
const equality: Signature = (a, b) => unify(a, b) && BOOL;
const ordering: Signature = (a, b) => isOrdered(a) && isOrdered(b) && unify(a, b) && BOOL;
const lexOrdering: Signature = (a, b) => unify(entry(a), entry(b)) && BOOL;
const setOperation: Signature = (a, b) => is(a, 'set', 'mset', 'relation', 'function') && unify(a, b);
const inclusion: Signature = (a, b) => setOperation(a, b, b) && BOOL;
const sequenceTest: Signature = (a, b) => is(a, 'sequence') && unify(a, b) && BOOL;
const grouping: Signature = (a, b) => unify(listed(a), itemOf(b, 'partition')) && BOOL;
const extremum: Signature = (a) => {
  const item = listed(a);
  return item && isOrdered(item) && item;
};
const occurrences: Signature = (list, counts, values) =>
  unify(entry(counts), INT) && unify(entry(list), entry(values)) && BOOL;
const image = (a: Type, argument: Type): Type | undefined => {
  const mapping = mappingOf(a);
  return unify(mapping?.[0], argument) && mapping?.[1];
};
const collected = (kind: 'set' | 'mset', item: Type | undefined): Type | undefined => item && { kind, item };
const step: Signature = (a, members) => unify(listOf(a), members) && a;

/** Every operator of the checked language. The evaluator and the compiler each implement this list. */
export const SIGNATURES = {
  add: binary(INT),
  subtract: binary(INT),
  multiply: binary(INT),
  divide: binary(INT),
  modulo: binary(INT),
  power: binary(INT),
  negate: unary(INT, INT),
  absolute: unary(INT, INT),
  factorial: unary(INT, INT),
  toInt: unary(BOOL, INT),
  sum: reduction(INT),
  product: reduction(INT),
  min: extremum,
  max: extremum,
  /** Of an enum value, given all the members of its type. */
  pred: step,
  succ: step,

  not: unary(BOOL, BOOL),
  both: binary(BOOL),
  either: binary(BOOL),
  implies: binary(BOOL),
  iff: binary(BOOL),
  and: reduction(BOOL),
  or: reduction(BOOL),
  xor: reduction(BOOL),
  /** The first operand, which is undefined unless the second holds. */
  provided: (a, condition) => unify(condition, BOOL) && a,
  catchUndef: (a, b) => unify(a, b),

  equal: equality,
  notEqual: equality,
  less: ordering,
  lessEqual: ordering,
  lexLess: lexOrdering,
  lexLessEqual: lexOrdering,
  dotLess: equality,
  dotLessEqual: equality,
  tildeLess: equality,
  tildeLessEqual: equality,

  cardinality: (a) => elementOf(a) && INT,
  in: (a, b) => unify(a, elementOf(b)) && BOOL,
  subset: inclusion,
  subsetEq: inclusion,
  union: setOperation,
  intersect: setOperation,
  difference: setOperation,
  powerSet: (a) => is(a, 'set') && setOf(a),
  /** The subsets of one size, each as an ascending tuple. Only set patterns use it, and they supply its type. */
  combinations: (a, _size) => is(a, 'set') && a,
  toSet: (a) => collected('set', elementOf(a)),
  toMSet: (a) => collected('mset', elementOf(a)),
  toRelation: (a) => a.kind === 'function' && { kind: 'relation', item: tupleOf(a.from, a.to) },
  /** Only a list that is compared with a sequence gets it. */
  toSequence: (a) => a.kind === 'matrix' && { kind: 'sequence', item: a.item },
  freq: (a, b) => unify(listed(a), b) && INT,
  hist: (a) => {
    const item = listed(a);
    return item && listOf(tupleOf(item, INT));
  },

  defined: (a) => collected('set', mappingOf(a)?.[0]),
  range: (a) => collected('set', mappingOf(a)?.[1]),
  image: (a, b) => !is(a, 'permutation') && image(a, b),
  imageSet: (a, b) => !is(a, 'permutation') && collected('set', image(a, b)),
  preImage: (a, b) => !is(a, 'permutation') && unify(mappingOf(a)?.[1], b) && collected('set', mappingOf(a)?.[0]),
  inverse: (a, b) =>
    unify(a.kind === 'function' ? { ...a, from: a.to, to: a.from } : a, b) && is(a, 'function', 'permutation') && BOOL,
  restrict: (a, b) => a.kind === 'function' && unify(a.from, listed(b)) && a,
  permute: (a, b) => unify(itemOf(a, 'permutation'), b),
  permInverse: (a) => is(a, 'permutation') && a,
  compose: (a, b) => is(a, 'permutation') && unify(a, b),
  subsequence: sequenceTest,
  substring: sequenceTest,

  parts: (a) => is(a, 'partition') && collected('set', elementOf(a)),
  participants: (a) => collected('set', itemOf(a, 'partition')),
  party: (a, b) => collected('set', unify(a, itemOf(b, 'partition'))),
  together: grouping,
  apart: grouping,

  /** Joins the first two dimensions of a matrix. */
  concatenate: (a) => {
    const row = entry(a);
    const item = row && entry(row);
    return item && listOf(item);
  },
  allDiff: (a) => entry(a) && BOOL,
  alldifferent_except: (a, b) => unify(entry(a), b) && BOOL,
  atleast: occurrences,
  atmost: occurrences,
  gcc: (list, values, counts) => occurrences(list, counts, values),
  table: (a, rows) => {
    const row = entry(rows);
    const item = unify(entry(a), row?.kind === 'any' ? row : row && entry(row));
    return item && isScalar(item) && BOOL;
  },
  elementId: (a, b) => unify(a, listOf(INT)) && unify(b, INT),
} satisfies Record<string, Signature>;

export type Operator = keyof typeof SIGNATURES;

/** The operators that always need all their operands. */
export type StrictOperator = Exclude<Operator, 'both' | 'either' | 'implies' | 'catchUndef'>;

export function resultOf(operator: Operator, operands: readonly Type[]): Type | undefined {
  const signature: Signature = SIGNATURES[operator];
  return (signature.length === operands.length && signature(operands[0], operands[1], operands[2])) || undefined;
}

const SELF_NAMED: readonly Operator[] = [
  ...(['factorial', 'toInt', 'sum', 'product', 'min', 'max', 'and', 'or', 'xor', 'catchUndef', 'in'] as const),
  ...([
    'subset',
    'subsetEq',
    'union',
    'intersect',
    'powerSet',
    'toSet',
    'toMSet',
    'toRelation',
    'freq',
    'hist',
  ] as const),
  ...(['defined', 'range', 'imageSet', 'preImage', 'inverse', 'restrict', 'permInverse', 'compose'] as const),
  ...(['subsequence', 'substring', 'parts', 'participants', 'party', 'together', 'apart', 'concatenate'] as const),
  ...(['allDiff', 'alldifferent_except', 'atleast', 'atmost', 'gcc', 'table', 'elementId'] as const),
];

/** The operators that a spelling may stand for. */
export const SPELLINGS = new Map<string, readonly Operator[]>([
  ...SELF_NAMED.map((operator) => [operator, [operator]] as const),
  ['+', ['add']],
  ['-', ['subtract', 'negate', 'difference']],
  ['*', ['multiply']],
  ['/', ['divide']],
  ['%', ['modulo']],
  ['**', ['power']],
  ['|', ['absolute', 'cardinality']],
  ['!', ['not']],
  ['/\\', ['both']],
  ['\\/', ['either']],
  ['->', ['implies']],
  ['<->', ['iff']],
  ['@', ['provided']],
  ['=', ['equal']],
  ['!=', ['notEqual']],
  ['<', ['less']],
  ['<=', ['lessEqual']],
  ['<lex', ['lexLess']],
  ['<=lex', ['lexLessEqual']],
  ['.<', ['dotLess']],
  ['.<=', ['dotLessEqual']],
  ['~<', ['tildeLess']],
  ['~<=', ['tildeLessEqual']],
  ['image', ['image', 'permute']],
]);

/** Spellings that mean another with the operands exchanged. */
export const MIRRORED = new Map(
  Object.entries({
    '>': '<',
    '>=': '<=',
    '>lex': '<lex',
    '>=lex': '<=lex',
    '.>': '.<',
    '.>=': '.<=',
    '~>': '~<',
    '~>=': '~<=',
    supset: 'subset',
    supsetEq: 'subsetEq',
  }),
);

/** What Conjure uses between its own passes, and whose meaning depends on its representations. */
export const UNSUPPORTED: ReadonlySet<string> = new Set(
  'dontCare transform quickPermutationOrder normIndices indices makeTable'.split(' '),
);
