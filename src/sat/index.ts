export { type Bit, type Cnf, EncodingTooLarge } from './cnf.js';
export { isAnswerLine, readAnswer, solutionOf, writeDimacs } from './dimacs.js';
export { type Encoding, encode, readForSat } from './encode.js';
export { ObjectiveSearch } from './optimise.js';
