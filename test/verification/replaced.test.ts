import { expect, test } from 'vitest';
import { replaced } from '../../src/verification/replaced.js';

const settings = {
  goal: 'discriminating',
  favoured: { name: 'ortools' },
  base: { name: 'gecode' },
  base2: { name: 'builtin', flags: ['--restarts', 'off'] },
};

test.each(['solver', 'base'])('--%s replaces the rival of its name, which keeps its flags', async (key) => {
  expect(await replaced(settings, { [key]: { name: 'builtin' } })).toEqual({ base2: settings.base2 });
});

test('as many other solvers as there are rivals replace them in order', async () => {
  const changes = { base: { name: 'builtin' }, base2: { name: 'chuffed' } };
  expect(await replaced(settings, changes)).toEqual(changes);
});

test('a solver that could stand for either rival is refused', async () => {
  await expect(replaced(settings, { base: { name: 'chuffed' } })).rejects.toThrow('this experiment has 2');
});
