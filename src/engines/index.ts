import type { FlatZincEngine } from './engine.js';

export type { EngineOptions, EngineSolution, FlatZincEngine } from './engine.js';
export { ortoolsVersion, PACKAGE_VERSION as ORTOOLS_PACKAGE_VERSION } from './ortools/package.js';
export { FLATZINC_FILE, Reporter } from './report.js';

export type EngineName = 'ortools' | 'sat' | 'builtin' | 'builtin-lns';

/** From this time limit on, it pays to optimise CP-SAT's code before the first solve. */
const LONG_RUN_SECONDS = 30;

/** An engine as it is set up for some time limits. Two setups never share a process. */
export function setupOf(name: EngineName, limitSeconds: number): string {
  return name === 'ortools' && limitSeconds >= LONG_RUN_SECONDS ? `${name} for long runs` : name;
}

/** Loads only the engine that is asked for. */
export async function loadEngine(name: EngineName, limitSeconds = 0): Promise<FlatZincEngine> {
  switch (name) {
    case 'ortools':
      return (await import('./ortools/engine.js')).OrToolsEngine.load(limitSeconds >= LONG_RUN_SECONDS);
    case 'sat':
      return new (await import('./sat.js')).SatEngine();
    case 'builtin':
      return (await import('./builtin.js')).builtinEngine;
    case 'builtin-lns':
      return (await import('./lns.js')).lnsEngine;
  }
}
