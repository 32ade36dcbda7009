import { Cadical } from 'cadical-wasm';
import { describe, expect, test } from 'vitest';
import { loadEngine, ortoolsVersion } from '../../src/engines/index.js';
import { resolveSolver } from '../../src/targets/index.js';

const COMPLETE = ['builtin', 'sat', ...(ortoolsVersion() ? ['ortools'] : [])];
const ALL = [...COMPLETE, 'builtin-lns'];

async function solve(name, flatZinc, options = {}) {
  const solutions = [];
  const engine = await loadEngine(name);
  const defaults = { seed: 1, seconds: 100, freeSearch: true, flags: [] };
  const claim = await engine.solve(flatZinc, { ...defaults, ...options }, (solution) => solutions.push(solution));
  return { claim, solutions, best: solutions.at(-1)?.objective };
}

const names = (count) => Array.from({ length: count }, (_, i) => `x${i}`);

/** A permutation with the greatest sum of i * x[i], which by the rearrangement inequality is the identity. */
function rearrangement(n) {
  const xs = names(n);
  return `${xs.map((x) => `var 0..${n - 1}: ${x} :: output_var;`).join('')} var 0..${n ** 3}: total;
    constraint fzn_all_different_int([${xs}]);
    constraint int_lin_eq([${xs.map((_, i) => i)},-1],[${xs},total],0);
    solve :: int_search([${xs}],input_order,indomain_max) maximize total;`;
}
const sumOfSquares = (n) => ((n - 1) * n * (2 * n - 1)) / 6;

const UNSATISFIABLE =
  'var 1..2: a; var 1..2: b; var 1..2: c; constraint fzn_all_different_int([a,b,c]); solve satisfy;';

describe.each(COMPLETE)('%s', (name) => {
  test.each([true, false])('proves the optimum through improving, timed solutions (free: %s)', async (freeSearch) => {
    const { claim, solutions, best } = await solve(name, rearrangement(7), { freeSearch });
    expect([claim, best]).toEqual(['optimal', sumOfSquares(7)]);
    expect(solutions.at(-1).assignments).toBe(
      names(7)
        .map((x, i) => `${x} = ${i};\n`)
        .join(''),
    );
    expect(solutions[0].seconds).toBeGreaterThan(0);
    for (const [i, later] of solutions.slice(1).entries()) {
      expect(later.objective).toBeGreaterThan(solutions[i].objective);
      expect(later.seconds).toBeGreaterThanOrEqual(solutions[i].seconds);
    }
  });

  test.skipIf(name === 'sat')('follows the search annotation when it is not free', async () => {
    const first = async (order) => {
      const text = `var 1..9: a :: output_var; var 1..9: b :: output_var; constraint int_ne(a,b);
        solve :: int_search(${order},input_order,indomain_max) satisfy;`;
      const { claim, solutions } = await solve(name, text, { freeSearch: false });
      return [claim, ...solutions.map((solution) => solution.assignments)];
    };
    expect(await first('[a,b]')).toEqual(['satisfiable', 'a = 9;\nb = 8;\n']);
    expect(await first('[b,a]')).toEqual(['satisfiable', 'a = 8;\nb = 9;\n']);
  });

  test('proves unsatisfiability, also by an empty domain', async () => {
    expect((await solve(name, UNSATISFIABLE)).claim).toBe('unsatisfiable');
    expect((await solve(name, 'var 1..0: a; solve satisfy;')).claim).toBe('unsatisfiable');
  });

  test('claims no proof that rests on bounds it had to assume', async () => {
    const unbounded = 'var int: a; constraint int_le(0,a); solve :: int_search([a],input_order,indomain_max)';
    await expect(solve(name, `${unbounded} maximize a;`)).rejects.toThrow('a may lie beyond ±2147483646');
    expect(await solve(name, 'var int: a; constraint int_le(3,a); solve minimize a;')).toMatchObject({
      claim: 'optimal',
      best: 3,
    });
  });
});

describe.each(ALL)('%s', (name) => {
  test('claims nothing when it has no time', async () => {
    expect(await solve(name, rearrangement(7), { seconds: 0 })).toMatchObject({ claim: 'unknown', solutions: [] });
  });

  test('takes -f, and refuses a flag that it does not know', async () => {
    expect((await solve(name, rearrangement(3), { flags: ['-f'] })).best).toBe(5);
    await expect(solve(name, rearrangement(3), { flags: ['--fast'] })).rejects.toThrow(new RegExp(`^${name}.*fast`));
  });
});

