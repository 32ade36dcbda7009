import { randomInteger, seededRandom } from '../../../src/support/random.js';

const dot = (weights, xs) => xs.reduce((sum, x, i) => sum + weights[i] * x, 0);
const same = (a, b) => String(a) === String(b);
const sorted = (values) => [...new Set(values)].sort((a, b) => a - b);
const distinct = (xs) => new Set(xs).size === xs.length;
const pairs = (xs) => xs.flatMap((_, j) => xs.slice(0, j).map((_, i) => [i, j]));
const power = (x, y, z) => (y >= 0 ? z === x ** y : x !== 0 && z === Math.trunc(1 / x ** -y));

function compareLists(a, b) {
  const at = a.findIndex((value, i) => i < b.length && value !== b[i]);
  return at < 0 ? a.length - b.length : a[at] - b[at];
}

const apart = (starts, sizes, i, j) => starts[i] + sizes[i] <= starts[j] || starts[j] + sizes[j] <= starts[i];

function tour(successors, first, skipping) {
  const next = successors.map((node) => node - first);
  if (!distinct(next) || next.some((node) => node < 0 || node >= next.length)) return false;
  const visited = next.filter((node, i) => node !== i);
  if (!skipping && visited.length < next.length) return false;
  let length = visited.length === 0 ? 0 : 1;
  for (let node = next[visited[0]]; length > 0 && node !== visited[0]; node = next[node]) length++;
  return length === visited.length;
}

/**
 * Each predicate's argument types and its meaning, from the FlatZinc specification. i, n, b, s: an integer, natural,
 * Boolean or set variable; c, k, t: a constant integer, Boolean or set. A capital is an array of them; all have one
 * length, except X. R: the rows of a table.
 */
export const CONDITIONS = {
  int_eq: ['ii', (a, b) => a === b],
  int_ne: ['ii', (a, b) => a !== b],
  int_le: ['ii', (a, b) => a <= b],
  int_lt: ['ii', (a, b) => a < b],
  int_ge: ['ii', (a, b) => a >= b],
  int_gt: ['ii', (a, b) => a > b],
  int_lin_eq: ['CIc', (w, x, c) => dot(w, x) === c],
  int_lin_ne: ['CIc', (w, x, c) => dot(w, x) !== c],
  int_lin_le: ['CIc', (w, x, c) => dot(w, x) <= c],
  int_lin_lt: ['CIc', (w, x, c) => dot(w, x) < c],
  bool_eq: ['bb', (a, b) => a === b],
  bool_ne: ['bb', (a, b) => a !== b],
  bool_le: ['bb', (a, b) => a <= b],
  bool_lt: ['bb', (a, b) => a < b],
  bool_xor: ['bb', (a, b) => a !== b],
  bool_clause: ['BB', (yes, no) => yes.includes(true) || no.includes(false)],
  array_bool_xor: ['B', (xs) => xs.filter(Boolean).length % 2 === 1],
  set_in: ['is', (x, set) => set.includes(x)],
  set_eq: ['ss', same],
  set_ne: ['ss', (a, b) => !same(a, b)],
  set_subset: ['ss', (a, b) => a.every((x) => b.includes(x))],
  set_superset: ['ss', (a, b) => b.every((x) => a.includes(x))],
  set_le: ['ss', (a, b) => compareLists(a, b) <= 0],
  set_lt: ['ss', (a, b) => compareLists(a, b) < 0],
  autoig_table: [
    'IR',
    (xs, cells) => cells.some((_, at) => at % xs.length === 0 && same(cells.slice(at, at + xs.length), xs)),
  ],
};

const controlled = (suffix, relate) =>
  Object.entries(CONDITIONS).map(([name, [types, holds]]) => [
    name + suffix,
    [`${types}b`, (...args) => relate(args.at(-1), holds(...args.slice(0, -1)))],
  ]);

