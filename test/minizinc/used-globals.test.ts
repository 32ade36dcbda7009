import { expect, test } from 'vitest';
import { compile } from '../../src/minizinc/compile.js';
import { NO_SOURCES, withInput } from '../../src/minizinc/sources.js';
import { withoutUnusedGlobals, withUsedGlobals } from '../../src/minizinc/used-globals.js';
import { readyDriver } from '../../src/minizinc/wasm/driver.js';
import { InputError } from '../../src/support/errors.js';

const modelWith = (constraint) =>
  withInput(
    NO_SOURCES,
    'model/m.mzn',
    `% not include "globals.mzn";\ninclude\n"globals.mzn";\narray[1..3] of var 1..3: x;\nconstraint ${constraint};\nsolve satisfy;`,
    '/m.mzn',
  );
const flatten = async (sources) => compile(await readyDriver(), sources, {}, Infinity).flatZinc;
/** Introduced variables are numbered in the order in which they first occur in a constraint. */
function constraintsOf(flatZinc) {
  const text = flatZinc.match(/^constraint .*/gm).join('\n');
  const names = [...new Set(text.match(/X_INTRODUCED_\d+_/g))];
  return text.replaceAll(/X_INTRODUCED_\d+_/g, (name) => `v${names.indexOf(name)}`);
}

test('a model gives the same constraints with only the files that it needs', async () => {
  const sources = modelWith('alldifferent(x) /\\ (lex_less(x, [2, 2, 2]) \\/ nvalue(x) = 2)');
  const shorter = await withoutUnusedGlobals(sources);
  const text = shorter.files.get('model/m.mzn');
  expect(text).toContain('"all_different.mzn"');
  expect(text).not.toContain('"cumulative.mzn"');
  expect(text.split('\n')[4]).toMatch(/^constraint alldifferent/);
  expect(constraintsOf(await flatten(shorter))).toEqual(constraintsOf(await flatten(sources)));
});

test('after a type error, and no other, the whole library has the last word', async () => {
  const sources = modelWith('true');
  const failingOnce = (reason) => async (given) =>
    given === sources ? 'whole' : Promise.reject(new InputError(reason));
  expect(await withUsedGlobals(sources, failingOnce('type error: undefined identifier'))).toBe('whole');
  await expect(withUsedGlobals(sources, failingOnce('assertion failed'))).rejects.toThrow('assertion failed');
});

test("a model's own file of that name is left alone", async () => {
  expect(await withoutUnusedGlobals(withInput(modelWith('true'), 'model/globals.mzn', ''))).toBeUndefined();
});
