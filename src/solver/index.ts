export type { Constraint, Literal, Objective, Of, Range, Variable } from './model.js';
export { MAX_VALUE, Model } from './model.js';
export type { SearchOptions, SearchPhase, SearchResult, ValueOrder, VariableOrder } from './options.js';
export { VALUE_ORDERS, VARIABLE_ORDERS } from './options.js';
export { clip, complement, hull, rangesOf, sizeOf, unionOf, valueAt, valuesOf } from './ranges.js';
export { satisfies } from './satisfies.js';
export { variablesOf } from './scope.js';
export { type History, Solver } from './solver.js';
