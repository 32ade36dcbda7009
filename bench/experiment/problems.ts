import { bundledNames } from '../../src/settings/bundled.js';
import { packagePath } from '../../src/support/package.js';

const PHASE_TRANSITIONS = ['colouring', 'three-sat'];

export const PROBLEMS = [...bundledNames(), ...PHASE_TRANSITIONS];

export function modelsOf(name: string): { problem: string; generator: string } {
  const [problems, generators] = PHASE_TRANSITIONS.includes(name)
    ? ['bench/phase', 'bench/phase']
    : ['problems', 'generators'];
  return { problem: packagePath(problems, `${name}.mzn`), generator: packagePath(generators, `${name}.essence`) };
}
