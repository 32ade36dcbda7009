import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { loadProblem, validateInstance } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { GOLOMB, hideNativeMiniZinc, instanceOf, KNAPSACK, sharedRunner } from './support.js';

hideNativeMiniZinc();
const { solve, check } = sharedRunner();

describe('solving', () => {
  test.each(['chuffed', 'gecode', 'highs', 'cbc', 'builtin', 'ortools'])(
    '%s proves an optimum that passes the check',
    async (name) => {
      const instance = await instanceOf(KNAPSACK, 'capacity = 11;');
      const run = await solve(name, instance);
      expect(run).toMatchObject({ claim: 'optimal', stop: 'exited', objective: 17 });
      expect(run.solution).toContain('taken = {book, axe};');
      expect(run.flatteningSeconds).toBeLessThanOrEqual(run.trace[0].seconds);
      expect(run.trace.at(-1).seconds).toBeLessThanOrEqual(run.seconds);
      expect(run.features.constraints).toBeGreaterThan(0);
      expect(await check(instance, run)).toMatchObject({ verdict: 'valid' });
    },
  );

  test.each(['chuffed', 'builtin'])('%s tells satisfiable from unsatisfiable', async (name) => {
    const model = `int: n; array[1..4] of var 1..n: x; constraint forall(i, j in 1..4 where i < j)(x[i] != x[j]);`;
    const instance = await instanceOf(model, 'n = 4;');
    expect(await solve(name, instance)).toMatchObject({ claim: 'satisfiable', stop: 'exited', objective: undefined });
    for (const n of [3, 1]) {
      const instancePath = join(scratch({ 'n.json': `{"n": ${n}}` }), 'n.json');
      expect(await solve(name, { ...instance, instancePath })).toMatchObject({
        claim: 'unsatisfiable',
        stop: 'exited',
      });
    }
  });

  test.each(['chuffed', 'builtin'])('%s solves an Essence problem', async (name) => {
    const essence = 'given n : int\nfind s : set (size 2) of int(1..n)\nmaximising sum i in s . i\n';
    const instance = await instanceOf(essence, 'letting n be 6', 'problem.essence', 'six.param');
    const run = await solve(name, instance);
    expect(run).toMatchObject({ claim: 'optimal', objective: 11 });
    expect((await check(instance, run)).verdict).toBe('valid');
    expect((await check(instance, { ...run, objective: 12 })).verdict).toBe('invalid');
  });

  test('a search that is cut off keeps its best solution, and the next run repeats an earlier one exactly', async () => {
    const small = await instanceOf(GOLOMB, 'n = 6;');
    const large = { ...small, instancePath: join(scratch({ 'd.dzn': 'n = 14;' }), 'd.dzn') };
    const before = await solve('chuffed', small);
    const run = await solve('chuffed', large, { seconds: 3 });
    expect(run).toMatchObject({ claim: 'satisfiable', stop: 'time-limit', seconds: 3 });
    expect((await check(large, run)).verdict).toBe('valid');
    const after = await solve('chuffed', small);
    expect(after.objective).toBe(17);
    expect(after.trace.map(({ objective }) => objective)).toEqual(before.trace.map(({ objective }) => objective));

    const stopped = await solve('chuffed', large, { stopAtObjective: run.trace[0].objective });
    expect(stopped).toMatchObject({ claim: 'satisfiable', stop: 'stopped', seconds: stopped.trace[0].seconds });
  });

  test('flattening that would never end stops at the time limit', async () => {
    const model =
      'int: n; var 0..1: x; constraint forall(i in 1..n)(forall(j in 1..n)(forall(k in 1..n)(i + j > -k)));';
    const instance = await instanceOf(model, 'n = 2;');
    await solve('chuffed', instance);
    const instancePath = join(scratch({ 'd.dzn': 'n = 5000;' }), 'd.dzn');
    const run = await solve('chuffed', { ...instance, instancePath }, { seconds: 0.3 });
    expect(run).toMatchObject({ claim: 'unknown', stop: 'time-limit', flatteningSeconds: undefined });
  });

  test('a model too large for memory costs one run', async () => {
    const instance = await instanceOf('int: n; array[1..n] of var 0..1: x;', 'n = 900000000;');
    expect((await solve('chuffed', instance)).stop).toBe('memory-limit');
    const instancePath = join(scratch({ 'd.dzn': 'n = 3;' }), 'd.dzn');
    expect((await solve('chuffed', { ...instance, instancePath })).claim).toBe('satisfiable');
  });

  test("a crash, a bad flag and refused data are errors in the solver's own words", async () => {
    const model = `int: n; var 1..50000: x;\nconstraint assert(n > 0, "n is low", true);
      solve :: int_search([x], input_order, indomain_median) satisfy;`;
    const instance = await instanceOf(model, 'n = 1;');
    const failure = (text: string) => ({ stop: 'error', message: expect.stringContaining(text) });
    const crashed = await solve({ name: 'chuffed', freeSearch: false }, instance);
    expect(crashed).toMatchObject(failure('chuffed crashed: it gave up on an internal error'));
    expect(crashed.message).toContain('Median value selection');
    expect(await solve({ name: 'chuffed', flags: ['--nonsense'] }, instance)).toMatchObject(failure('--nonsense'));
    const instancePath = join(scratch({ 'd.dzn': 'n = 0;' }), 'd.dzn');
    const refused = await solve('chuffed', { ...instance, instancePath });
    expect(refused).toMatchObject(failure(`${instance.problem.path}:2:`));
    expect(refused.message).toContain('n is low');
  });

  test('the model that workers warm up on keeps a solver searching', async () => {
    const [model, instancePath] = ['warm-up.mzn', 'warm-up.dzn'].map((name) => packagePath('mznlib/embedded', name));
    const instance = { problem: await loadProblem(model), instancePath };
    expect(await validateInstance(instance.problem, instancePath)).toBeUndefined();
    expect((await solve('chuffed', instance, { seconds: 1 })).stop).toBe('time-limit');
  });

  test('an abort rejects, and the runner carries on', async () => {
    const instance = await instanceOf(GOLOMB, 'n = 14;');
    await expect(solve('chuffed', instance, { signal: AbortSignal.timeout(300) })).rejects.toThrow(/timeout/);
    expect((await solve('chuffed', await instanceOf('var 1..2: x;'))).claim).toBe('satisfiable');
  });
});

