import { randomInteger, seededRandom } from '../../src/support/random.js';

/** For each global: a call on the arrays x and y, and the predicate that CP-SAT gets for it, if it gets it whole. */
export const GLOBALS = {
  all_different: [() => 'all_different(x)', 'fzn_all_different_int'],
  alldifferent_except_0: [() => 'alldifferent_except_0(x)'],
  cumulative: [(r) => `cumulative(array1d(x), array1d(y), ${r.list(4, 0, 2)}, max(2, x[min(N)]))`, 'fzn_cumulative'],
  disjunctive: [() => 'disjunctive(array1d(x), array1d(y))', 'fzn_disjunctive'],
  diffn: [(r) => `diffn(array1d(x), array1d(y), ${r.list(4, 1, 3)}, [1 + v mod 2 | v in x])`, 'autoig_diffn'],
  diffn_nonstrict: [
    (r) => `diffn_nonstrict(array1d(x), ${r.list(4, 0, 1)}, array1d(y), ${r.list(4, 1, 2)})`,
    'autoig_diffn',
  ],
  circuit: [() => 'circuit(x)', 'autoig_circuit'],
  subcircuit: [() => 'subcircuit(x)', 'autoig_subcircuit'],
  inverse: [() => 'inverse(x, y)', 'autoig_inverse'],
  table: [
    (r) => `table(array1d(x), array2d(1..30, 1..4, ${r.list(120, 0, 4)})) /\\
      (table([y[1], y[2]], array2d(1..6, 1..2, ${r.list(12, 0, 4)})) \\/ x[1] = 0)`,
    'autoig_table',
  ],
  element: [() => 'element(x[1], y, x[2]) /\\ x[y[3]] > y[2]', 'array_var_int_element'],
  regular: [(r) => `regular(array1d(x), 3, 4, array2d(1..3, 1..4, ${r.list(12, 0, 3)}), 1, {1, 3})`, 'autoig_regular'],
  lex_less: [() => 'lex_less(x, y)'],
  global_cardinality: [() => 'global_cardinality(x, [1, 2, 3, 4], array1d(y))'],
};

/**
 * A small optimisation model with some globals, each on variables of its own. `holes` is the number of values taken
 * from the domains of each; at about 16, many models have no solution.
 */
export function globalModel(names, holes, seed) {
  const random = seededRandom(seed, ...names);
  const integer = (min, max) => randomInteger(random, min, max);
  const list = (length, min, max) => `[${Array.from({ length }, () => integer(min, max))}]`;
  const first = integer(0, 1);
  const variable = (array) => `${array}[${integer(first, first + 3)}]`;
  const parts = names.map((name, i) =>
    [
      `include "${name}.mzn";`,
      'array[N] of var 0..4: x;',
      'array[N] of var 0..4: y;',
      `constraint ${GLOBALS[name][0]({ list })};`,
      ...Array.from({ length: holes }, (_, k) => `constraint ${variable('xy'[k % 2])} != ${integer(0, 4)};`),
      `constraint sum(y) >= ${integer(0, 4)} \\/ x[1] + x[2] = ${integer(0, 8)};`,
      `var int: score = sum(i in 1..8)(${list(8, -4, 5)}[i] * (array1d(x) ++ array1d(y))[i]);`,
    ]
      .join('\n')
      .replaceAll(/\b(x|y|score)\b/g, `$1${i}`),
  );
  const scores = names.map((_, i) => `score${i}`);
  const [sense, order] = random() < 0.5 ? ['minimize', 'indomain_min'] : ['maximize', 'indomain_max'];
  const search = names.map(
    (_, i) => `int_search([score${i}] ++ array1d(x${i}) ++ array1d(y${i}), input_order, ${order})`,
  );
  const goal = `solve :: seq_search([${search}]) ${sense} sum([${scores}]);`;
  return { sense, text: [`set of int: N = ${first}..${first + 3};`, ...parts, goal].join('\n') };
}
