// Turns an edit of an instance, such as "drop task 3", into plans for solving its generator model again. A plan says
// which configuration to use, which values the new instance must have, and which it should keep from its parent.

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
  /** The new instance must have these array sizes, and the values that the edit sets. All other cells are `OPEN`. */
  readonly required: Values;
  /** The new instance should keep as many of these values as it can. Only the cells to draw again are `OPEN`. */
  readonly preferred: Values;
}

const openCell = ({ kind }: Field) => (kind === 'number' ? OPEN : [OPEN]);

/** Yields the plans that might make an edit, the most direct first. */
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
    const required = parent.structure.valuesOf(
      withCells(tables, unconstrainedCells(set, { ...parent, tables }), openCell),
    );
    return { configuration: { ...configuration, ...Object.fromEntries(moved) }, required, preferred };
  };

  if (edit.kind === 'change') yield planOf(withCells(parent.tables, cellsOfPart(parent, edit.part), openCell));
  else if (edit.kind === 'set') {
    const { tables, cells } = withSettings(parent, edit.settings);
    const plan = planOf(tables, cells);
    yield plan;
    // The scalar may be a copy of a given that the instance does not hold. So each integer given that equals the
    // scalar's old value is also tried at the new value.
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
    const selections: Selection[] = linked.size > selection.size ? [linked, selection] : [selection];
    const plans =
      entity.fixed || entity.formula !== undefined
        ? []
        : selections.map((way) => planOf(withoutMembers(parent, way, false)));
    yield* plans;
    // The entity's size may be computed from a given that the instance does not hold. So each integer given is also
    // tried with the same decrease and with a proportional one. If 2 of 10 members go, 30 becomes 28 and then 24.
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
 * Gives the values that search should try first for the `hidden` finds, which are those that instances do not hold. It
 * is not known which entities index them, so a list loses the dropped positions if it is as long as the entity. A wrong
 * guess only makes the search longer.
 */
export function hintsFor({ tabulated: parent }: Instance, edit: Edit, hidden: Bindings): Bindings {
  if (edit.kind !== 'drop') return hidden;
  const [[entity, dropped]] = selectionOf(parent, edit.members);
  const shortened = (items: readonly Value[]): Value[] =>
    items.filter((_, at) => items.length !== parent.tables.scalar(entity.size) || !dropped.has(at)).map(withoutDropped);
  const withoutDropped = (value: Value): Value => {
    if (typeof value !== 'object') return value;
    if (value.kind === 'matrix' || value.kind === 'sequence') return { ...value, items: shortened(value.items) };
    if (value.kind !== 'function') return value;
    const images = shortened(value.images);
    return { ...value, arguments: value.arguments.slice(0, images.length), images };
  };
  return new Map([...hidden].map(([name, value]) => [name, withoutDropped(value)]));
}

/** Lists the cells that a plan does not require: those that the edit does not set and no index set depends on. */
function unconstrainedCells(set: Cells, instance: Tabulated): Cells {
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

/**
 * Tells whether an instance has the sizes and values that a plan requires. The solver can only enforce them on finds,
 * so values that come from givens and lettings need this check.
 */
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
