import { cartesian } from '../../src/essence/combinatorics.js';
import {
  Budget,
  checkSolution,
  compile,
  instantiate,
  parseParameters,
  parseSpecification,
  printValue,
} from '../../src/essence/index.js';
import { Solver } from '../../src/solver/index.js';
import { TooLargeError } from '../../src/support/errors.js';

export const parse = (text) => parseSpecification(text, 'test.essence');

const print = (solution) => [...solution.values()].map(printValue).join('; ');

/** Every solution of the compiled model, with a repeat for each extra assignment of any variable. */
export function solutions(text, parameters = '') {
  const specification = parse(text);
  const { model, finds } = compile(specification, parseParameters(parameters, 'test.param', specification));
  const found = [];
  new Solver(model).solve({
    solutionLimit: Infinity,
    onSolution(values) {
      found.push(print(new Map(finds.map(({ name, decode }) => [name, decode(values)]))));
    },
  });
  return found.sort();
}

/** A domain's values, unless listing them takes long. A domain with few values can be built on one with very many. */
export function fewMembers(domain, limit) {
  try {
    return domain.bound > limit ? undefined : domain.members(new Budget({ size: 10_000_000 }));
  } catch (error) {
    if (error instanceof TooLargeError) return undefined;
    throw error;
  }
}

/** Every combination of values that the direct evaluator accepts. */
export function bruteForce(text, limit = Infinity) {
  const specification = parse(text);
  const { domains } = instantiate(specification, new Map());
  const names = specification.finds.map(({ name }) => name);
  if (names.reduce((count, name) => count * Math.max(1, domains.get(name).bound), 1) > limit) return undefined;
  const members = names.map((name) => fewMembers(domains.get(name), limit));
  if (members.includes(undefined)) return undefined;
  return cartesian(members, new Budget())
    .map((values) => new Map(values.map((value, at) => [names[at], value])))
    .filter((solution) => checkSolution(specification, new Map(), solution).valid)
    .map(print)
    .sort();
}
