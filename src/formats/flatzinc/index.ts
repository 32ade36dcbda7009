export { clip, complement, hull, sizeOf, valuesOf } from '../../solver/index.js';
export type { Arguments, Predicates } from './arguments.js';
export { all, clause, linear } from './logic.js';
export { formatSolution, type Output, type OutputValue, outputValues, outputVariables } from './outputs.js';
export { type Dialect, type FlatZincModel, readFlatZinc } from './read.js';
