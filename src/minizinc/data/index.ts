export { type Assignment, memberName, printDzn, printJson } from './print.js';
export { parseData, readData } from './read.js';
export { type Data, type DataArray, type DataValue, type IndexSet, indexSetSize, isKind } from './value.js';
