// Parameters in the JSON that Conjure reads and writes. The type of a given says what its lists and objects mean.
import { describeJson, type Json, parseJsonObject } from '../formats/json.js';
import { InputError, type Place } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { printType, type Type } from './checking/type.js';
import type { Specification } from './specification.js';
import type { DomainSyntax, Expression, Name, Statement } from './syntax/tree.js';

const INTEGER = /^[-+]?\d+$/;

/** The file as the lettings of a parameter file. As in Conjure, a name that is no given is ignored, so it is left out. */
export function jsonLettings(
  text: string,
  file: string,
  { givens, syntax }: Specification,
): { statements: Statement[]; ignored: string[] } {
  const fields = parseJsonObject(text, file);
  const enums = new Map(
    syntax.flatMap((one) => (one.kind === 'lettingEnum' ? [[one.name, one.members.map(({ name }) => name)]] : [])),
  );
  const statements = givens.flatMap(({ name, type, domain }): Statement[] => {
    const json = fields.get(name);
    if (!json) return [];
    const { place } = json;
    if (domain) return [{ kind: 'letting', name, place, value: new Reader(name, enums).read(json, type) }];
    const members = membersOf(name, json);
    enums.set(
      name,
      members.map((member) => member.name),
    );
    return [{ kind: 'lettingEnum', name, place, members }];
  });
  return { statements, ignored: [...fields.keys()].filter((key) => !givens.some(({ name }) => name === key)) };
}

function membersOf(type: string, json: Json): Name[] {
  const refuse = (found: Json): never => {
    throw new InputError(
      `"${type}" must be a list of the names of its members, not ${describeJson(found)}`,
      found.place,
    );
  };
  return (json.kind === 'list' ? json.items : refuse(json)).map((item) =>
    item.kind === 'string' && item.value !== '' ? { name: memberName(item.value), place: item.place } : refuse(item),
  );
}

/** Essence writes a name that is not a plain word between double quotes. */
function memberName(text: string): string {
  return /^(?:[\p{L}_][\p{L}\d_']*|".+")$/u.test(text) ? text : `"${text}"`;
}

/** Turns the JSON of one given into an Essence literal. */
class Reader {
  constructor(
    private readonly given: string,
    private readonly enums: ReadonlyMap<string, readonly string[]>,
  ) {}

  read(json: Json, type: Type): Expression {
    const { place } = json;
    const each = (item: Type, list = json) => this.itemsOf(list, type).map((one) => this.read(one, item));
    switch (type.kind) {
      case 'int':
      case 'any':
        return { kind: 'literal', value: this.integer(json, type), place };
      case 'bool':
        if (json.kind === 'boolean') return { kind: 'literal', value: json.value, place };
        if (json.kind !== 'string' || !['true', 'false'].includes(json.value)) return this.refuse(json, type);
        return { kind: 'literal', value: json.value === 'true', place };
      case 'enum': {
        if (json.kind !== 'string') return this.refuse(json, type);
        const [name, members = []] = [memberName(json.value), this.enums.get(type.name)];
        if (members.includes(name)) return { kind: 'name', name, place };
        return this.fail(`${type.name} has no member "${json.value}".${didYouMean(name, members)}`, place);
      }
      case 'tuple': {
        const items = this.itemsOf(json, type);
        if (items.length !== type.items.length) return this.refuse(json, type);
        return tuple(
          items.map((item, at) => this.read(item, type.items[at])),
          place,
        );
      }
      case 'record':
      case 'variant': {
        const size = type.kind === 'record' ? type.names.length : 1;
        if (json.kind !== 'object' || json.fields.size !== size) return this.refuse(json, type);
        const fields = [...json.fields].map(([name, item]) => {
          const own = type.items[type.names.indexOf(name)];
          if (!own) this.fail(`there is no field "${name}".${didYouMean(name, type.names)}`, item.place);
          return { name, place: item.place, item: this.read(item, own) };
        });
        return { kind: type.kind, fields, place };
      }
      case 'matrix':
        return this.matrix(json, type);
      case 'function': {
        const pairs =
          json.kind === 'object'
            ? this.entries(json, type.from, type.to).map((pair) => tuple(pair, place))
            : each({ kind: 'tuple', items: [type.from, type.to] });
        return { kind: 'collection', shape: 'function', items: pairs, place };
      }
      case 'sequence': {
        const items =
          json.kind === 'object'
            ? this.entries(json, { kind: 'int' }, type.item).map(([, item]) => item)
            : each(type.item);
        return { kind: 'collection', shape: 'sequence', items, place };
      }
      case 'partition':
        return { kind: 'collection', shape: 'partition', items: each({ kind: 'set', item: type.item }), place };
      case 'permutation': {
        const cycles = this.itemsOf(json, type).map((cycle) => tuple(each(type.item, cycle), cycle.place));
        return { kind: 'collection', shape: 'permutation', items: cycles, place };
      }
      default:
        return { kind: 'collection', shape: type.kind, items: each(type.item), place };
    }
  }

  /** A list is indexed from 1, or by the whole of an enumerated or Boolean type. An object has the indices as its keys. */
  private matrix(json: Json, type: Extract<Type, { kind: 'matrix' }>): Expression {
    const { place } = json;
    const entries = json.kind === 'object' ? this.entries(json, type.index, type.item) : undefined;
    const items = entries?.map(([, item]) => item) ?? this.itemsOf(json, type).map((one) => this.read(one, type.item));
    const ranges = entries?.map(([index]) => index);
    const indices: Partial<Record<Type['kind'], DomainSyntax>> = {
      int: ranges && { kind: 'int', ranges, place },
      bool: { kind: 'bool', place },
      enum: 'name' in type.index ? { kind: 'named', name: type.index.name, ranges, place } : undefined,
    };
    return { kind: 'matrix', items, index: items.length > 0 ? indices[type.index.kind] : undefined, place };
  }

  /** The keys and values of an object, in the order of the keys' type. */
  private entries({ fields }: Extract<Json, { kind: 'object' }>, from: Type, to: Type): Expression[][] {
    const members = this.enums.get('name' in from ? from.name : '') ?? [];
    const rank = (key: Expression): number =>
      key.kind === 'literal' ? Number(key.value) : members.indexOf('name' in key ? key.name : '');
    return [...fields]
      .map(([key, item]) => [this.read({ kind: 'string', value: key, place: item.place }, from), this.read(item, to)])
      .sort(([a], [b]) => rank(a) - rank(b));
  }

  private integer(json: Json, type: Type): number {
    const isNumber =
      json.kind === 'int' || json.kind === 'float' || (json.kind === 'string' && INTEGER.test(json.value));
    return isNumber && Number.isSafeInteger(Number(json.value)) ? Number(json.value) : this.refuse(json, type);
  }

  private itemsOf(json: Json, type: Type): readonly Json[] {
    return json.kind === 'list' ? json.items : this.refuse(json, type);
  }

  private refuse(json: Json, type: Type): never {
    return this.fail(`expected ${printType(type)} but found ${describeJson(json)}`, json.place);
  }

  private fail(reason: string, place: Place): never {
    throw new InputError(`in the value of "${this.given}": ${reason}`, place);
  }
}

function tuple(items: readonly Expression[], place: Place): Expression {
  return { kind: 'collection', shape: 'tuple', items, place };
}