export const STANDARD = [
  ...Object.entries(CONDITIONS),
  ...controlled('_reif', (flag, holds) => flag === holds),
  ...controlled('_imp', (flag, holds) => !flag || holds),
  ['bool_xor', ['bbb', (a, b, r) => r === (a !== b)]],
  ...Object.entries({
    int_plus: ['iii', (a, b, c) => a + b === c],
    int_times: ['iii', (a, b, c) => a * b === c],
    int_div: ['iii', (a, b, c) => b !== 0 && Math.trunc(a / b) === c],
    int_mod: ['iii', (a, b, c) => b !== 0 && a % b === c],
    int_pow: ['iii', power],
    int_pow_fixed: ['ici', power],
    int_abs: ['ii', (a, b) => Math.abs(a) === b],
    int_min: ['iii', (a, b, c) => Math.min(a, b) === c],
    int_max: ['iii', (a, b, c) => Math.max(a, b) === c],
    array_int_minimum: ['iI', (m, xs) => Math.min(...xs) === m],
    array_int_maximum: ['iI', (m, xs) => Math.max(...xs) === m],
    array_int_element: ['nCi', (i, xs, x) => xs[i - 1] === x],
    array_bool_element: ['nKb', (i, xs, x) => xs[i - 1] === x],
    array_var_int_element: ['nIi', (i, xs, x) => xs[i - 1] === x],
    array_var_bool_element: ['nBb', (i, xs, x) => xs[i - 1] === x],
    array_set_element: ['nTs', (i, xs, x) => same(xs[i - 1], x)],
    array_var_set_element: ['nSs', (i, xs, x) => same(xs[i - 1], x)],
    bool2int: ['bi', (b, i) => Number(b) === i],
    bool_not: ['bb', (a, b) => a !== b],
    bool_and: ['bbb', (a, b, r) => r === (a && b)],
    bool_or: ['bbb', (a, b, r) => r === (a || b)],
    bool_and_imp: ['bbb', (a, b, r) => !r || (a && b)],
    bool_lin_eq: ['CBi', (w, x, c) => dot(w, x) === c],
    bool_lin_le: ['CBc', (w, x, c) => dot(w, x) <= c],
    array_bool_and: ['Bb', (xs, r) => r === !xs.includes(false)],
    array_bool_or: ['Bb', (xs, r) => r === xs.includes(true)],
    set_card: ['sn', (set, n) => set.length === n],
    set_union: ['sss', (a, b, r) => same(sorted([...a, ...b]), r)],
    set_intersect: [
      'sss',
      (a, b, r) =>
        same(
          a.filter((x) => b.includes(x)),
          r,
        ),
    ],
    set_diff: [
      'sss',
      (a, b, r) =>
        same(
          a.filter((x) => !b.includes(x)),
          r,
        ),
    ],
    set_symdiff: ['sss', (a, b, r) => same(sorted([...a, ...b].filter((x) => a.includes(x) !== b.includes(x))), r)],
    fzn_all_different_int: ['I', distinct],
    fzn_cumulative: [
      'INNn',
      (s, d, r, capacity) =>
        s.every(
          (t) =>
            dot(
              r,
              s.map((start, i) => start <= t && t < start + d[i]),
            ) <= capacity,
        ),
    ],
    autoig_circuit: ['Po', (xs, first) => tour(xs, first, false)],
    autoig_subcircuit: ['Po', (xs, first) => tour(xs, first, true)],
  }),
];

export const BUILTIN_ONLY = Object.entries({
  autoig_all_different_except: ['Ic', (xs, except) => distinct(xs.filter((x) => x !== except))],
  autoig_count: ['Icn', (xs, value, n) => xs.filter((x) => x === value).length === n],
  fzn_lex_less_int: ['IX', (a, b) => compareLists(a, b) < 0],
  fzn_lex_lesseq_int: ['IX', (a, b) => compareLists(a, b) <= 0],
  fzn_lex_less_bool: ['BB', (a, b) => compareLists(a, b) < 0],
  fzn_lex_lesseq_bool: ['BB', (a, b) => compareLists(a, b) <= 0],
});

