// Fits a generator to a problem, by pairing the generator's outputs with the problem's parameters by name.

import { basename } from 'node:path';
import type { Schema } from '../instance/data.js';
import { readDeclarations } from '../minizinc/text/declarations.js';
import { InputError, type Place } from '../support/errors.js';
import { didYouMean, nearestName } from '../support/suggest.js';
import type { Problem, ProblemParameter } from '../targets/types.js';
import type { Field, GeneratorModel, Output } from './language.js';
import { matchFields } from './matching.js';
import type { GeneratorOptions } from './types.js';

export interface Fit {
  readonly fields: readonly Field[];
  readonly notes: string[];
  readonly schema: Schema;
}

/** Decides what an instance holds: the problem's parameters or, without a problem, every find but the `Aux` ones. */
export function fitInstance(source: GeneratorModel, options: GeneratorOptions): Fit {
  const { format, rename = {} } = options;
  const declarations = readDeclarations(
    options.problem?.language === 'minizinc' ? [options.problem.path, ...options.problem.includes] : [],
  );
  // A find that has the name of one of the problem's variables is often a planted solution, which must stay out of the
  // data. So the data fixes a variable only if the user has renamed a find to it.
  const fixed = [...declarations.byName.values()]
    .filter(
      ({ name, kind, definition }) =>
        kind === 'variable' && definition === undefined && Object.values(rename).includes(name),
    )
    .map(
      ({ name, indexSets, set, place }): ProblemParameter => ({
        name,
        type: 'other',
        dimensions: indexSets.length,
        set,
        place,
      }),
    );
  const problem = options.problem && { ...options.problem, parameters: [...options.problem.parameters, ...fixed] };
  const named = outputsByName(source, { ...options, problem });
  if (problem) requireAll(source, problem, named);
  const written = problem
    ? problem.parameters.map(({ name }) => [name, named.get(name) as Output] as const)
    : [...named].filter(([name, { role }]) => role === 'find' && !isAuxiliary(name));
  const { fields, schema } = matchFields(written, problem, declarations, format);
  if (fields.length === 0) {
    throw problem
      ? new InputError('the problem has no parameter without a value, so there is nothing to generate', {
          file: problem.path,
        })
      : new InputError('the generator has no variable that would go into an instance', { file: source.path });
  }
  const used = new Set(fields.map((field) => field.source.name));
  const leftOut = source.outputs.filter(
    (output) => output.role === 'find' && !isAuxiliary(output.name) && !used.has(output.name),
  );
  const names = leftOut.map(({ name }) => name).join(', ');
  return {
    fields,
    schema,
    notes: leftOut.length > 0 ? [`Left out of instances, because the problem does not declare them: ${names}.`] : [],
  };
}

export function isAuxiliary(name: string): boolean {
  return name.startsWith('Aux');
}

/**
 * Lists the generator's outputs under their names in instances. After `rename: { a: b }`, the output `a` hides an
 * output that was already called `b`.
 */
function outputsByName(
  { outputs, path }: GeneratorModel,
  { rename = {}, places, problem }: GeneratorOptions,
): Map<string, Output> {
  const named = new Map(
    outputs.filter(({ name }) => !Object.hasOwn(rename, name)).map((output) => [output.name, output]),
  );
  const sources = new Map<string, string>();
  const declared = problem?.parameters.map(({ name }) => name);
  for (const [from, to] of Object.entries(rename)) {
    const place: Place = places?.[`rename.${from}`] ?? { file: path };
    const output = outputs.find(({ name }) => name === from);
    if (!output) {
      const advice = didYouMean(
        from,
        outputs.map(({ name }) => name),
      );
      throw new InputError(`cannot rename "${from}": the generator does not declare it.${advice}`, place);
    }
    if (declared && !declared.includes(to)) {
      throw new InputError(
        `cannot rename "${from}": the problem has no parameter "${to}".${didYouMean(to, declared)}`,
        place,
      );
    }
    if (sources.has(to)) throw new InputError(`both "${sources.get(to)}" and "${from}" are renamed to "${to}"`, place);
    sources.set(to, from);
    named.set(to, output);
  }
  return named;
}

function requireAll(source: GeneratorModel, problem: Problem, named: ReadonlyMap<string, Output>): void {
  const missing = problem.parameters.filter(({ name }) => !named.has(name));
  if (missing.length === 0) return;
  const declared = new Set(problem.parameters.map(({ name }) => name));
  const unused = [...named].filter(([name]) => !declared.has(name)).map(([, output]) => output);
  const finds = unused.filter(({ role }) => role === 'find').map(({ name }) => name);
  const givens = unused.filter(({ role }) => role === 'given').map(({ name }) => name);
  const sentences = missing.map(({ name }) => {
    const near = nearestName(name, finds) ?? nearestName(name, givens);
    const advice = near === undefined ? '' : ` If "${near}" is meant for it, add: rename: { ${near}: ${name} }`;
    return `the problem needs "${name}", which ${basename(source.path)} does not provide.${advice}`;
  });
  throw new InputError(sentences.join('\n'), missing[0].place ?? { file: problem.path });
}
