import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runExperiment } from '../../src/experiment/index.js';
import { distance, farthestFirst, instanceSpace } from '../../src/selection/instance-space.js';
import { selectInstances } from '../../src/selection/select.js';
import { sha256 } from '../../src/support/files.js';
import { scratch } from '../support/scratch.js';
import { PROBLEM, simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

test('three of many points come from three clusters, however unequal', () => {
  const points = [...Array.from({ length: 50 }, (_, i) => [i / 1000, 0]), [5, 5], [5, 5.1], [-5, 5]];
  expect(
    farthestFirst(points, 3)
      .map((index) => Math.round(points[index][0]))
      .sort(),
  ).toEqual([-5, 0, 5]);
  expect(farthestFirst([[1], [1], [1]], 5).sort()).toEqual([0, 1, 2]);
});

test('a group of many features weighs no more than a group of one', () => {
  const instance = (size, count) => ({
    configuration: {},
    features: { 'data.size': size, ...Object.fromEntries([...'abcdefgh'].map((name) => [`flat.${name}`, count])) },
  });
  const [origin, larger, fuller] = instanceSpace([instance(1, 1), instance(9, 1), instance(1, 500), instance(9, 500)]);
  expect(distance(origin, larger)).toBeCloseTo(Math.SQRT2);
  expect(distance(origin, fuller)).toBeCloseTo(Math.SQRT2);
});

test('a selection holds distinct instances from both ends of the band, the model and a true manifest', async () => {
  const runs = await Promise.all(
    [1, 2].map(async (seed) => (await runExperiment(simulatedExperiment({ seed, budget: 120 }), simulation())).run),
  );
  const out = join(scratch(), 'set');
  const { selected, available } = selectInstances(
    runs.map(({ directory }) => directory),
    6,
    out,
  );
  const graded = runs.flatMap(({ evaluations }) => evaluations.filter(({ status }) => status === 'graded'));
  expect([selected, available]).toEqual([6, new Set(graded.map(({ instanceHash }) => instanceHash)).size]);

  const manifest = JSON.parse(readFileSync(join(out, 'manifest.json'), 'utf8'));
  expect(readFileSync(join(out, manifest.model), 'utf8')).toBe(PROBLEM);
  expect(readdirSync(join(out, 'instances'))).toHaveLength(6);
  for (const instance of manifest.instances)
    expect(sha256(readFileSync(join(out, instance.file)))).toBe(instance.sha256);
  const times = manifest.instances.map(({ seconds }) => seconds);
  expect(Math.min(...times)).toBeLessThan(2);
  expect(Math.max(...times)).toBeGreaterThan(6);
  expect(() => selectInstances([runs[0].directory], 2, out)).toThrow(/not empty/);
});

test('runs on different models are not mixed', async () => {
  const experiments = [simulatedExperiment(), simulatedExperiment()];
  writeFileSync(experiments[1].problem, PROBLEM.replace('1..3', '1..4'));
  for (const experiment of experiments) await runExperiment(experiment, simulation());
  expect(() =>
    selectInstances(
      experiments.map(({ out }) => out),
      2,
      join(scratch(), 'set'),
    ),
  ).toThrow(/another problem model/);
});
