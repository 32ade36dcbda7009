import { describe, expect, test } from 'vitest';
import { hideNativeMiniZinc, instanceOf, sharedRunner } from './support.js';

hideNativeMiniZinc();
const { solve, check } = sharedRunner();
const SOLVERS = ['chuffed', 'gecode', 'ortools', 'builtin'];

async function solveChecked(name: string, model: string) {
  const instance = await instanceOf(model);
  const run = await solve(name, instance);
  expect(run.message).toBeUndefined();
  if (run.solution) expect(await check(instance, run)).toMatchObject({ verdict: 'valid' });
  return run;
}

const RANGE = [-3, -2, -1, 0, 1, 2, 3];
/** Nothing where the result is undefined. */
const OPERATIONS = {
  'x div y': (x, y) => (y === 0 ? undefined : Math.trunc(x / y) + 0),
  'x mod y': (x, y) => (y === 0 ? undefined : (x % y) + 0),
  'pow(x, y)': (x, y) => (x === 0 && y < 0 ? undefined : Math.trunc(x ** y) + 0),
};

describe.each(SOLVERS)('%s', (name) => {
  test.each([
    ['a member of an enum', 'enum Size = {S, M, L, XL}; var Size: size; constraint size < XL; solve maximize size;', 3],
    ['a Boolean', 'var 1..4: x; var 1..4: y; constraint x + y = 7; solve minimize x > y;', 0],
    [
      'what output_only and add_to_output leave out',
      `array[1..2] of var 1..4: x; var 1..4: y :: add_to_output; int: twice :: output_only = 2 * fix(y);
       constraint sum(x) + y = 6; solve maximize x[1]; output [show(twice)];`,
      4,
    ],
  ])('optimises %s', async (_, model, objective) => {
    expect(await solveChecked(name, model)).toMatchObject({ claim: 'optimal', objective });
  });

  test.each(Object.entries(OPERATIONS))(
    'has exactly the solutions of %s over signed variables',
    async (text, value) => {
      const rows = RANGE.flatMap((x) => RANGE.map((y) => [x, y, value(x, y)])).filter(([, , z]) => z !== undefined);
      const operation = `function var int: f(var int: x, var int: y) = ${text};`;
      // There are as many rows as defined pairs, in order, so each pair must be possible.
      const all = await solveChecked(
        name,
        `${operation} set of int: Row = 1..${rows.length}; array[Row] of var -3..3: x; array[Row] of var -3..3: y;
       array[Row] of var -27..27: z; array[Row] of var -24..24: key = [7 * x[k] + y[k] | k in Row];
       constraint forall(k in Row)(z[k] = f(x[k], y[k]) /\\ (k > 1 -> key[k - 1] < key[k]));
       constraint sum(k in Row)(abs(key[k] - ${JSON.stringify(rows.map(([x, y]) => 7 * x + y))}[k])) = 0;`,
      );
      expect(all.solution).toContain(`z = [${rows.map(([, , z]) => z).join(', ')}]`);
      const other = await solveChecked(
        name,
        `${operation} var -3..3: x; var -3..3: y; var -99..99: z; constraint z = f(x, y);
       ${rows.map(([x, y, z]) => `constraint x != ${x} \\/ y != ${y} \\/ z != ${z};`).join('\n')}`,
      );
      expect(other.claim).toBe('unsatisfiable');
    },
  );

  test('takes global constraints under a disjunction and an implication', async () => {
    const globals = [
      'all_different(v)',
      'increasing(v) /\\ v[1] < v[3]',
      'count(v, 1) = 1 /\\ count(v, 2) = 1',
      'table(v, [| 1, 2, 3 | 2, 2, 2 |])',
      'cumulative(v, [1, 1, 1], [1, 1, 1], 1)',
      'global_cardinality(v, [1, 2, 3], [1, 1, 1])',
      'lex_less([1, 2, 1], v)',
      'regular(v, 2, 3, [| 1, 1, 2 | 2, 2, 2 |], 1, {2})',
    ];
    // Each holds for some values that add up to 6, and for none that add up to 3.
    const uses = globals.flatMap((global, index) =>
      [6, 3].map((total, half) => {
        const wanted = `wanted[${2 * index + half + 1}]`;
        const use = index % 2 === half ? `${wanted} -> (${global})` : `(${global}) \\/ not ${wanted}`;
        return `constraint let { array[1..3] of var 1..3: v } in sum(v) = ${total} /\\ (${use});`;
      }),
    );
    const model = `include "globals.mzn"; array[1..${uses.length}] of var bool: wanted; ${uses.join('\n')} solve maximize sum(wanted);`;
    expect(await solveChecked(name, model)).toMatchObject({ claim: 'optimal', objective: globals.length });
  });

  test('refutes counts that no array can reach', async () => {
    const model =
      'include "globals.mzn"; array[1..2] of var 1..3: x; constraint global_cardinality(x, [1, 2], [3, 0], [4, 2]);';
    expect((await solveChecked(name, model)).claim).toBe('unsatisfiable');
  });
});

