import { type GeneratorOptions, openGenerator } from '../../src/generation/index.js';
import { sampleConfiguration } from '../../src/racing/index.js';
import { generatorPath } from '../../src/settings/resolve.js';
import { randomSeed, seededRandom } from '../../src/support/random.js';

export const LIMITS = { seconds: 100, memoryBytes: 2 ** 31 };

export type Ranges = Readonly<Record<string, readonly [number, number]>>;

export const within = (ranges: Ranges): GeneratorOptions['parameters'] =>
  Object.fromEntries(Object.entries(ranges).map(([name, range]) => [name, { range }]));

/** The dzn text of one instance for each of `count` random configurations of a bundled generator. */
export async function sampleInstances(
  name: string,
  parameters: GeneratorOptions['parameters'],
  count: number,
): Promise<string[]> {
  const generator = await openGenerator({ path: generatorPath(name), parameters, format: 'dzn', limits: LIMITS });
  const random = seededRandom(1, name);
  const history = { length: 0, fingerprint: () => '' };
  const texts: string[] = [];
  try {
    while (texts.length < count) {
      const configuration = sampleConfiguration(generator.space, random);
      const generation = await generator.generate({ configuration, seed: randomSeed(random), history });
      if (generation.status !== 'generated') throw new Error(`${generation.status}: ${JSON.stringify(configuration)}`);
      texts.push(generation.text);
    }
  } finally {
    await generator.close();
  }
  return texts;
}
