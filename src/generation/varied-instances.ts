import { InputError } from '../support/errors.js';
import { randomSeed, seededRandom } from '../support/random.js';
import { counted } from '../support/words.js';
import type { InstanceRequest } from './instances.js';
import { openSampleSource } from './sample-source.js';
import { parameterSetting } from './space.js';
import { type Generation, SCREEN_SECONDS } from './types.js';

/** So many draws in a row may fail. */
const PATIENCE = 200;
const REFUSALS = 30;
/** After this many in a row, one that flattening shows to be unsatisfiable will do. */
const CONTRADICTIONS = 5;

/** Yields instances that the model accepts, drawing anew for each the parameters that are not set. */
export async function* variedInstances({
  set,
  count,
  seed,
  signal,
  onNote,
  ...options
}: InstanceRequest): AsyncGenerator<Generation, void> {
  const parameters = Object.fromEntries(Object.entries(set).map(([name, text]) => [name, parameterSetting(text)]));
  const generator = await openSampleSource({ ...options, parameters }, signal);
  try {
    for (const note of generator.notes) onNote?.(note);
    for (const warning of generator.warnings ?? []) onNote?.(`warning: ${warning}`);
    const random = seededRandom(seed, 'instances');
    const past: string[] = [];
    let [written, failures, refusals, contradictions, refused] = [0, 0, 0, 0, 0];
    while (written < count) {
      const own = randomSeed(random);
      const configuration = await generator.configurationNear(
        own,
        1 + (failures - refusals - contradictions) / 10,
        signal,
      );
      const history = { length: past.length, fingerprint: (index: number) => past[index] };
      const request = { configuration, seed: own, history, screenSeconds: SCREEN_SECONDS };
      const generation = await generator.generate(request, signal);
      const screening = generation.status === 'generated' ? generation.screening : undefined;
      if (generation.status === 'generated') past.push(generation.fingerprint);
      if (screening?.verdict === 'refused') {
        refused++;
        if (++refusals === REFUSALS) {
          if (written === 0)
            throw new InputError(
              `the model refused ${REFUSALS} candidates in a row, the last with: ${screening.reason}\nName what must not change with --keep, or narrow the sizes with --set.`,
            );
          yield {
            ...generation,
            status: 'generator-exhausted',
            reason: `the model refuses the others: ${screening.reason}`,
          };
          return;
        }
      } else if (
        generation.status === 'generated' &&
        (screening?.verdict !== 'contradictory' || ++contradictions > CONTRADICTIONS)
      ) {
        yield generation;
        [written, failures, refusals, contradictions] = [written + 1, 0, 0, 0];
        continue;
      } else if (
        generation.status !== 'generated' &&
        failures >= (generation.status === 'generator-timeout' ? 2 : PATIENCE)
      ) {
        yield generation;
        return;
      }
      failures++;
    }
    if (refused > 0) onNote?.(`The model refused ${counted(refused, 'other candidate')}.`);
  } finally {
    await generator.close();
  }
}
