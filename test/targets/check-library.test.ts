import { join } from 'node:path';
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
