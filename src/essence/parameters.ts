import { isJsonFile } from '../formats/json.js';
import { InputError, type Place } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { asInput, Budget } from './budget.js';
import { checkStatements } from './checking/statements.js';
import type { Step } from './checking/term.js';
import { printType } from './checking/type.js';
import { bindParameters } from './evaluation/instance.js';
import { hasType } from './evaluation/typing.js';
import { jsonLettings } from './json.js';
import { quoteValue } from './printing.js';
import type { Declaration, Specification } from './specification.js';
import { parseExpression, parseStatements } from './syntax/parser.js';
import type { Statement } from './syntax/tree.js';
import type { Bindings, Value } from './value.js';

interface Letting {
  readonly value: Value | undefined;
  readonly place: Place;
}

/**
 * Reads a parameter file that has a letting for each given. Its other lettings serve only as abbreviations.
 * A file whose name ends in `.json` is read as Conjure's JSON.
 */
export function parseParameters(text: string, file: string, specification: Specification): Bindings {
  const { values, unused } = readGivens(text, file, specification);
  const missing = specification.givens.find(({ name }) => !values.has(name));
  if (!missing) return values;
  const kind = isJsonFile(file) ? 'value' : 'letting';
  throw new InputError(`there is no ${kind} for the given "${missing.name}".${didYouMean(missing.name, unused)}`, {
    file,
  });
}

/** Like `parseParameters`, for a file that may leave givens out. */
export function parseSomeParameters(text: string, file: string, specification: Specification): Bindings {
  return readGivens(text, file, specification).values;
}

/** The value of every letting of a parameter file, whether or not it is for a given. */
export function parseLettings(text: string, file: string, specification: Specification): Bindings {
  const lettings = [...evaluateLettings(parseStatements(text, file), specification)];
  return new Map(lettings.flatMap(([name, { value }]) => (value === undefined ? [] : [[name, value]])));
}

function readGivens(text: string, file: string, specification: Specification) {
  const { statements, ignored } = isJsonFile(file)
    ? jsonLettings(text, file, specification)
    : { statements: parseStatements(text, file), ignored: [] };
  const lettings = evaluateLettings(statements, specification);
  const values: Bindings = new Map(
    specification.givens.flatMap((given) => {
      const letting = lettings.get(given.name);
      return letting ? [[given.name, valueFor(given, letting)]] : [];
    }),
  );
  return { values, unused: [...ignored, ...lettings.keys()].filter((name) => !values.has(name)) };
}

/** Reads the value of one given from a setting. Errors point at `place`, or else at the given. */
export function parseValue(text: string, given: Declaration, specification: Specification, place = given.place): Value {
  const { name } = given;
  const isEnum = specification.steps.some((step) => step.kind === 'givenEnum' && step.name === name);
  try {
    const statements: Statement[] = isEnum
      ? parseStatements(`letting ${name} be new type enum ${text}`, place.file)
      : [{ kind: 'letting', name, place, value: parseExpression(text, place.file) }];
    return valueFor(given, evaluateLettings(statements, specification).get(name) as Letting);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`in the value of "${name}": ${error.reason}`, place) : error;
  }
}

function evaluateLettings(statements: readonly Statement[], specification: Specification): Map<string, Letting> {
  const stray = statements.find(({ kind }) => !kind.startsWith('letting'));
  if (stray) throw new InputError('a parameter file holds only lettings', stray.place);
  const own = new Set(statements.map((statement) => ('name' in statement ? statement.name : '')));
  const enums = specification.syntax.filter(
    (statement) => statement.kind === 'lettingEnum' && !own.has(statement.name),
  );
  const steps: readonly Step[] = checkStatements([...enums, ...statements]);
  const { frame } = asInput(() => bindParameters(steps, new Map(), new Budget()));
  const lettings = new Map<string, Letting>();
  for (const step of steps) {
    if (step.kind === 'letting') lettings.set(step.name, { value: frame.values[step.slot], place: step.place });
    if (step.kind === 'enum')
      lettings.set(step.name, { value: { kind: 'set', items: step.members }, place: step.place });
  }
  return lettings;
}

function valueFor({ name, type }: Declaration, { value, place }: Letting): Value {
  if (value === undefined) throw new InputError(`the value of "${name}" is undefined`, place);
  if (!hasType(value, type))
    throw new InputError(`"${name}" must be ${printType(type)}, not ${quoteValue(value)}`, place);
  return value;
}
