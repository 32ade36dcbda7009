export type { Arguments, Predicates } from './arguments.js';
export { all } from './logic.js';
export { formatSolution, type Output, type OutputValue, outputValues, outputVariables } from './outputs.js';
export { type Dialect, type FlatZincModel, readFlatZinc } from './read.js';
