import { expect, test } from 'vitest';
import { html } from '../../src/report/html.js';
import { likenessPart } from '../../src/report/likeness/part.js';
import { quantitiesOf } from '../../src/report/likeness/quantities.js';
import { readRun } from '../../src/store/index.js';
import { packagePath } from '../../src/support/package.js';

const featuresOf = (n, min, max, name = 'w') => ({
  'data.n': n,
  [`data.${name}.count`]: n,
  [`data.${name}.mean`]: (min + max) / 2,
  [`data.${name}.deviation`]: 1,
  [`data.${name}.min`]: min,
  [`data.${name}.max`]: max,
  'flatzinc.variables': 3,
});

test('instances that leave the range of the samples are counted on each side, and a repeated size is left out', () => {
  const samples = [featuresOf(5, 10, 20), featuresOf(8, 12, 30)];
  const instances = [featuresOf(8, 10, 30), featuresOf(9, 9, 31), featuresOf(6, 11, 40), { 'data.n': 0 }];
  const counts = quantitiesOf(samples, instances.slice(0, 3)).map((one) => [
    one.name,
    one.below,
    one.above,
    one.outside,
  ]);
  expect(counts).toEqual([
    ['n', 0, 1, 1],
    ['w', 1, 2, 2],
  ]);
  expect(quantitiesOf(samples, instances).find(({ kind }) => kind === 'values').instances).toHaveLength(3);
});

test('a released run gets its charts, names stay text, and many instances make the page no larger', () => {
  const run = readRun(packagePath('test/fixtures/runs/samples-0fcc4ff'));
  const page = (one) => html`${likenessPart(one)}`.source;
  expect(page(run)).toContain(`<td>${run.header.samples[0].name}</td>`);
  expect(page(run)).toContain('<svg');
  expect(page(run)).not.toMatch(/NaN|undefined|Infinity/);

  const name = '<img src="x">';
  const accepted = run.evaluations.find(({ status }) => status === 'graded');
  const pageOf = (length) =>
    page({
      ...run,
      header: { ...run.header, samples: [{ name, features: featuresOf(5, 1, 9, name) }] },
      evaluations: Array.from({ length }, (_, at) => ({ ...accepted, features: featuresOf(at, 1, at + 2, name) })),
    });
  expect(pageOf(50)).toContain('&lt;img');
  expect(pageOf(50)).not.toContain('<img');
  expect(pageOf(5000).length).toBeLessThan(1.1 * pageOf(50).length);
});
