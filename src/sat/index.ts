export { type Bit, type Cnf, EncodingTooLarge } from './cnf.js';
export { solutionOf, writeDimacs } from './dimacs.js';
export { type Encoding, encode, readForSat } from './encode.js';
export { ObjectiveSearch } from './optimise.js';
