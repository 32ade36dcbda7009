// What a generator must be solved for to make an edit: the values that it must give, and those that it should keep.
import { type Bindings, OPEN, type Value } from '../essence/value.js';
import { type ArrayDatum, type Datum, partsOf, rangesIn, type Shape, type Values } from '../instance/data.js';
import type { Instance, Tabulated } from '../instance/instance.js';
import { type Selection, withLinks, withoutMembers } from '../instance/members.js';
import {
  type Cells,
  cellsOfPart,
  type Edit,
  selectionOf,
  shownFields,
  withCells,
  withSettings,
} from '../instance/moves.js';
import { type Field, type Tables, upTo } from '../instance/structure/fields.js';
import { scalarsIn } from '../instance/structure/structure.js';
import type { Configuration } from '../racing/space.js';
import type { ModelSetup } from './language.js';

export interface EditPlan {
  readonly configuration: Configuration;
  /** The sizes of the arrays, and the values that the edit sets. All others are `OPEN`. */
  readonly required: Values;
  /** Every value that the edit does not leave `OPEN`. */
  readonly preferred: Values;
}

const openCell = ({ kind }: Field) => (kind === 'number' ? OPEN : [OPEN]);

/** The ways to make an edit, the most direct first. */
export function* plansFor(
  { tabulated: parent }: Instance,
  edit: Edit,
  configuration: Configuration,
  { fields, givens }: ModelSetup,
): Generator<EditPlan> {
  const planOf = (tables: Tables, set: Cells = new Map()): EditPlan => {
    const preferred = parent.structure.valuesOf(tables);
    const moved = fields.flatMap(({ name, source }) => {
      const [value, old] = [preferred.get(name), configuration[source.name]];
      if (source.role !== 'given' || typeof value !== 'number' || value === OPEN || typeof old === 'string') return [];
      return [[source.name, typeof old === 'boolean' ? value !== 0 : value]];
    });
    const required = parent.structure.valuesOf(withCells(tables, othersThan(set, { ...parent, tables }), openCell));
    return { configuration: { ...configuration, ...Object.fromEntries(moved) }, required, preferred };
  };

  if (edit.kind === 'change') yield planOf(withCells(parent.tables, cellsOfPart(parent, edit.part), openCell));
  else if (edit.kind === 'set') {
    const { tables, cells } = withSettings(parent, edit.settings);
    const plan = planOf(tables, cells);
    yield plan;
    // A single number may be a copy of a given that instances do not hold.
    for (const field of [...cells.keys()].filter(({ axes, kind }) => axes.length === 0 && kind === 'number')) {
      const [old, value] = [parent.tables.scalar(field), tables.scalar(field)];
      for (const { name } of givens.filter((given) => given.domain.kind === 'integer'))
        if (plan.configuration[name] === old && value !== old)
          yield { ...plan, configuration: { ...plan.configuration, [name]: value } };
    }
  } else {
    const selection = selectionOf(parent, edit.members);
    const [[entity, { size: count }]] = selection;
    const linked = withLinks(parent, selection);
    const ways: Selection[] = linked.size > selection.size ? [linked, selection] : [selection];
    const plans =
      entity.fixed || entity.formula !== undefined ? [] : ways.map((way) => planOf(withoutMembers(parent, way, false)));
    yield* plans;
    // The size may follow from a given that instances do not hold, as a difference or in proportion.
    const share = 1 - count / parent.tables.scalar(entity.size);
    for (const plan of plans) {
      for (const { name } of givens.filter(({ domain }) => domain.kind === 'integer')) {
        const old = Number(configuration[name]);
        for (const value of plan.configuration[name] === old ? new Set([old - count, Math.round(old * share)]) : [])
          if (value !== old) yield { ...plan, configuration: { ...plan.configuration, [name]: value } };
      }
    }
  }
}

/**
 * The values to try first for the finds that instances do not hold. Nothing says which entities those belong to, so a
 * list loses the dropped members if it has as many items as their entity. A wrong guess only makes the search longer.
 */
export function hintsFor({ tabulated: parent }: Instance, edit: Edit, hidden: Bindings): Bindings {
  if (edit.kind !== 'drop') return hidden;
  const [[entity, dropped]] = selectionOf(parent, edit.members);
  const shortened = (items: readonly Value[]): Value[] =>
    items.filter((_, at) => items.length !== parent.tables.scalar(entity.size) || !dropped.has(at)).map(without);
  const without = (value: Value): Value => {
    if (typeof value !== 'object') return value;
    if (value.kind === 'matrix' || value.kind === 'sequence') return { ...value, items: shortened(value.items) };
    if (value.kind !== 'function') return value;
    const images = shortened(value.images);
    return { ...value, arguments: value.arguments.slice(0, images.length), images };
  };
  return new Map([...hidden].map(([name, value]) => [name, without(value)]));
}

/** Every cell that is not set, and that no index set depends on. */
function othersThan(set: Cells, instance: Tabulated): Cells {
  const { structure, tables } = instance;
  const spaces = structure.fields.flatMap(({ axes }) => axes);
  const sizing = scalarsIn(structure, ...spaces.flatMap(({ first, size }) => [first, size]));
  return new Map(
    shownFields(instance)
      .filter((field) => !sizing.includes(field))
      .map((field) => {
        const own = new Set(set.get(field));
        return [field, upTo(tables.cells(field).length).filter((position) => !own.has(position))];
      }),
  );
}

/** Whether an instance has the sizes and the values that a plan requires. The solver cannot see to those that are no finds. */
export function agrees({ schema, values }: Instance, required: Values): boolean {
  const matches = (own: Datum, wanted: Datum, shape: Shape): boolean => {
    if (typeof wanted !== 'object') return wanted === OPEN || typeof wanted === 'string' || Object.is(own, wanted);
    if (shape.kind === 'tuple')
      return partsOf(wanted).every((part, at) => matches(partsOf(own)[at], part, shape.items[at]));
    if (shape.kind === 'cell')
      return rangesIn(wanted)[0]?.[0] === OPEN || String(rangesIn(own)) === String(rangesIn(wanted));
    const [has, wants] = [own, wanted] as ArrayDatum[];
    if (wants.items.length === 1 && wants.items[0] === OPEN) return true;
    if (has.items.length !== wants.items.length || (has.items.length > 0 && String(has.sizes) !== String(wants.sizes)))
      return false;
    const width = wants.items.length / wants.sizes[0];
    const rowMatches = (row: number, other: number): boolean =>
      upTo(width).every((at) => matches(has.items[other * width + at], wants.items[row * width + at], shape.item));
    const rows = upTo(wants.sizes[0]);
    return rows.every(
      (row) => rowMatches(row, row) || (shape.unordered && rows.some((other) => rowMatches(row, other))),
    );
  };
  return schema.items.every(({ name, shape }) =>
    matches(values.get(name) as Datum, required.get(name) as Datum, shape),
  );
}
