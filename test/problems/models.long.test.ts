import { join } from 'node:path';
import { expect, test } from 'vitest';
import { problemPath } from '../../src/settings/resolve.js';
import { loadProblem, validateInstance } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { testOptima } from './optima.js';

testOptima('embedded:chuffed');

test.each([
  { fault: /change_cost must be the same for all orders/, secondToThird: 7, counts: [2, 1] },
  { fault: /nb_of_orders must agree with item_type/, secondToThird: 5, counts: [1, 2] },
])(
  'lot-sizing refuses data that its plan over items would misread: $fault',
  async ({ fault, secondToThird, counts }) => {
    const data = `
    nb_periods = 4; nb_item_types = 2; nb_orders = 3; inventory_cost = 1; due_period = [2, 4, 3];
    item_type = array1d(Orders0, [0, 1, 1, 2]); nb_of_orders = [${counts}];
    change_cost = array2d(Orders0, Orders0, [0, 0, 0, 0,  0, 0, 0, 5,  0, 0, 0, ${secondToThird},  0, 6, 6, 0]);`;
    const problem = await loadProblem(problemPath('lot-sizing'));
    expect(await validateInstance(problem, join(scratch({ 'orders.dzn': data }), 'orders.dzn'))).toMatch(fault);
  },
);
