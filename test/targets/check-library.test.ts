import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile, SOLVER_INCLUDES, shippedLibrary } from '../../src/minizinc/compile.js';
import { modelSources } from '../../src/minizinc/sources.js';
import { readyDriver } from '../../src/minizinc/wasm/driver.js';
import { scratch } from '../support/scratch.js';

test("a check uses no solver's own global constraints, even in a model that includes that solver's file", async () => {
  const model = `include "chuffed.mzn"; include "gecode.mzn"; include "globals.mzn";
    array[1..3] of var 0..5: x; array[1..3] of var 0..5: y;
    constraint diffn(x, y, [1, 1, 1], [1, 1, 1]) /\\ alldifferent(y);
    solve satisfy;`;
  const sources = modelSources(join(scratch({ 'm.mzn': model }), 'm.mzn'));
  const { flatZinc } = compile(await readyDriver(), sources, shippedLibrary('embedded', 'check'), 100, SOLVER_INCLUDES);
  const names = new Set(flatZinc.match(/(?<=^constraint )\w+/gm));
  expect(names).toContain('int_lin_ne');
  expect([...names].filter((name) => /^(gecode|chuffed|fzn)_/.test(name))).toEqual([]);
});

test("the check's cumulative agrees with adding up the load at every moment", async () => {
  const task = fc.record({ start: fc.integer({ min: -2, max: 4 }), duration: fc.nat(3), resource: fc.nat(3) });
  const cases = fc.sample(fc.array(task, { minLength: 1, maxLength: 5 }), { seed: 1, numRuns: 60 });
  const peak = (tasks) =>
    Math.max(
      ...Array.from({ length: 10 }, (_, index) =>
        tasks.reduce(
          (load, { start, duration, resource }) =>
            load + (start <= index - 2 && index - 2 < start + duration ? resource : 0),
          0,
        ),
      ),
    );
  const model = cases.map((tasks, index) => {
    const columns = ['start', 'duration', 'resource'].map((key) => JSON.stringify(tasks.map((each) => each[key])));
    return `var 0..99: c${index}; constraint fzn_cumulative(${columns}, c${index});`;
  });
  const sources = modelSources(
    join(scratch({ 'm.mzn': `include "fzn_cumulative.mzn"; ${model.join('\n')}` }), 'm.mzn'),
  );
  const { flatZinc } = compile(await readyDriver(), sources, shippedLibrary('embedded', 'check'), 100, SOLVER_INCLUDES);
  const least = [...flatZinc.matchAll(/^var (\d+)\.\.99: c\d+/gm)].map(([, bound]) => Number(bound));
  expect(least).toEqual(cases.map(peak));
});
