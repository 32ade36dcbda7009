// Converts the values of a generator's outputs to an instance, and an instance's values back to those of the finds.

import { printValue } from '../essence/printing.js';
import type { Bindings, EnumValue, Value, ValueOf } from '../essence/value.js';
import { type CellShape, type Datum, listDatum, type Schema, type Values } from '../instance/data.js';
import { datumOf, essenceValue } from '../instance/essence/values.js';
import { evaluate, type Formula } from '../instance/formula.js';
import { Instance } from '../instance/instance.js';
import { measuresOf } from '../instance/measures.js';
import { enumMembers } from '../instance/minizinc/write.js';
import { InputError } from '../support/errors.js';
import type { Field } from './language.js';

export class Outputs {
  /**
   * For each of the generator's enumerated types, the members that instances have held so far. Each stands at its
   * position in the problem's type, so that `findsFor` can convert positions back to members.
   */
  private readonly members = new Map<string, Value[]>();

  constructor(
    private readonly fields: readonly Field[],
    private readonly schema: Schema,
  ) {}

  /** Builds an instance from `found`, which has a value for each field under the field's name. */
  instanceOf(found: Bindings): Instance {
    const { fields, schema } = this;
    const values = new Map<string, Datum>();
    // Enumerated types and scalars are converted first, because the index sets of the other fields depend on them.
    const isSize = ({ role, shape }: Field) => role === 'enum' || (shape.kind === 'cell' && !shape.domain.enum);
    for (const field of fields.filter(isSize)) {
      const value = found.get(field.name) as Value;
      values.set(field.name, field.role === 'enum' ? listDatum(namesOf(field, value)) : datumOf(value, field.shape));
    }
    const known = { ...schema, items: fields.filter(isSize) };
    const [measures, membersOf] = [measuresOf(known.items, values), enumMembers(known, values)];
    const measure = (formula: Formula) => evaluate(formula, (name) => measures.get(name) ?? Number.NaN);
    /** The generator's own names for the members of each type whose members the problem does not name. */
    const ownNames = new Map<string, string[]>();

    for (const field of fields.filter((one) => !isSize(one))) {
      const { name, shape, source, byName } = field;
      const refuse = (reason: string): never => {
        throw new InputError(`"${source.name}" cannot be written as MiniZinc data: ${reason}`, source.place);
      };
      let positions: Map<string, number> | undefined;
      const positionOf = (member: EnumValue, { domain: { enum: type } }: CellShape): number => {
        if (type === undefined) return member.position;
        positions ??= new Map(membersOf(type).map((own, at) => [own, at + 1]));
        if (positions.size === 0) listIn(ownNames, type)[member.position - 1] = member.name;
        const position =
          positions.size === 0
            ? member.position
            : (positions.get(member.name) ?? refuse(`${type} has no member ${member.name}`));
        listIn(this.members, member.type)[position - 1] = member;
        return position;
      };
      const conversion = schema.language === 'minizinc' ? { refuse, measure, ...(byName && { positionOf }) } : {};
      values.set(name, datumOf(found.get(name) as Value, shape, conversion));
    }
    const enums = new Map([...schema.enums, ...[...ownNames].map(([type, names]) => [type, [{ names }]] as const)]);
    return new Instance({ ...schema, enums }, values);
  }

  /** Gives the value that each find must take, by its name, for the instance to have `values`. */
  findsFor(values: Values): Bindings {
    return new Map(
      this.fields.flatMap(({ name, shape, source }) => {
        if (source.role !== 'find' || typeof source.type !== 'object') return [];
        const value = essenceValue(values.get(name) as Datum, shape, source.type, (type) => listIn(this.members, type));
        return [[source.name, value]];
      }),
    );
  }
}

function listIn<Item>(lists: Map<string, Item[]>, key: string): Item[] {
  return lists.get(key) ?? (lists.set(key, []).get(key) as Item[]);
}

/** Names the members of an enumerated type. If the generator gives only their number, the names are made up. */
function namesOf({ name, source: { maker } }: Field, value: Value): string[] {
  if (typeof value === 'object') return (value as ValueOf<'set'>).items.map(printValue);
  return Array.from({ length: Number(value) }, (_, at) => {
    if (maker === undefined) return `${name.replaceAll(/\W/g, '')}_${at + 1}`;
    return maker === '_' ? `to_enum(${name},${at + 1})` : `${maker}(${at + 1})`;
  });
}
