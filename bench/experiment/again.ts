import { join } from 'node:path';
import { isAccepted } from '../../src/evaluation/index.js';
import { createExecutor } from '../../src/execution/index.js';
import { setUp } from '../../src/experiment/run/setup.js';
import { thinned } from '../../src/report/chart.js';
import { readExperimentFile } from '../../src/settings/file.js';
import { resolveExperiment } from '../../src/settings/resolve.js';
import { acceptedOf, type Run } from '../../src/store/index.js';

/** Judges up to `sample` accepted instances of some runs of one experiment again, and counts those accepted again. */
export async function acceptedAgain(runs: readonly Run[], sample: number): Promise<[again: number, tried: number]> {
  const chosen = thinned(
    runs.flatMap((run) =>
      acceptedOf(run).map(({ instance, seed }) => ({ instancePath: join(run.directory, instance), seed })),
    ),
    sample,
  );
  const experiment = resolveExperiment(readExperimentFile(join(runs[0].directory, 'experiment.yaml')));
  const { goal, problem, generator } = await setUp(experiment, {}, {});
  await generator.close();
  const executor = createExecutor({ kind: 'local', directory: runs[0].directory });
  let again = 0;
  for (const instance of chosen) {
    const { status } = await executor.evaluate(instance.instancePath, {
      ...instance,
      goal,
      problem,
      memoryBytes: experiment.memory,
    });
    if (isAccepted(status)) again++;
  }
  await executor.close();
  return [again, chosen.length];
}
