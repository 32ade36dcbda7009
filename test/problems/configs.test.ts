import { expect, test } from 'vitest';
import { LIMITS } from '../../bench/problems/instances.js';
import { openGenerator } from '../../src/generation/index.js';
import { bundledNames } from '../../src/settings/bundled.js';
import { readExperimentFile } from '../../src/settings/file.js';
import { problemPath, resolveExperiment } from '../../src/settings/resolve.js';
import { packagePath } from '../../src/support/package.js';
import { loadProblem } from '../../src/targets/index.js';

const experimentIn = (...path) => resolveExperiment(readExperimentFile(packagePath('configs', ...path)));
const names = bundledNames();

test.each([...names, 'discriminating'])(
  '%s.yaml narrows a generator whose finds are exactly its model’s parameters',
  async (name) => {
    const experiment = experimentIn(`${name}.yaml`);
    const { parameters } = experiment;
    const generator = await openGenerator({
      path: experiment.generator,
      parameters,
      problem: await loadProblem(experiment.problem),
      format: 'dzn',
      limits: LIMITS,
    });
    await generator.close();
    expect(generator.notes).toEqual([]);
    expect(generator.space.parameters.map((parameter) => parameter.name)).toEqual(Object.keys(parameters));
  },
);

test.each(names)('%s has both of the paper’s experiments, with its limits and the full ranges', (name) => {
  for (const goal of ['graded', 'discriminating']) {
    const experiment = experimentIn('paper', `${name}-${goal}.yaml`);
    expect(experiment).toMatchObject({
      goal,
      problem: problemPath(name),
      minTime: 10,
      maxTime: 1200,
      budget: 2000,
      strategy: 'irace',
    });
    expect(experiment.parameters).toBeUndefined();
  }
});
