import { printParameters, printValue } from '../../essence/printing.js';
import type { Bindings, Value } from '../../essence/value.js';
import { type Assignment, printDzn, printJson } from '../../minizinc/data/index.js';
import { type Corpus, type Datum, type Item, listDatum } from '../../samples/corpus.js';
import { evaluate } from '../../samples/formula.js';
import { measuresOf } from '../../samples/measures.js';
import { dataValue, enumMembers, isOpen } from '../../samples/minizinc/write.js';
import { rangesOf } from '../../solver/index.js';
import type { Field } from '../language.js';
import type { InstanceFormat } from '../types.js';
import { datumFor } from './shaped.js';
import { laidOut } from './table.js';

const SCALAR = { kind: 'cell', base: 'int', set: false, domain: {} } as const;

/** `instance` holds a value for each field, by the field's name. `enums` are those that the problem defines. */
export function instanceText(
  instance: Bindings,
  fields: readonly Field[],
  format: InstanceFormat,
  enums: Corpus['enums'] = new Map(),
): string {
  if (format === 'param') return printParameters(instance);
  const values = new Map(
    fields.flatMap((field) =>
      sizeOrNumber(field, instance.get(field.name) as Value).map((datum) => [field.name, datum] as const),
    ),
  );
  const items = [...values.keys()].map((name): Item => ({ name, shape: SCALAR, role: 'value' }));
  const [measures, membersOf] = [measuresOf(items, values), enumMembers({ items, enums }, values)];
  const assignments = fields.flatMap((field): Assignment[] => {
    const { name, shape, source, definesEnum } = field;
    const value = instance.get(name) as Value;
    if (definesEnum) return [{ name, value: { kind: 'enumSet', members: membersOf(name) }, definesEnum }];
    if (!shape) return [{ name, value: laidOut(value, field), definesEnum: source.role === 'enum' }];
    const datum = datumFor(value, shape, field, (formula) =>
      evaluate(formula, (own) => measures.get(own) ?? Number.NaN),
    );
    return isOpen(datum, shape) ? [] : [{ name, value: dataValue(datum, shape, membersOf) }];
  });
  return format === 'dzn' ? printDzn(assignments) : printJson(assignments);
}

/** What the problem's index sets and enumerated types may depend on. */
function sizeOrNumber({ name, source: { maker, role }, definesEnum }: Field, value: Value): Datum[] {
  if (definesEnum) {
    const member = (number: number): string =>
      maker === undefined
        ? `${name.replaceAll(/\W/g, '')}_${number}`
        : maker === '_'
          ? `to_enum(${name},${number})`
          : `${maker}(${number})`;
    return [listDatum(Array.from({ length: Number(value) }, (_, at) => member(at + 1)))];
  }
  if (typeof value !== 'object') return [Number(value)];
  if (value.kind !== 'set') return [];
  return [
    role === 'enum'
      ? listDatum(value.items.map(printValue))
      : { ranges: rangesOf(value.items.filter((item) => typeof item === 'number')) },
  ];
}
