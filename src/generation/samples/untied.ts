import type { Corpus } from '../../instance/data.js';
import { structureOf } from '../../instance/structure/structure.js';
import type { ParameterSetting } from '../types.js';

/**
 * Gives settings that free each named size which happens to equal another in every sample. Without them, samples that
 * all have as many jobs as machines would give only such instances. The settings are empty, which frees a size without
 * narrowing its range.
 */
export function untiedSizes(corpus: Corpus): Record<string, ParameterSetting> {
  const { sizes, scalars } = structureOf(corpus);
  const isNamed = (name: unknown): boolean => typeof name === 'string' && !scalars.get(name)?.hidden;
  const tied = [...sizes.formulas].filter(([name, formula]) => isNamed(name) && isNamed(formula));
  return Object.fromEntries(tied.map(([name]) => [name, {}]));
}
