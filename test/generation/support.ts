import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { generateInstances, openGenerator } from '../../src/generation/index.js';
import { profileOf } from '../../src/instance/distance.js';
import { datumOf } from '../../src/instance/essence/values.js';
import { scratch } from '../support/scratch.js';

export const LIMITS = { seconds: 100, memoryBytes: 2 ** 31 };

export const historyOf = (fingerprints = []) => ({
  length: fingerprints.length,
  fingerprint: (index) => fingerprints[index],
});

export function fileWith(name, text) {
  return join(scratch({ [name]: text }), name);
}

export async function open(text, options = {}, name = 'generator.essence') {
  const generator = await openGenerator({ path: fileWith(name, text), format: 'dzn', limits: LIMITS, ...options });
  onTestFinished(() => generator.close());
  return generator;
}

export const first = (generator, configuration = {}, seed = 1) =>
  generator.generate({ configuration, seed, history: historyOf() });

export async function generateAll(path, options = {}) {
  const results = [];
  const request = { path, format: 'dzn', limits: LIMITS, set: {}, count: 1000, seed: 1, ...options };
  for await (const result of generateInstances(request)) results.push(result);
  return results;
}

/** The profile of an instance that holds these Essence values: numbers, and nested matrices, sets and tuples of them. */
export function packedProfile(bindings) {
  const shapeOf = (value) => {
    if (typeof value !== 'object') return { kind: 'cell', base: 'int', set: false, domain: {} };
    if (value.kind === 'tuple') return { kind: 'tuple', items: value.items.map(shapeOf) };
    return { kind: 'array', indices: [{}], item: shapeOf(value.items[0]), unordered: value.kind === 'set' };
  };
  const items = Object.entries(bindings).map(([name, value]) => ({ name, shape: shapeOf(value) }));
  const values = new Map(items.map(({ name, shape }) => [name, datumOf(bindings[name], shape)]));
  return profileOf({ schema: { items }, values });
}
