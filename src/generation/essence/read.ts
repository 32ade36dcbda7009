// Reads an Essence generator, and lists its givens and its outputs.

import { DECISION, type Step } from '../../essence/checking/term.js';
import { setOf } from '../../essence/checking/type.js';
import {
  type Given,
  parseValue,
  printType,
  printValue,
  readSpecification,
  type Type,
  violation,
} from '../../essence/index.js';
import { TooLargeError } from '../../support/errors.js';
import { ANY_NUMBER, type GeneratorModel, type GivenDomain, type Output } from '../language.js';
import { binderOf } from './bindings.js';

/**
 * The limit on evaluation steps for checking a configuration's `where` conditions. The tuner checks every configuration
 * that it samples, so a longer check is left to the worker that compiles the configuration.
 */
const WHERE_LIMITS = { size: 1_000_000 };

export function readEssenceGenerator(path: string): GeneratorModel {
  const specification = readSpecification(path);
  const bind = binderOf(specification);
  return {
    language: 'essence',
    path,
    includes: [],
    givens: specification.givens.map((given) => ({ name: given.name, place: given.place, domain: domainOf(given) })),
    outputs: specification.steps.flatMap(outputOf),
    hasObjective: specification.sense !== undefined,
    read({ name }, expression) {
      const value = parseValue(
        expression,
        specification.givens.find((given) => given.name === name) as Given,
        specification,
      );
      return typeof value === 'object' ? printValue(value) : value;
    },
    violation(configuration) {
      try {
        return violation(specification, bind(configuration), WHERE_LIMITS);
      } catch (error) {
        if (error instanceof TooLargeError) return undefined;
        throw error;
      }
    },
  };
}

function domainOf({ type, ranges, members, domain }: Given): GivenDomain {
  if (type.kind === 'int') return { kind: 'integer', ranges: ranges ?? [ANY_NUMBER] };
  if (type.kind === 'bool') return { kind: 'choice', values: [false, true] };
  if (members) return { kind: 'choice', values: members.map(({ name }) => name) };
  return { kind: 'other', description: domain ? printType(type) : 'an enumerated type' };
}

function outputOf(step: Step): Output[] {
  if (!('name' in step)) return [];
  const { name, place } = step;
  const output = (role: Output['role'], type: Type): Output[] => [
    { name, place, role, type, description: printType(type) },
  ];
  switch (step.kind) {
    case 'find':
    case 'given':
      return output(step.kind, step.domain.type);
    case 'letting':
      return step.term.level === DECISION ? [] : output('letting', step.term.type);
    case 'enum':
    case 'givenEnum':
      return output('enum', setOf({ kind: 'enum', name, ordered: true }));
    default:
      return [];
  }
}