describe('faults of the embedded solvers that their libraries work round', () => {
  test('Gecode keeps an integer within a set', async () => {
    const model = 'var 1..9: x; var 1..9: y; constraint set_in(x + y, {4, 7}); solve maximize x;';
    expect(await solve('gecode', await instanceOf(model))).toMatchObject({ claim: 'optimal', objective: 6 });
    const circuit = `include "subcircuit.mzn"; array[1..4] of var 1..4: next;
      constraint subcircuit(next) /\\ next[2] = 1; solve maximize sum(i in 1..4)(next[i] != i);`;
    const run = await solve('gecode', await instanceOf(circuit));
    expect(run).toMatchObject({ claim: 'optimal', objective: 4 });
    expect(run.features['constraints.gecode_int_in']).toBe(1);
  });

  test('Gecode orders sets as the compiler does', async () => {
    const model = `array[int] of set of int: all = [{}, {1}, {2}, {3}, {1, 2}, {1, 3}, {2, 3}, 1..3];
      array[1..8] of var set of 1..3: s;
      constraint forall(i in 1..7)(s[i] < s[i + 1]);
      constraint forall(i in 1..8)(sum(e in s[sum(other in all)(other <= all[i])])(pow(2, e)) = sum(e in all[i])(pow(2, e)));`;
    expect((await solve('gecode', await instanceOf(model))).claim).toBe('satisfiable');
  });

  test.each([
    ['the lightest is not the last', ['2..2', '2..2', '2..2'], ['8..8', '1..1', '3..3'], 5],
    ['one may use nothing', ['2..2', '2..2', '0..0'], ['0..1', '2..3', '0..0'], 2],
    ['a heavy one may have no duration', ['2..2', '2..2', '0..1'], ['5..5', '5..5', '6..9'], 4],
  ])('Gecode lets tasks overlap when %s', async (_, durations, needs, objective) => {
    const within = (name, ranges) => ranges.map((range, at) => `constraint ${name}[${at + 1}] in ${range};`).join('');
    const model = `include "cumulative.mzn"; array[1..3] of var 0..9: s; array[1..3] of var 0..9: d;
      array[1..3] of var 0..9: r; ${within('d', durations)} ${within('r', needs)} constraint s[3] = 1;
      constraint cumulative(s, d, r, 8); solve minimize max(t in 1..3)(s[t] + d[t]);`;
    expect(await solve('gecode', await instanceOf(model))).toMatchObject({ claim: 'optimal', objective });
  });

  test('Chuffed is heard when it refutes an instance while posting it', async () => {
    const model = `include "inverse.mzn"; array[1..3] of var 1..3: x; array[1..3] of var 1..3: y;
      constraint inverse(x, y) /\\ x[1] = 2 /\\ y[2] = 3;`;
    const run = await solve('chuffed', await instanceOf(model));
    expect(run.output).toContain('Top level failure');
    expect(run).toMatchObject({ claim: 'unsatisfiable', stop: 'exited' });
  });

  test('Chuffed schedules tasks that are numbered from 0', async () => {
    const model = `include "disjunctive.mzn"; array[0..2] of var 0..3: start; array[0..2] of var 0..3: duration;
      constraint disjunctive(start, duration); solve maximize sum(duration);`;
    expect(await solve('chuffed', await instanceOf(model))).toMatchObject({ claim: 'optimal', objective: 6 });
  });

  test.each([
    ['[| 2, 5, 3 | 0, 7, 7 |]', 14],
    ['[| 0, 0, 0 | 0, 2, 1 |]', 3],
  ])('Chuffed schedules the open shop %s, which has tasks of no duration', async (durations, objective) => {
    const model = `include "disjunctive_strict.mzn"; array[1..2, 1..3] of int: d = ${durations};
      array[1..2, 1..3] of var 0..sum(d): s;
      constraint forall(j in 1..2)(disjunctive_strict(s[j, ..], d[j, ..]));
      constraint forall(m in 1..3)(disjunctive_strict(s[.., m], d[.., m]));
      solve minimize max(j in 1..2, m in 1..3)(s[j, m] + d[j, m]);`;
    expect(await solve('chuffed', await instanceOf(model))).toMatchObject({ claim: 'optimal', objective });
  });

  test('Chuffed follows a bool_search that holds a constant, and passes over a hint that it cannot take', async () => {
    const model = `array[1..3] of var bool: b; constraint b[1] /\\ (b[2] xor b[3]);
      solve :: bool_search([b[1], b[3], b[2]], input_order, indomain_max) :: restart_geometric(1.5, 100) satisfy;`;
    const run = await solve({ name: 'chuffed', freeSearch: false }, await instanceOf(model));
    expect(run.solution).toBe('b = [true, false, true];\n');
  });
});

