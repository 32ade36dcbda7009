import { bundledNames, bundledProblem } from '../../src/settings/bundled.js';
import { packagePath } from '../../src/support/package.js';

export const PHASE_TRANSITIONS = ['colouring', 'three-sat'];

export const PROBLEMS = [...bundledNames(), ...PHASE_TRANSITIONS];

export function modelsOf(name: string): { problem: string; generator: string } {
  const bundled = bundledProblem(name);
  if (bundled) return { problem: bundled.model, generator: bundled.generator };
  return {
    problem: packagePath('bench/phase', `${name}.mzn`),
    generator: packagePath('bench/phase', `${name}.essence`),
  };
}
