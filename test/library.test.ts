import { expect, test } from 'vitest';
import {
  generate,
  Model,
  race,
  rankSolvers,
  readRun,
  resumeExperiment,
  runExperiment,
  Solver,
  score,
  selectInstances,
  solve,
} from '../src/index.js';

const space = { parameters: [{ kind: 'integer', name: 'n', min: 1, max: 9 }] };
const contest = { sense: 'satisfy', limitSeconds: 1, performances: [] };

function solverOf(constraint = undefined) {
  const model = new Model();
  model.variable(1, 3);
  if (constraint) model.post(constraint);
  return new Solver(model);
}

test.each([
  [
    () => solve('m.fzn', { mode: 'counts' }),
    'solve: options.mode: expected one of one, all, count, not "counts". Did you mean "count"?',
  ],
  [() => solve('m.fzn', { seconds: '5' }), 'options.seconds: expected a number of at least 0'],
  [() => solve(), 'solve: file: expected string'],
  [() => generate({}), 'generate: options.generator: expected string'],
  [() => generate(), 'generate: options: expected object'],
  [() => generate({ generator: 'racp', format: 'xml' }), 'options.format: expected one of dzn, json, param'],
  [() => generate({ generator: 'racp', set: { n: [1] } }), 'options.set.n: expected a number, a string or a Boolean'],
  [() => generate({ generator: 'racp', count: 0 }), 'count: must be at least 1'],
  [() => race({ space, budget: 5, seed: 1 }), 'race: options.evaluate: expected a function'],
  [() => race({ space, budget: 5, seed: 'one', evaluate: () => 0 }), 'options.seed: expected number'],
  [() => race({ space: { parameters: [{ kind: 'int' }] } }), 'options.space.parameters.0.kind'],
  [() => score(contest, 'borda'), 'score: scoring: expected one of complete'],
  [() => score({ ...contest, sense: 'min' }, 'complete'), 'contest.sense'],
  [() => rankSolvers('run', {}), 'rankSolvers: inputs: expected array'],
  [() => rankSolvers(['run'], { scoring: 'areas' }), 'Did you mean "area"?'],
  [() => rankSolvers(['run'], { memory: 4096 }), 'settings.memory: counts bytes'],
  [() => selectInstances(['run'], -1, 'out'), 'selectInstances: count'],
  [() => selectInstances([], 1, 'out'), 'directories: must not be empty'],
  [() => readRun(7), 'readRun: directory: expected string'],
  [() => runExperiment(), 'expected a mapping of settings'],
  [() => runExperiment({}, { signal: new AbortController() }), 'options.signal: expected an AbortSignal'],
  [() => resumeExperiment(), 'resumeExperiment: directory'],
  [() => new Solver(), 'expected a Model'],
  [() => solverOf({ kind: 'alldiff', variables: [0] }), 'constraint 0 (alldiff): its kind is unknown'],
  [() => solverOf({ kind: 'allDifferent', variables: [0, 1] }), '1 is no variable of the model'],
  [() => solverOf({ kind: 'absolute', operand: 0 }), 'undefined is no variable'],
  [() => solverOf({ kind: 'linear', variables: [0], coefficients: [1], relation: '>=', constant: 2 }), 'relation'],
  [
    () => solverOf().solve({ phases: [{ variables: [0], variableOrder: 'first', valueOrder: 'random' }] }),
    'variableOrder',
  ],
  [() => solverOf().solve({ distinctOn: [4] }), '4 is no variable'],
  [() => solverOf().history(), 'expected a list of variables'],
])('bad arguments are bad input, and named: %#', async (call, message) => {
  await expect(async () => call()).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});

test('unlimited amounts and keys that mean nothing are let through', () => {
  expect(solverOf().solve({ solutionLimit: Infinity, seconds: Infinity, note: 'mine' }).solutions).toBe(3);
});
