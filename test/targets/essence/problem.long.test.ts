import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { ortoolsVersion } from '../../../src/engines/index.js';
import { compile, parseParameters, parseSpecification } from '../../../src/essence/index.js';
import { Solver } from '../../../src/solver/index.js';
import { checkEssenceSolution, describeEssenceProblem } from '../../../src/targets/essence/index.js';
import { resolveSolver } from '../../../src/targets/index.js';
import { scratch } from '../../support/scratch.js';
import { LIMITS as limits, runner } from '../support.js';

vi.stubEnv('AUTOIG_MINIZINC', 'none');

const SHELVES = `
given Book new type enum
given width : function (total) Book --> int(1..9)
given shelves : int(1..)
find place : function (total, surjective) Book --> int(1..shelves)
find marked : set (minSize 1) of Book
find offset : int(-7..-1)
such that
  allDiff([place(b) | b <- marked]),
  offset / 2 = -3, offset % 2 = 1
minimising max([sum([width(b) | b <- preImage(place, s)]) | s : int(1..shelves)]) - |marked| + offset`;

const BOOKS = (shelves) => `
letting Book be new type enum {atlas, bible, comic, diary}
letting width be function(atlas --> 7, bible --> 5, comic --> 1, diary --> 3)
letting shelves be ${shelves}`;

function files(problem, instance) {
  const directory = scratch({ 'problem.essence': problem, 'instance.param': instance });
  return [join(directory, 'problem.essence'), join(directory, 'instance.param')];
}

test('a problem is described by its sense and its givens', () => {
  const [path] = files(`given grid : matrix indexed by [int(1..2), int(1..2)] of set of int(1..3)${SHELVES}`, '');
  expect(describeEssenceProblem(path)).toMatchObject({
    language: 'essence',
    sense: 'minimize',
    parameters: [
      { name: 'grid', type: 'int', dimensions: 2, set: true, place: { line: 1 } },
      { name: 'Book', type: 'enum', dimensions: 0, set: true },
      { name: 'width', type: 'other', set: false },
      { name: 'shelves', type: 'int', dimensions: 0, set: false },
    ],
  });
});

test.each(['chuffed', 'highs', 'builtin', ...(ortoolsVersion() ? ['ortools'] : [])])(
  '%s reaches the optimum of the built-in solver with a valid solution, and sees when there is none',
  async (name) => {
    const specification = parseSpecification(SHELVES, 'problem.essence');
    const { model } = compile(specification, parseParameters(BOOKS(2), 'instance.param', specification));
    const optimum = new Solver(model).solve().values[model.objective.variable];
    expect(optimum).toBe(8 - 2 - 5);

    const solver = await resolveSolver({ name });
    const [path, instancePath] = files(SHELVES, BOOKS(2));
    const problem = describeEssenceProblem(path);
    const run = await runner.solve({ solver, problem, instancePath, seed: 1, limits });
    expect([run.claim, run.objective], run.message).toEqual(['optimal', optimum]);
    const check = await runner.check({ problem, instancePath, solution: run.solution, objective: optimum, limits });
    expect(check.verdict, check.reason).toBe('valid');

    const [, tooManyShelves] = files(SHELVES, BOOKS(5));
    expect((await runner.solve({ solver, problem, instancePath: tooManyShelves, seed: 1, limits })).claim).toBe(
      'unsatisfiable',
    );
  },
);

test.each([
  ['found = [1, 3];', 4, 'valid', undefined],
  ['found = array1d(1..2, [1, 3]);\n_objective = 4;', undefined, 'valid', undefined],
  ['found = [3, 1];', 4, 'invalid', /problem.essence:3/],
  ['found = [1, 3];', 5, 'invalid', /the objective is 4, not the claimed 5/],
  ['found = [1, 4294967299];', 4, 'invalid', /found\[2\] is outside its domain/],
  ['found = [1];', 1, 'invalid', /does not give found its 2 values/],
  ['found = [1, 3', 4, 'unchecked', /the solution:1:14/],
])('%j with objective %s is %s', (solution, objective, verdict, reason) => {
  const [path, instancePath] = files(
    'given n : int\nfind a, b : int(1..n)\nsuch that a < b\nmaximising a + b',
    'letting n be 3',
  );
  expect(checkEssenceSolution(path, instancePath, solution, objective)).toEqual({
    verdict,
    reason: reason && expect.stringMatching(reason),
  });
});
