import {
  type Bindings,
  parseParameters,
  printParameters,
  printStatement,
  printValue,
  readSpecification,
  type Specification,
  type Value,
  violation,
} from '../../essence/index.js';
import { enumMembers, type ValueOf } from '../../essence/value.js';
import { counting } from '../../support/activity.js';
import { formatPlace, InputError } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import { type ArrayDatum, type Corpus, type Datum, type Item, listDatum, type Values } from '../corpus.js';
import type { SampleFile } from '../files.js';
import { lengthName } from '../formula.js';
import { Shapes } from './shapes.js';
import { datumOf, essenceValue } from './values.js';

export function readEssence(path: string, files: readonly SampleFile[]): Corpus {
  const specification = readSpecification(path);
  const shapes = new Shapes(specification);
  const { givens, syntax } = specification;
  const items = givens.map(({ name, domain }): Item => {
    if (domain) return { name, shape: shapes.shapeOf(domain, name), role: 'value' };
    const item = { kind: 'cell', base: 'string', set: false, domain: {} } as const;
    return {
      name,
      shape: { kind: 'array', indices: [{ low: 1, high: lengthName(name), enum: name }], item },
      role: 'enum',
    };
  });
  const samples = Array.from(counting('Reading samples', files), ({ name, file }) => {
    const bindings = parseParameters(readText(file), file, specification);
    const broken = violation(specification, bindings);
    if (broken)
      throw new InputError(`this sample does not fit the model: ${broken.reason} (${formatPlace(broken.place)})`, {
        file,
      });
    const values = givens.map(({ name: given, domain }): [string, Datum] => {
      const value = bindings.get(given) as Value;
      return [
        given,
        domain ? datumOf(value, domain, shapes) : listDatum((value as ValueOf<'set'>).items.map(printValue)),
      ];
    });
    return { name, file, values: new Map(values), expressions: new Map<string, string>() };
  });
  return {
    language: 'essence',
    path,
    items,
    enums: new Map(
      syntax.flatMap((one) =>
        one.kind === 'lettingEnum' ? [[one.name, [{ names: one.members.map(({ name }) => name) }]]] : [],
      ),
    ),
    others: new Map(
      syntax.flatMap((one) =>
        one.kind === 'find' ? [[one.name, { shape: shapes.shapeOf(one.domain, one.name), variable: true }]] : [],
      ),
    ),
    constants: new Map(
      syntax.flatMap((one) => (one.kind === 'letting' ? [[one.name, shapes.formulaOf(one.value)]] : [])),
    ),
    statements: syntax.map(printStatement),
    samples,
  };
}

export function bindingsOf(specification: Specification, { enums }: Corpus, values: Values): Bindings {
  const shapes = new Shapes(specification);
  const known = new Map<string, readonly Value[]>();
  const membersOf = (type: string): readonly Value[] => {
    const [part] = enums.get(type) ?? [];
    if (!known.has(type))
      known.set(
        type,
        enumMembers(type, part && 'names' in part ? part.names : ((values.get(type) as ArrayDatum).items as string[])),
      );
    return known.get(type) ?? [];
  };
  return new Map(
    specification.givens.map(({ name, domain }): [string, Value] => [
      name,
      domain
        ? essenceValue(values.get(name) as Datum, domain, shapes, membersOf)
        : { kind: 'set', items: membersOf(name) },
    ]),
  );
}

/** Gives the reason instead when the givens break their domains or a `where`. */
export function essenceWriter(corpus: Corpus): (values: Values) => string | { readonly refusal: string } {
  const specification = readSpecification(corpus.path);
  return (values) => {
    const bindings = bindingsOf(specification, corpus, values);
    const broken = violation(specification, bindings);
    return broken ? { refusal: `${formatPlace(broken.place)}: ${broken.reason}` } : printParameters(bindings);
  };
}
