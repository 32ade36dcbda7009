import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { acceptedOf } from '../../src/store/index.js';
import { sha256 } from '../../src/support/files.js';
import { packagePath } from '../../src/support/package.js';
import { randomInteger, seededRandom } from '../../src/support/random.js';
import { decisions, simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

const doomed = (settings, fate, write) =>
  execa('node', [packagePath('test/support/doomed-run.js'), JSON.stringify(settings), fate, String(write)], {
    reject: false,
    lines: true,
  });

describe.each([
  { fate: 'kill', points: Number(process.env.KILLS ?? 16), strategy: 'irace' },
  { fate: 'full', points: 8, strategy: 'random' },
])('fate $fate at $points seeded writes', ({ fate, points, strategy }) => {
  test('each run resumes to the evaluations of an unbroken one, and solves nothing that was reported again', async () => {
    const unbroken = simulatedExperiment({ strategy, budget: 40 });
    const writes = Number((await doomed(unbroken, fate, 0)).stdout.at(-1).split(' ')[1]);
    const expected = decisions(unbroken.out);
    expect(expected).toHaveLength(40);

    const random = seededRandom(7, fate);
    for (let point = 0; point < points; point++) {
      const settings = simulatedExperiment({ strategy, budget: 40 });
      const death = await doomed(settings, fate, randomInteger(random, 1, writes));
      expect(death.signal ?? death.stderr.join()).toMatch(fate === 'kill' ? 'SIGKILL' : /no space left/);

      const reported = death.stdout.map(Number);
      const options = {
        ...simulation(),
        onEvent: (event) => event.type === 'evaluation' && reported.push(event.evaluation.id),
      };
      const { run } = await (existsSync(settings.out)
        ? resumeExperiment(settings.out, {}, options)
        : runExperiment(settings, options));

      expect(decisions(settings.out)).toEqual(expected);
      expect(new Set(reported).size).toBe(reported.length);
      const accepted = acceptedOf(run);
      expect(readdirSync(join(settings.out, 'instances')).sort()).toEqual(
        accepted.map(({ instance }) => basename(instance)).sort(),
      );
      for (const { instance, instanceHash } of accepted)
        expect(sha256(readFileSync(join(settings.out, instance)))).toBe(instanceHash);
    }
  });
});
