import { listSolvers } from '../../targets/index.js';
import { columns } from '../text.js';

const BUILDS = { wasm: 'embedded (WebAssembly)', javascript: 'embedded (JavaScript)', native: 'native' } as const;

export async function solversCommand(): Promise<void> {
  const solvers = await listSolvers();
  const ready = solvers
    .filter((solver) => solver.ready)
    .map(({ name, version, build, complete }) => [name, version, BUILDS[build], complete ? 'complete' : 'incomplete']);
  console.log(columns([['name', 'version', 'build', 'search'], ...ready]));
  const missing = solvers.filter((solver) => !solver.ready).map(({ name, missing }) => [`  ${name}`, missing ?? '']);
  if (missing.length > 0) console.log(`\nNot ready:\n${columns(missing)}`);
}
