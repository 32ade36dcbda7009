import type { FlatZincEngine } from './engine.js';
import { loadCpSat } from './ortools/package.js';

export type { EngineOptions, EngineSolution, FlatZincEngine } from './engine.js';
export { ortoolsVersion } from './ortools/package.js';

export type EngineName = 'ortools' | 'builtin' | 'builtin-lns';

/** Loads only the engine that is asked for. */
export async function loadEngine(name: EngineName): Promise<FlatZincEngine> {
  switch (name) {
    case 'ortools':
      return new (await import('./ortools/engine.js')).OrToolsEngine(await loadCpSat());
    case 'builtin':
      return (await import('./builtin.js')).builtinEngine;
    case 'builtin-lns':
      return (await import('./lns.js')).lnsEngine;
  }
}
