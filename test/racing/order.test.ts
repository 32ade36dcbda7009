import { expect, test } from 'vitest';
import { Basis } from '../../src/racing/guided/basis.js';
import { Bisection } from '../../src/racing/guided/bisection.js';
import { Order } from '../../src/racing/guided/order.js';
import { sideOf } from '../../src/racing/guided/results.js';
import { RunTime } from '../../src/racing/guided/run-time.js';
import { WEIGHTS } from '../../src/racing/guided/weights.js';
import { createTuner } from '../../src/racing/index.js';
import { randomInteger, seededRandom } from '../../src/support/random.js';
import { drive, integer } from './drive.js';

const basis = new Basis([integer('size', 1, 100), integer('slack', 1, 100)]);
const timed = (difficulty, more = {}) => ({
  penalty: -Number(difficulty >= 0 && difficulty <= 1),
  difficulty: Math.min(1, difficulty),
  censored: difficulty > 1,
  ...more,
});

function orderAfter(results) {
  const order = new Order(basis, new RunTime(basis, WEIGHTS), []);
  for (const [configuration, outcome] of results)
    order.observe({ point: basis.locate(configuration), side: sideOf(outcome), outcome });
  return order;
}

const random = seededRandom(1);
const RESULTS = Array.from({ length: 40 }, () => {
  const [size, slack] = [randomInteger(random, 1, 100), randomInteger(random, 1, 100)];
  return [{ size, slack }, timed((size - slack) / 20)];
});

test('it learns which way each parameter points, and rules out only what lies beyond a miss', () => {
  const order = orderAfter(RESULTS);
  expect(order.directions).toEqual([1, -1]);
  const ruledOut = (size, slack) =>
    ['easy', 'hard'].filter((side) => order.rulesOut(basis.locate({ size, slack }), side));
  expect([ruledOut(95, 5), ruledOut(5, 95)]).toEqual([['hard'], ['easy']]);
  for (let size = 11; size <= 100; size++) expect(ruledOut(size, size - 10)).toEqual([]);
});

test('a result beyond a miss cancels it', () => {
  const corner = { size: 100, slack: 1 };
  const order = orderAfter([...RESULTS, [corner, timed(0.5)]]);
  expect(order.rulesOut(basis.locate({ size: 95, slack: 5 }), 'hard')).toBe(false);
});

test('bisection finds the place from results that only say on which side it lies, and survives a wrong one', () => {
  const bisection = new Bisection({ mean: 0.5, deviation: 0.3 }, 0.5);
  bisection.observe(0.2, [2, Infinity]);
  for (let step = 0; step < 12; step++) {
    const level = bisection.estimate.mean;
    bisection.observe(level, level < 0.8 ? [-Infinity, -1] : [2, Infinity]);
  }
  expect(Math.abs(bisection.estimate.mean - 0.8)).toBeLessThan(0.05);
});

test('no seed stays among easy instances when the hard ones lie between the satisfiable and the refuted', () => {
  const space = { parameters: [integer('size', 20, 200), integer('density', 100, 1000)] };
  const evaluate = ({ configuration: { size, density } }) =>
    timed(Math.max(-2, size / 60 - 1.5 - Math.abs(density - 310) / 15), { satisfiable: density < 310, cpuSeconds: 1 });
  for (let seed = 1; seed <= 6; seed++) {
    const trials = drive(createTuner('guided', { space, budget: 80, seed }), evaluate);
    expect(trials.filter((trial) => evaluate(trial).penalty < 0).length).toBeGreaterThan(10);
  }
});