export const ORTOOLS_ONLY = Object.entries({
  fzn_disjunctive_strict: ['IN', (s, d) => pairs(s).every(([i, j]) => apart(s, d, i, j))],
  fzn_disjunctive: ['IN', (s, d) => pairs(s).every(([i, j]) => d[i] * d[j] === 0 || apart(s, d, i, j))],
  autoig_diffn: [
    'NNNNk',
    (x, y, w, h, strict) =>
      pairs(x).every(
        ([i, j]) => (!strict && w[i] * h[i] * w[j] * h[j] === 0) || apart(x, w, i, j) || apart(y, h, i, j),
      ),
  ],
  autoig_inverse: ['PPoo', (f, g, firstF, firstG) => f.every((image, i) => g[image - firstG] === i + firstF)],
});

const MAX_ASSIGNMENTS = 400;
const spell = (value) => (Array.isArray(value) ? `{${value}}` : String(value));
const subsets = (values) =>
  Array.from({ length: 2 ** values.length }, (_, mask) => values.filter((_, i) => mask & (1 << i)));

/** A random call, with constants and repeated variables, and all its solutions by brute force. */
export function randomCall(name, [types, holds], seed) {
  const random = seededRandom(seed, name);
  const integer = (min, max) => randomInteger(random, min, max);
  const pick = (items) => items[integer(0, items.length - 1)];
  const some = (min, max, count) => sorted(Array.from({ length: count }, () => integer(min, max)));
  const length = integer(/[RP]/.test(types) ? 1 : 0, types.includes('P') ? 4 : 3);
  const variables = [];
  const constant = (value) => ({ text: spell(value), value: () => value });
  const array = (items) => ({
    text: `[${items.map((item) => item.text)}]`,
    value: (values) => items.map((item) => item.value(values)),
  });
  const variable = (letter, type, choices) => {
    const earlier = variables.filter((other) => other.letter === letter);
    if (earlier.length > 0 && random() < 0.1) return pick(earlier);
    const assignments = variables.reduce((count, other) => count * other.choices.length, choices.length);
    if (random() < 0.1 || assignments > MAX_ASSIGNMENTS) return constant(pick(choices));
    const index = variables.length;
    variables.push({ letter, type, choices, text: `x${index}`, value: (values) => values[index] });
    return variables[index];
  };
  const among = (letter, values) => variable(letter, spell(values), values);
  const makers = {
    i: () => among('i', some(-3, 4, 6)),
    n: () => among('n', some(0, 3, 4)),
    p: () => among('p', some(0, length, 8)),
    b: () => variable('b', 'bool', [false, true]),
    s: (members = some(-1, 2, 4)) => variable('s', `set of ${spell(members)}`, subsets(members)),
    c: () => constant(integer(-2, 3)),
    o: () => constant(integer(0, 1)),
    k: () => constant(random() < 0.5),
    t: () => constant(some(-1, 2, integer(0, 2))),
    X: () => array(Array.from({ length: integer(0, 3) }, makers.i)),
    R: () => array(Array.from({ length: length * integer(0, 12) }, makers.c)),
  };
  const args = [...types].map(
    (letter) => makers[letter]?.() ?? array(Array.from({ length }, () => makers[letter.toLowerCase()]())),
  );
  const solutions = variables
    .reduce((partial, { choices }) => partial.flatMap((values) => choices.map((choice) => [...values, choice])), [[]])
    .filter((values) => holds(...args.map((arg) => arg.value(values))));
  const text = [
    ...variables.map(({ type, text }) => `var ${type}: ${text} :: output_var;`),
    `constraint ${name}(${args.map((arg) => arg.text)});`,
    'solve satisfy;',
  ].join('\n');
  return { text, solutions: solutions.map((values) => JSON.stringify(values)).sort() };
}