describe('checking', () => {
  const SCHEDULE = `include "cumulative.mzn";
    array[1..3] of var 0..9: start;
    constraint cumulative(start, [2, 2, 3], [1, 1, 2], 2);
    constraint symmetry_breaking_constraint(start[1] <= start[2]);
    constraint redundant_constraint(start[3] != 7);
    solve minimize max(start);`;

  test('feasibility and objective are judged, with symmetry breaking and redundant constraints off', async () => {
    const instance = await instanceOf(SCHEDULE);
    const judge = (start: string, objective: number) => check(instance, { solution: `start = ${start};`, objective });
    expect(await judge('[1, 0, 7]', 7)).toMatchObject({ verdict: 'valid' });
    expect(await judge('[0, 1, 2]', 2)).toMatchObject({
      verdict: 'invalid',
      reason: expect.stringMatching(/constraint/),
    });
    expect(await judge('[0, 0, 10]', 10)).toMatchObject({ verdict: 'invalid' });
    expect(await judge('[0, 0, 3]', 2)).toMatchObject({
      verdict: 'invalid',
      reason: expect.stringMatching(/3, not 2/),
    });
    expect(await judge('[0, 0', 2)).toMatchObject({ verdict: 'unchecked', reason: expect.stringMatching(/syntax/) });
  });

  test('variables that a solution leaves out are searched for', async () => {
    const instance = await instanceOf(SCHEDULE.replace('start;', 'start; var 0..9: end = max(start);'));
    expect((await check(instance, { solution: 'end = 2;', objective: 2 })).verdict).toBe('valid');
    expect((await check(instance, { solution: 'end = 1;', objective: 1 })).verdict).toBe('invalid');
  });

  test('a bound that the model computes from the domain of a variable does not shrink to its value', async () => {
    const instance = await instanceOf('var 1..9: x; var 0..ub(x): y; constraint y > x; solve maximize y;');
    const defined = await instanceOf('var 1..9: x; var 0..ub(x): rest = 9 - x; solve maximize rest;');
    expect((await check(defined, { solution: 'x = 2;', objective: 7 })).verdict).toBe('valid');
    expect((await check(instance, { solution: 'x = 2; y = 9;', objective: 9 })).verdict).toBe('valid');
    expect((await check(instance, { solution: 'x = 2; y = 10;', objective: 10 })).verdict).toBe('invalid');
    expect((await check(instance, { solution: 'x = 2; y = 2;', objective: 2 })).verdict).toBe('invalid');
  });

  test('rounding in real numbers is never called a wrong answer', async () => {
    const instance = await instanceOf('var 0.0..1.0: x; constraint 3 * x >= 1; solve minimize x;');
    expect((await check(instance, { solution: 'x = 0.5;', objective: 0.5 })).verdict).toBe('valid');
    expect((await check(instance, { solution: 'x = 0.33333;', objective: 0.33333 })).verdict).toBe('unchecked');
  });
});

