import { describe, expect, test } from 'vitest';
import { parseParameters, readSpecification, violation } from '../../src/essence/index.js';
import { packagePath } from '../../src/support/package.js';
import { loadProblem, validateInstance } from '../../src/targets/index.js';
import { fileWith, first, generateAll, open } from './support.js';

const fixture = (name) => packagePath('test', 'fixtures', 'generation', name);

describe('instances for a MiniZinc problem', () => {
  test.each(['dzn', 'json'])(
    'hold every shape of value as %s that the embedded MiniZinc reads back',
    async (format) => {
      const problem = await loadProblem(fixture('shapes.mzn'));
      const [{ text }, last] = await generateAll(fixture('shapes.essence'), { problem, format });
      expect(last.status).toBe('generator-exhausted');
      expect(await validateInstance(problem, fileWith(`instance.${format}`, text))).toBeUndefined();
      const changed = text.replace(/(twice\W+)4/, '$15');
      expect(await validateInstance(problem, fileWith(`instance.${format}`, changed))).toMatch(/scalars/);
    },
  );

  const GENERATOR = `given n : int(1..3)
    find succ_rel : matrix indexed by [int(1..n)] of set of int(1..1)
    find levels : int(1..5)`;
  const PROBLEM = 'int: n;\narray[1..n] of set of int: succ;\n';
  const problemOf = (text) => loadProblem(fileWith('problem.mzn', text));

  test('take renamed finds and givens, and leave the rest out of both instance and history', async () => {
    const notes = [];
    const options = { problem: await problemOf(PROBLEM), rename: { succ_rel: 'succ' }, set: { n: '1' } };
    const results = await generateAll(fileWith('g.essence', GENERATOR), {
      ...options,
      onNote: (note) => notes.push(note),
    });
    expect(results.map(({ text, status }) => text ?? status).sort()).toEqual([
      'generator-exhausted',
      'n = 1;\nsucc = [{1}];\n',
      'n = 1;\nsucc = [{}];\n',
    ]);
    expect(notes).toEqual([expect.stringMatching(/does not declare them: levels\./)]);
  });

  test.each([
    [{}, /problem.mzn:2: the problem needs "succ".*rename: \{ succ_rel: succ \}/],
    [{ succrel: 'succ' }, /cannot rename "succrel".*Did you mean "succ_rel"/],
    [{ succ_rel: 'suc' }, /run.yaml:4: .*no parameter "suc". Did you mean "succ"/],
    [{ succ_rel: 'succ', levels: 'succ' }, /both "succ_rel" and "levels"/],
    [{ levels: 'succ' }, /essence:3.*"levels" is int, which cannot be written as .*array\[1..n\] of set of int/],
  ])('are refused up front with the renaming %j', async (rename, message) => {
    const places = { 'rename.succ_rel': { file: 'run.yaml', line: 4 } };
    await expect(open(GENERATOR, { problem: await problemOf(PROBLEM), rename, places })).rejects.toThrow(message);
  });

  test('cannot hold a variant, or a function with gaps', async () => {
    await expect(open('find r : variant {a : bool}')).rejects.toThrow(
      /:1.*"r" is variant.*cannot be written to a .dzn file/,
    );
    const generator = await open('find f : function int(1..3) --> bool such that defined(f) = {1, 3}');
    await expect(first(generator)).rejects.toThrow(/:1.*"f".*indices are not consecutive/);
  });
});

describe('instances for an Essence problem', () => {
  const PROBLEM = `given Kind new type enum given n : int(1..)
    given gap : function (maxSize 2) set (size 2) of Kind --> int(1..n) given item : record {kind : Kind, weight : int}
    find x : bool`;
  const GENERATOR = `letting Kind be new type enum {a, b, c} given n : int(1..9) find AuxDie : bool
    find gap : function (maxSize 2) set (size 2) of Kind --> int(1..n) find item : record {kind : Kind, weight : int(1..3)}`;

  test('are parameter files that it accepts', async () => {
    const problem = await loadProblem(fileWith('problem.essence', PROBLEM));
    const specification = readSpecification(problem.path);
    const results = await generateAll(fileWith('g.essence', GENERATOR), {
      problem,
      format: 'param',
      set: { n: '4' },
      count: 10,
    });
    expect(new Set(results.map(({ text }) => text)).size).toBe(10);
    for (const { text } of results) {
      expect(violation(specification, parseParameters(text, 'instance.param', specification))).toBeUndefined();
    }
  });

  test('are refused up front when a type differs', async () => {
    const problem = await loadProblem(fileWith('problem.essence', 'given s : set of int find x : bool'));
    await expect(open('find s : sequence (maxSize 2) of int(1..3)', { problem, format: 'param' })).rejects.toThrow(
      /"s" is sequence of int, .*"s": set of int/,
    );
  });
});
