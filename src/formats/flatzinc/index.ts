export type { Arguments, Predicates } from './arguments.js';
export { formatSolution, type Output, type OutputValue, outputValues, outputVariables } from './outputs.js';
export { type Dialect, type FlatZincModel, readFlatZinc } from './read.js';
