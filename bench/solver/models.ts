import { randomInteger, seededRandom } from '../../src/support/random.js';

const upTo = (count: number): number[] => [...Array(count).keys()];

function minionFile(variables: readonly string[], search: readonly string[], constraints: readonly string[]): string {
  const sections = ['**VARIABLES**', ...variables, '**SEARCH**', ...search, '**CONSTRAINTS**', ...constraints];
  return ['MINION 3', ...sections, '**EOF**', ''].join('\n');
}

const sumIs = (list: string, total: string | number): string[] => [
  `sumleq(${list}, ${total})`,
  `sumgeq(${list}, ${total})`,
];

/** The shortest ruler whose marks all lie different distances apart. */
export function golombRuler(marks: number): string {
  const pairs = upTo(marks).flatMap((j) => upTo(j).map((i) => [i, j]));
  return minionFile(
    [`DISCRETE mark[${marks}] {0..${marks ** 2}}`, `DISCRETE gap[${pairs.length}] {1..${marks ** 2}}`],
    ['VARORDER [mark]', `MINIMISING mark[${marks - 1}]`],
    [
      'eq(mark[0], 0)',
      ...pairs.flatMap(([i, j], k) => sumIs(`[mark[${i}], gap[${k}]]`, `mark[${j}]`)),
      'alldiff(gap)',
      `ineq(gap[0], gap[${pairs.length - 1}], -1)`,
    ],
  );
}

/** Packs weighted, coloured orders on slabs of a few sizes, two colours to a slab, with the least steel. */
export function steelMill(orders: number, slabs: number, seed: number): string {
  const random = seededRandom(seed, 'steel mill');
  const sizes = [0, 17, 26, 44];
  const colours = Math.ceil(orders / 2);
  const weights = upTo(orders)
    .map(() => randomInteger(random, 3, 19))
    .sort((a, b) => b - a);
  const colourOf = weights.map(() => randomInteger(random, 0, colours - 1));
  return minionFile(
    [
      `BOOL on[${orders},${slabs}]`,
      `BOOL uses[${colours},${slabs}]`,
      `SPARSEBOUND size[${slabs}] {${sizes}}`,
      `BOUND total {${weights.reduce((a, b) => a + b)}..${slabs * Math.max(...sizes)}}`,
    ],
    ['VARORDER [size, total, on]', 'MINIMISING total'],
    [
      ...sumIs('size', 'total'),
      ...upTo(orders).flatMap((order) => sumIs(`on[${order},_]`, 1)),
      ...upTo(slabs).flatMap((slab) => [
        `weightedsumleq([${weights}], on[_,${slab}], size[${slab}])`,
        `sumleq(uses[_,${slab}], 2)`,
        ...upTo(orders).map((order) => `ineq(on[${order},${slab}], uses[${colourOf[order]},${slab}], 0)`),
        ...(slab > 0 ? [`ineq(size[${slab}], size[${slab - 1}], 0)`] : []),
      ]),
    ],
  );
}
