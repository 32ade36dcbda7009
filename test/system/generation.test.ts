import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { loadProblem, validateInstance } from '../../src/targets/index.js';
import { fileWith, generateAll } from '../generation/support.js';

const fixture = (name) => packagePath('test', 'fixtures', 'generation', name);

test.each(['dzn', 'json'])('the native MiniZinc reads back every shape of value as %s', async (format) => {
  const problem = await loadProblem(fixture('shapes.mzn'));
  const [{ text }] = await generateAll(fixture('shapes.essence'), { problem, format, count: 1 });
  const solve = (data) => execa('minizinc', ['--solver', 'gecode', problem.path, fileWith(`instance.${format}`, data)]);
  expect((await solve(text)).stdout).toContain('----------');
  await expect(solve(text.replace(/(twice\W+)4/, '$15'))).rejects.toThrow(/scalars/);
});

// No JSON for such an array suits both versions of MiniZinc. This is the limit that docs/reference/generators.md states.
test.each([
  ['dzn', true],
  ['json', false],
])("rows without cells as %s are read by the embedded MiniZinc, and by Debian's 2.6: %s", async (format, isRead) => {
  const problem = await loadProblem(fileWith('p.mzn', 'array[1..2, 1..0] of int: rows; solve satisfy;'));
  const generator = fileWith('g.essence', 'find rows : matrix indexed by [int(1..2), int(1..0)] of int(0..9)');
  const [{ text }] = await generateAll(generator, { problem, format, count: 1 });
  const file = fileWith(`instance.${format}`, text);
  expect(await validateInstance(problem, file)).toBeUndefined();
  const { failed } = await execa('minizinc', ['--solver', 'gecode', problem.path, file], { reject: false });
  expect(failed).toBe(!isRead);
});
