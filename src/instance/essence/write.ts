import {
  type Bindings,
  printParameters,
  readSpecification,
  type Specification,
  type Value,
  violation,
} from '../../essence/index.js';
import { enumMembers } from '../../essence/value.js';
import { formatPlace } from '../../support/errors.js';
import type { ArrayDatum, Datum } from '../data.js';
import type { Instance } from '../instance.js';
import { remembered } from '../numbers.js';
import { essenceValue } from './values.js';

/** The members of each enumerated type in an instance. */
export function enumerationsOf({ schema, values }: Pick<Instance, 'schema' | 'values'>): (type: string) => Value[] {
  return remembered((type: string) => {
    const [part] = schema.enums.get(type) ?? [];
    const listed = (values.get(type) as ArrayDatum | undefined)?.items as string[] | undefined;
    return enumMembers(type, part && 'names' in part ? part.names : (listed ?? []));
  });
}

/** An instance as the values of a specification's givens. */
export function bindingsOf(
  { givens }: Specification,
  { schema, values }: Pick<Instance, 'schema' | 'values'>,
): Bindings {
  const membersOf = enumerationsOf({ schema, values });
  return new Map(
    schema.items.map(({ name, shape, role }, at): [string, Value] => [
      name,
      role === 'enum'
        ? { kind: 'set', items: membersOf(name) }
        : essenceValue(values.get(name) as Datum, shape, givens[at].type, membersOf),
    ]),
  );
}

/** Writes instances as parameter files. It gives the reason instead when the givens break their domains or a `where`. */
export function essenceWriter(path: string): (instance: Instance) => string | { readonly refusal: string } {
  const specification = readSpecification(path);
  return (instance) => {
    const bindings = bindingsOf(specification, instance);
    const broken = violation(specification, bindings);
    return broken ? { refusal: `${formatPlace(broken.place)}: ${broken.reason}` } : printParameters(bindings);
  };
}
