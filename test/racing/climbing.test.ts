import { expect, test } from 'vitest';
import { PROPERTIES } from '../../bench/planted/properties.js';
import { climbed } from './climbing.js';

test.each(Object.keys(PROPERTIES))('the widest gap is found where time grows with the property "%s"', (name) => {
  const { best, drawn } = climbed(PROPERTIES[name], { seed: 1, budget: 250, maximises: true });
  expect(drawn).toBeLessThan(0.5);
  expect(best).toBeGreaterThan(0.7);
});

test('of four items, the one that matters gets the most moves', () => {
  const { trials } = climbed(PROPERTIES.multiples, { seed: 2, budget: 120, maximises: true }, 0);
  const items = trials.slice(20).flatMap(({ move }) => move?.item ?? []);
  expect(items.filter((item) => item === 'weight').length).toBeGreaterThan(0.4 * items.length);
});

test('a band that no configuration reaches is reached by climbing, and not without', () => {
  const accepted = (more) => climbed(PROPERTIES.heavy, { seed: 1, budget: 250, ...more }).accepted;
  expect(accepted({})).toBeGreaterThan(2);
  expect(accepted({ moves: [] })).toBe(0);
});