describe('builtin', () => {
  test('keeps its best solution when time runs out', async () => {
    const { claim, best } = await solve('builtin', rearrangement(40), { seconds: 1.5, freeSearch: false });
    expect(claim).toBe('satisfiable');
    expect(best).toBeLessThan(sumOfSquares(40));
  });

  test('stops at the first solution that reaches the wanted objective', async () => {
    const { claim, solutions } = await solve('builtin', rearrangement(7), { stopAtObjective: 60 });
    expect(claim).toBe('satisfiable');
    expect(solutions.filter(({ objective }) => objective >= 60)).toEqual([solutions.at(-1)]);
  });

  test('lets flags override the annotation', async () => {
    const { solutions } = await solve('builtin', rearrangement(7), { flags: ['--value-order=ascending'] });
    expect(solutions.map(({ objective }) => objective)).toEqual([sumOfSquares(7)]);
    await expect(solve('builtin', UNSATISFIABLE, { flags: ['--restarts', 'no'] })).rejects.toThrow('one of on, off');
  });
});

describe('sat', () => {
  test('is the CaDiCaL that it says it is', async () => {
    const [version] = /\d+\.\d+\.\d+/.exec((await Cadical.create()).signature);
    expect((await resolveSolver({ name: 'sat' })).version).toContain(`CaDiCaL ${version},`);
  });

  test('stops at the wanted objective, and keeps its best solution when time runs out', async () => {
    const { claim, solutions } = await solve('sat', rearrangement(7), { stopAtObjective: 60 });
    expect([claim, solutions.filter(({ objective }) => objective >= 60)]).toEqual(['satisfiable', [solutions.at(-1)]]);
    expect((await solve('sat', rearrangement(30), { seconds: 1.5 })).claim).toBe('satisfiable');
  });

  test('repeats for a seed, and takes the options of CaDiCaL', async () => {
    const trace = async (options) =>
      (await solve('sat', rearrangement(7), options)).solutions.map(({ assignments }) => assignments);
    expect(await trace({ seed: 5 })).toEqual(await trace({ seed: 5 }));
    expect(await trace({ flags: ['--phase=true', '--no-lucky'] })).not.toEqual(await trace());
  });

  test('refuses an encoding that would not fit', async () => {
    await expect(solve('sat', rearrangement(300), { memoryBytes: 2 ** 24 })).rejects.toThrow(
      /needs more than \d+ clauses.*16 MiB/,
    );
  });
});

describe('builtin-lns', () => {
  test('climbs from the worst permutation of 20 to the best, the same way for the same seed', async () => {
    const climb = async (seed) => {
      const { solutions } = await solve('builtin-lns', rearrangement(20), { seed, stopAtObjective: sumOfSquares(20) });
      return solutions.map(({ objective }) => objective);
    };
    const trace = await climb(1);
    expect([trace[0], trace.at(-1)]).toEqual([1140, sumOfSquares(20)]);
    expect(await climb(1)).toEqual(trace);
    expect(await climb(2)).not.toEqual(trace);
  });

  test('never claims a proof', async () => {
    expect(await solve('builtin-lns', rearrangement(4))).toMatchObject({ claim: 'satisfiable', best: sumOfSquares(4) });
    expect((await solve('builtin-lns', UNSATISFIABLE)).claim).toBe('unknown');
  });
});

describe.skipIf(!ortoolsVersion())('ortools', () => {
  test('holds integers beyond 32 bits exactly', async () => {
    const text = 'var 100000..100003: y; var 0..99999999999: x; constraint int_times(y,y,x); solve maximize x;';
    expect(await solve('ortools', text)).toMatchObject({ claim: 'optimal', best: 100003 ** 2 });
  });

  test.each([
    [['--stop_after_first_solution']],
    [['stopAfterFirstSolution=true']],
    [['--params', 'stop_after_first_solution: true']],
  ])('passes %j to CP-SAT, and keeps the solution of a search that was cut short', async (flags) => {
    const options = { flags: [...flags, 'search_branching=fixed_search'], freeSearch: false };
    const { claim, solutions } = await solve('ortools', rearrangement(7), options);
    expect([claim, solutions.length]).toEqual(['satisfiable', 1]);
  });

  test.each([
    ['linearisation_level=2', 'Did you mean "linearization_level"?'],
    ['linearization_level=high', 'takes a 32-bit integer, not "high"'],
    ['search_branching=best', 'takes one of AUTOMATIC_SEARCH, FIXED_SEARCH'],
    ['use_lns_only=true', 'no portfolio, local search or LNS'],
    ['relative_gap_limit=0.1', 'would call a solution within the gap optimal'],
  ])('refuses %s', async (flag, message) => {
    await expect(solve('ortools', UNSATISFIABLE, { flags: [flag] })).rejects.toThrow(message);
  });
});
