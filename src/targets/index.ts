export { assertCompiles, loadProblem, validateInstance } from './problem.js';
export { createRunner } from './running/runner.js';
export { MINIZINC_NODE_OPTIONS, WORKER_ALLOWANCE_BYTES } from './running/solver-worker.js';
export { currentSpelling } from './solvers/catalogue.js';
export { listSolvers, resolveSolver } from './solvers/resolve.js';
export type * from './types.js';
