// An instance is the same value whether it was generated, varied or read back from its file.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openGenerator } from '../../src/generation/index.js';
import { profileOf } from '../../src/instance/distance.js';
import { featuresOf } from '../../src/instance/features.js';
import { outlineOf } from '../../src/instance/moves.js';
import { readInstance } from '../../src/instance/read.js';
import { loadProblem } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { fileWith, first, LIMITS } from './support.js';

const GENERATOR = `given n : int(1..20)
  find task : matrix indexed by [int(1..n), int(1..2)] of int(0..50)
  find after : function (total) int(1..n) --> set of int(1..n)
  find box : sequence (size n) of record {mass : int(1..9), open : bool}`;
const FILES = {
  'g.essence': GENERATOR,
  'p.essence': `${GENERATOR.replaceAll('find', 'given')} find x : bool`,
  'p.mzn': `int: n; array[1..n, 1..2] of int: task; array[1..n] of set of 1..n: after;
    array[1..n] of record(int: mass, bool: open): box;`,
};

test.each([
  ['p.mzn', 'dzn'],
  ['p.mzn', 'json'],
  ['p.essence', 'param'],
])('for %s as %s', async (model, format) => {
  const folder = scratch(FILES);
  const problem = await loadProblem(join(folder, model));
  const compare = async (options, configuration) => {
    const source = await openGenerator({
      path: join(folder, 'g.essence'),
      problem,
      format,
      limits: LIMITS,
      ...options,
    });
    onTestFinished(() => source.close());
    const { text, features, profile, choices, reason } = await first(source, configuration);
    expect(reason).toBeUndefined();
    const file = fileWith(`instance.${format}`, text);
    const instance = await readInstance(problem, file);
    expect([featuresOf(instance), profileOf(instance)]).toEqual([features, profile]);
    expect(outlineOf(instance.tabulated)).toEqual(await source.outline({ configuration, choices }));
    return { file, features, outline: outlineOf(instance.tabulated) };
  };
  const { file, features, outline } = await compare({}, { n: 7 });
  expect(features).toMatchObject({ 'data.task.count': 14, 'data.task[_,2].count': 7, 'data.box.mass.count': 7 });
  expect(outline.fields).toContainEqual(expect.objectContaining({ name: 'after', over: ['n'], refersTo: ['n'] }));
  await compare({ samples: { from: [file], probes: false } }, { n: 9, change: 0.5 });
});
