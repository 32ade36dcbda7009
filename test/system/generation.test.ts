import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { loadProblem } from '../../src/targets/index.js';
import { fileWith, generateAll } from '../generation/support.js';

const fixture = (name) => packagePath('test', 'fixtures', 'generation', name);

test.each(['dzn', 'json'])('the native MiniZinc reads back every shape of value as %s', async (format) => {
  const problem = await loadProblem(fixture('shapes.mzn'));
  const [{ text }] = await generateAll(fixture('shapes.essence'), { problem, format, count: 1 });
  const solve = (data) => execa('minizinc', ['--solver', 'gecode', problem.path, fileWith(`instance.${format}`, data)]);
  // No JSON for rows without cells suits both versions, and we write what the embedded one reads.
  const readable = text.replace('"noColumns": []', '"noColumns": [[], []]');
  expect((await solve(readable)).stdout).toContain('----------');
  await expect(solve(readable.replace(/(twice\W+)4/, '$15'))).rejects.toThrow(/scalars/);
});