describe('reading models', () => {
  test('includes, odd encodings and accented paths change nothing', async () => {
    const elsewhere = scratch({ 'far.mzn': iconv.encode('% déjà\r\nint: offset = 2;', 'windows-1252') });
    const directory = scratch({
      'mes modèles/main é.mzn': iconv.encode(
        `% include "absent.mzn";\r\ninclude "../partagé/base.mzn";\r\ninclude ${JSON.stringify(join(elsewhere, 'far.mzn'))};
        solve maximize x + offset;`,
        'utf-16le',
        { addBOM: true },
      ),
      'partagé/base.mzn': '\uFEFFinclude "sub/n.mzn";\r\n\tvar 1..n: x;',
      'partagé/sub/n.mzn': 'include "globals.mzn";\nint: n;',
      'mes données.dzn': iconv.encode('% é\r\nn = 5;', 'utf-16be', { addBOM: true }),
    });
    const problem = await loadProblem(join(directory, 'mes modèles/main é.mzn'));
    const included = [
      join(directory, 'partagé/base.mzn'),
      join(directory, 'partagé/sub/n.mzn'),
      join(elsewhere, 'far.mzn'),
    ];
    expect(problem).toMatchObject({ sense: 'maximize', includes: included });
    expect(problem.parameters).toMatchObject([{ name: 'n', place: { file: included[1], line: 2 } }]);
    const instance = { problem, instancePath: join(directory, 'mes données.dzn') };
    for (const name of ['chuffed', 'builtin']) {
      const run = await solve(name, instance);
      expect(run.objective).toBe(7);
      expect((await check(instance, run)).verdict).toBe('valid');
    }
  });

  test('parameters come with their types, enums told from integers', async () => {
    const { problem } = await instanceOf(`enum E; E: first; int: n; set of int: S = 1..n;
      array[E, {i | i in 1..n where i != 2}] of set of E: groups; array[E] of 0..max([n, 3]): count; opt float: f;`);
    expect(problem.parameters.map(({ place, ...parameter }) => parameter)).toEqual([
      { name: 'E', type: 'enum', dimensions: 0, set: true, definesEnum: true },
      { name: 'first', type: 'enum', dimensions: 0, set: false },
      { name: 'n', type: 'int', dimensions: 0, set: false },
      { name: 'groups', type: 'enum', dimensions: 2, set: true },
      { name: 'count', type: 'int', dimensions: 1, set: false },
      { name: 'f', type: 'float', dimensions: 0, set: false, optional: true },
    ]);
  });

  test.each([
    ['int: n;\nvar 1..n x;', /part\.mzn:2:\d+: syntax error/],
    ['\n\nconstraint missing > 1;', /part\.mzn:3:\d+: type error: undefined identifier `missing'/],
    ['include "nowhere.mzn";', /part\.mzn:1:1: include error: Cannot open file 'nowhere\.mzn'/],
  ])('a fault in an included file is placed there: %j', async (part, message) => {
    const directory = scratch({ 'main.mzn': 'include "part.mzn";', 'part.mzn': part });
    const error = await loadProblem(join(directory, 'main.mzn')).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'InputError', place: { file: join(directory, 'part.mzn') } });
    expect(error.message).toMatch(message);
  });

  test('data is refused with the reason, and unsatisfiable data is not refused', async () => {
    const { problem } = await instanceOf('1..5: n; array[1..n] of int: a; var 1..2: x; constraint x > a[1];');
    const refusal = (data: string) => validateInstance(problem, join(scratch({ 'd.dzn': data }), 'd.dzn'));
    expect(await refusal('n = 1; a = [7];')).toBeUndefined();
    expect(await refusal('n = 2; a = [7];')).toMatch(/index set/i);
    expect(await refusal('n = 6; a = [1, 1, 1, 1, 1, 1];')).toMatch(/out of range/);
    expect(await refusal('n = 1;')).toMatch(/`a'/);
    expect(await refusal('n = 1; a = [7];\nb = 2;')).toMatch(/d\.dzn:2:.*`b'/);
  });
});
