export { faultOfCommand } from './commands.js';
export { descriptionOf, NO_MODEL_EXTENSION, problemOfPrograms } from './no-model.js';
export { assertCompiles, exportInstance, loadProblem, validateInstance } from './problem.js';
export { createRunner } from './running/runner.js';
export { MINIZINC_NODE_OPTIONS, WORKER_ALLOWANCE_BYTES } from './running/solver-worker.js';
export { currentSpelling } from './solvers/catalogue.js';
export { listSolvers, resolveSolver } from './solvers/resolve.js';
export { isChecked } from './solvers/suitability.js';
export type * from './types.js';
