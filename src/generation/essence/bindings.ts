import { type Given, parseValue, type Specification } from '../../essence/index.js';
import type { Bindings, Value } from '../../essence/value.js';
import type { Configuration } from '../../racing/space.js';

/** Makes a function that turns a configuration into values for the givens. It parses a string as Essence. */
export function binderOf(specification: Specification): (configuration: Configuration) => Bindings {
  const parsed = new Map<string, Value>();
  const parse = (given: Given, text: string): Value => {
    const key = `${given.name}=${text}`;
    const value = parsed.get(key) ?? parseValue(text, given, specification);
    parsed.set(key, value);
    return value;
  };
  return (configuration) =>
    new Map(
      specification.givens.map((given) => {
        const value = configuration[given.name];
        return [given.name, typeof value === 'string' ? parse(given, value) : value];
      }),
    );
}
