import type { Corpus } from '../../instance/data.js';
import { structureOf } from '../../instance/structure/structure.js';
import type { ParameterSetting } from '../types.js';

/**
 * Settings that free each named size which merely equals another in every sample. Without them, samples that all have as
 * many jobs as machines would give only such instances. A setting without values unties a size and does not narrow it.
 */
export function untiedSizes(corpus: Corpus): Record<string, ParameterSetting> {
  const { sizes, scalars } = structureOf(corpus);
  const isNamed = (name: unknown): boolean => typeof name === 'string' && !scalars.get(name)?.hidden;
  const tied = [...sizes.formulas].filter(([name, formula]) => isNamed(name) && isNamed(formula));
  return Object.fromEntries(tied.map(([name]) => [name, {}]));
}
