import { randomInteger, seededRandom } from '../../../src/support/random.js';

/** Argument letters: variable, list, Boolean list, constant, list of constants, ranges, tuples, short tuples, nested. */
const SIGNATURES: Record<string, string> = {
  '': 'true false',
  vv: 'eq gaceq diseq watchneq watchless minuseq abs',
  vvc: 'ineq',
  vvv: 'product div div_undefzero modulo modulo_undefzero pow difference',
  l: 'alldiff gacalldiff',
  lv: 'sumleq sumgeq min max nvalueleq nvaluegeq',
  Bc: 'watchsumleq watchsumgeq',
  klv: 'weightedsumleq weightedsumgeq',
  lkc: 'litsumgeq',
  lvv: 'element watchelement element_one watchelement_one element_undefzero watchelement_undefzero watchelement_one_undefzero',
  lKl: 'gcc gccweak',
  lcv: 'occurrence',
  lcc: 'occurrenceleq occurrencegeq',
  qc: 'alldiffmatrix',
  lt: 'table lighttable gacschema mddc str2plus negativetable negativemddc',
  ls: 'haggisgac haggisgac-stable shortstr2 shortctuplestr2',
  ll: 'lexleq lexleq[rv] lexleq[quick] lexless lexless[quick] watchvecneq watchvecexists_less',
  llc: 'hamming not-hamming',
  vc: 'w-literal w-notliteral',
  vK: 'w-inset w-notinset',
  vr: 'w-inrange w-notinrange w-inintervalset',
  N: 'watched-and watched-or',
  nb: 'reify reifyimply reifyimply-quick',
  n: 'forwardchecking check[gsa] check[assign]',
};

const CONSTRAINTS = new Map(
  Object.entries(SIGNATURES).flatMap(([signature, names]) =>
    names.split(' ').map((name) => [name, signature] as const),
  ),
);

export const MINION_CONSTRAINTS = [...CONSTRAINTS.keys()];

/** A small MINION 3 file with one random use of a constraint. Odd seeds reify it. */
export function randomMinionFile(name: string, seed: number): string {
  const random = seededRandom(seed, name);
  const integer = (min: number, max: number): number => randomInteger(random, min, max);
  const pick = (items: readonly string[]): string => items[integer(0, items.length - 1)];
  const length = integer(2, 3);
  const times = (count: number, item: (i: number) => string | number) =>
    Array.from({ length: count }, (_, i) => item(i));
  const literal = (): string => pick(['b[0]', 'b[1]', '!b[1]', 'b[2]', '!b[2]']);
  const variable = (): string => pick(['x', 'y', 'z', 'w', 'x', 'y', 'z', 'w', literal(), String(integer(-1, 2))]);
  const nested = (): string => use(pick(['eq', 'ineq', 'sumleq', 'alldiff', 'w-inset', 'min']));
  const argument: Record<string, () => string> = {
    v: variable,
    b: literal,
    c: () => String(integer(0, 3)),
    l: () => `[${times(length, variable)}]`,
    // Minion miscounts a reified watched sum that holds both `b` and `!b`.
    B: () => `[${times(length, (i) => `${pick(['', '!'])}b[${i}]`)}]`,
    q: () => '[x,y,z,w]',
    k: () => `[${times(length, () => integer(-2, 2))}]`,
    K: () => `[${times(length, (i) => 2 * i - integer(0, 1))}]`,
    r: () => `[${integer(-2, 0)},${integer(0, 2)}]`,
    t: () => 'tuples',
    s: () => 'short',
    n: nested,
    N: () => `{${times(length, nested)}}`,
  };
  const use = (constraint: string): string =>
    `${constraint}(${[...(CONSTRAINTS.get(constraint) ?? '')].map((letter) => argument[letter]()).join(', ')})`;
  return [
    'MINION 3',
    '**VARIABLES**',
    'BOOL b[3]',
    'BOOL holds',
    ...['x', 'y', 'z', 'w'].map((x) => `DISCRETE ${x} {${integer(-3, 1)}..${integer(1, 3)}}`),
    '**TUPLELIST**',
    `tuples 6 ${length} ${times(6, (row) => [row - 2, ...times(length - 1, () => integer(-1, 2))].join(' ')).join('  ')}`,
    '**SHORTTUPLELIST**',
    `short 2 [(0,${integer(0, 1)}), (1,${integer(-1, 1)})] [(${length - 1},${integer(1, 2)})]`,
    '**CONSTRAINTS**',
    ...(seed % 2 === 1 ? [`reify(${use(name)}, holds)`, `eq(holds, ${integer(0, 1)})`] : [use(name)]),
    '**EOF**',
  ].join('\n');
}
