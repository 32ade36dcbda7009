export { checkEssenceSolution, describeEssenceProblem, essenceToMiniZinc } from './problem.js';
