import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openGenerator } from '../../src/generation/index.js';
import { loadProblem, validateInstance } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { fileWith, first, generateAll, LIMITS, open } from './support.js';

const openModel = (text, options = {}) => open(text, options, 'generator.mzn');

describe('a generator in MiniZinc', () => {
  test('has its unassigned parameters tuned, wherever their domains come from', async () => {
    const directory = scratch({
      'limits.mzn': 'int: most; most = double(20); function int: double(int: x) = 2 * x;\nset of int: Size = 2..most;',
      'g.mzn': `include "limits.mzn"; % int: decoy;
        enum Shape = {round, square};
        1..9: n; Size: size; {1, 4, 9}: side; par bool: tight; Shape: shape; 0.0..0.5: density; 1..n: k; int: free;
        int: known = n + 1; array[1..n] of var Size: x;`,
    });
    const parameters = { k: { range: [1, 9] }, free: 3 };
    const generator = await openGenerator({
      path: join(directory, 'g.mzn'),
      format: 'dzn',
      limits: LIMITS,
      parameters,
    });
    onTestFinished(() => generator.close());
    expect(generator.includes).toEqual([join(directory, 'limits.mzn')]);
    expect(generator.space.parameters).toEqual([
      { kind: 'integer', name: 'n', min: 1, max: 9 },
      { kind: 'integer', name: 'size', min: 2, max: 40 },
      { kind: 'ordinal', name: 'side', values: [1, 4, 9] },
      { kind: 'categorical', name: 'tight', values: [false, true] },
      { kind: 'categorical', name: 'shape', values: ['round', 'square'] },
      { kind: 'real', name: 'density', min: 0, max: 0.5 },
      { kind: 'integer', name: 'k', min: 1, max: 9, allowed: [-Infinity, Infinity] },
      { kind: 'integer', name: 'free', min: 3, max: 3, allowed: [-Infinity, Infinity] },
    ]);
    const configuration = { n: 2, size: 2, side: 4, tight: true, shape: 'round', density: 0.25, k: 1, free: 3 };
    expect((await first(generator, configuration)).text).toMatch(/^x = \[\d+, \d+\];\n$/);
  });

  test('gives every solution once, with global constraints and Aux variables', async () => {
    const path = fileWith(
      'g.mzn',
      `include "all_different.mzn"; 1..5: n; array[0..n - 1] of var 1..n: order; var bool: AuxCoin;
       constraint all_different(order) /\\ order[0] != 1; solve satisfy;`,
    );
    const results = await generateAll(path, { set: { n: '3' } });
    expect(results.map(({ text, status }) => text ?? status).sort()).toEqual([
      'generator-exhausted',
      ...['2, 1, 3', '2, 3, 1', '3, 1, 2', '3, 2, 1'].map((order) => `order = array1d(0..2, [${order}]);\n`),
    ]);
  });

  test('supplies fixed and defined variables, parameters, sets, enums and empty arrays', async () => {
    const problem = await loadProblem(
      fileWith(
        'problem.mzn',
        `enum Colour; int: n; float: rate; int: seven; int: total; array[1..n] of int: squares; array[1..n] of int: x;
         array[Colour, 0..1] of bool: open; array[1..2] of set of Colour: used; Colour: best; array[1..n, 1..0] of int: none;
         constraint assert(total = sum(x) /\\ seven = 7 /\\ squares = [1, 4, 9] /\\ rate = 0.25, "numbers");
         constraint assert(best in used[1] /\\ card(used[1]) = 2 /\\ open[best, 0] /\\ not open[best, 1], "enums");`,
      ),
    );
    const path = fileWith(
      'g.mzn',
      `enum Colour = {red, green, blue}; 1..9: n; 0.0..1.0: rate; array[1..n] of int: squares = [i * i | i in 1..n];
       var 7..7: seven; array[1..n] of var 0..9: x; var int: total = sum(x); array[Colour, 0..1] of var bool: open;
       array[1..2] of var set of Colour: used; var Colour: best; array[1..n, 1..0] of var 1..2: none;
       constraint best in used[1] /\\ card(used[1]) = 2 /\\ open[best, 0] /\\ not open[best, 1];`,
    );
    const results = await generateAll(path, { problem, set: { n: '3', rate: '0.25' }, count: 2 });
    expect(results).toHaveLength(2);
    for (const { text } of results) expect(await validateInstance(problem, fileWith('i.dzn', text))).toBeUndefined();
  });

  test('is unsatisfiable where an assertion, a domain or a constraint fails, and too large beyond memory', async () => {
    const generator = await openModel(
      `1..100000: n; 1..n: k;\nconstraint assert(n != 4, "not four");
       array[1..n, 1..n div 5] of var 0..1: cells; var 1..3: x; constraint x > k;`,
      { parameters: { k: { range: [1, 9] } } },
    );
    expect(await first(generator, { n: 4, k: 1 })).toMatchObject({
      status: 'generator-unsat',
      reason: expect.stringMatching(/mzn:2.*not four/),
    });
    expect((await first(generator, { n: 1, k: 2 })).status).toBe('generator-unsat');
    expect((await first(generator, { n: 3, k: 3 })).status).toBe('generator-unsat');
    expect((await first(generator, { n: 100000, k: 1 })).status).toBe('generator-too-large');
    expect((await first(generator, { n: 3, k: 2 })).text).toContain('x = 3;');
  });

  test.each([
    ['1..3: n;\nvar 1..m: x;', /generator.mzn:2.*`m'/],
    ['\nint: n; var 1..n: x;', /generator.mzn:2: "n" is not bounded/],
    ['array[1..2] of int: a; var 1..2: x;', /"a" is array\[1..2\] of int, which cannot be tuned/],
    ['var 0.0..1.0: x;', /"x" is var 0.0..1.0, which cannot be written/],
  ])('is refused up front: %j', async (text, message) => {
    await expect(openModel(text)).rejects.toThrow(message);
  });
});