describe('Chuffed', () => {
  const AUTOMATON = '3, 2, [| 2, 3 | 0, 3 | 2, 1 |], 1, {1, 3}';

  test.each([
    ['a set with holes', 'var 0..6: x; var bool: b; constraint b <-> x in {2, 5}; solve maximize 9 * b - x;', 7],
    ['a word of one symbol', `var 1..2: x; constraint regular([x], ${AUTOMATON}); solve minimize x;`, 2],
    [
      'the cost of a word',
      `array[1..3] of var 1..2: x; var 0..99: cost;
       constraint cost_regular(x, ${AUTOMATON}, [| 1, 2 | 3, 4 | 5, 6 |], cost); solve minimize cost;`,
      // The accepted words are 122, 212 and 222. They cost 1 + 4 + 6, 2 + 5 + 4 and 2 + 6 + 2.
      10,
    ],
    [
      'a weighted sum of Booleans',
      'array[1..3] of var bool: b; constraint bool_lin_le([2, 3, 4], b, 6); solve maximize sum(b);',
      2,
    ],
    ...['indomain_random', 'indomain_middle'].map((choice) => [
      choice,
      `var 1..5: x; solve :: int_search([x], input_order, ${choice}) maximize x;`,
      5,
    ]),
    ['an annotation that it does not know', 'annotation hint(int: n); var 1..5: x; solve :: hint(1) maximize x;', 5],
  ])('takes %s', async (_, model, objective) => {
    const run = await solveChecked('chuffed', `include "globals.mzn"; ${model}`);
    expect(run).toMatchObject({ claim: 'optimal', objective });
  });
});

test('an instance that is unsatisfiable or unbounded is no error', async () => {
  const run = await solve(
    'highs',
    await instanceOf('var int: x; var int: y; constraint x - y >= 2; solve maximize x;'),
  );
  expect(run).toMatchObject({ claim: 'unsatisfiable-or-unbounded', stop: 'exited', message: undefined });
});

describe('what a solver cannot do is named, with its line', () => {
  const FLOATS = 'var 1..3: n;\nvar 0.0..2.0: share;\nsolve maximize n * share;';
  const LARGE = 'var 1..3: n;\nvar int: cost = 2000000000 * n;\nsolve maximize cost;';

  test.each([
    ['chuffed', FLOATS, /model\.mzn:2: chuffed cannot take "var 0.0..2.0: share;": it has no floats$/],
    ['builtin', FLOATS, /model\.mzn:2: builtin cannot take .*: it has no floats$/],
    ['ortools', FLOATS, /model\.mzn:2: ortools cannot take .*: it has no floats$/],
    ['chuffed', LARGE, /model\.mzn:2: chuffed cannot take .*within ±2147483646, and this needs \d{10}$/],
    ['gecode', LARGE, /model\.mzn:2: gecode cannot take .*within ±2147483646/],
    ['builtin', LARGE, /model\.mzn:2: builtin cannot take .*beyond ±2147483646/],
    ['gecode', 'var 1.0..3.0: x;\nconstraint acosh(x) > 1.0;', /model\.mzn:2: .*: it has no constraint float_acosh$/],
    ['chuffed', '\nvar int: x;\nsolve maximize x;', /model\.mzn:2: .*without bounds only within ±500000000/],
  ])('%s on %j', async (name, model, message) => {
    const run = await solve(name, await instanceOf(model));
    expect(run.stop).toBe('error');
    expect(run.message).toMatch(message);
  });

  test('and CP-SAT, whose integers are wider, solves it', async () => {
    expect(await solveChecked('ortools', LARGE)).toMatchObject({ claim: 'optimal', objective: 6_000_000_000 });
  });
});
