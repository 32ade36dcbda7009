// Applies an edit to an instance that was made from samples: it changes the cells, and then repairs the rules around
// them.

import type { Tabulated } from '../../instance/instance.js';
import { type Selection, withLinks, withoutMembers } from '../../instance/members.js';
import { type Cells, cellsOfPart, type Edit, selectionOf, withCells, withSettings } from '../../instance/moves.js';
import { type Field, type Tables, upTo } from '../../instance/structure/fields.js';
import type { Random } from '../../support/random.js';
import { sameCells } from '../rules/derivations.js';
import type { Freedom } from './freedom.js';
import { brokenRule, restoreRules } from './restore.js';
import { vary } from './vary.js';

/**
 * Returns the edited instance, which obeys every rule, or else the reason why this attempt failed. An attempt with an
 * even number keeps as much of the other data as it can, and one with an odd number lets the repair move more.
 */
export function edited(freedom: Freedom, parent: Tables, edit: Edit, attempt: number, random: Random): Tables | string {
  const { analysis } = freedom;
  const tabulated: Tabulated = { structure: analysis, tables: parent };
  const isStrict = attempt % 2 === 0;
  const restored = (instance: Tables, firm: readonly Field[]): Tables | string => {
    const lost = restoreRules(freedom, instance, new Set(firm), random) ?? brokenRule(analysis, instance);
    return lost
      ? `a rule of the samples cannot be kept: ${lost.text}`
      : (outsideDomain(analysis.fields, instance) ?? instance);
  };

  if (edit.kind === 'drop') {
    const selection = selectionOf(tabulated, edit.members);
    const [entity] = selection.keys();
    if (!freedom.resizable.has(entity)) return `the size of ${edit.members.entity} is kept, or follows from other data`;
    const all = withOwned(freedom, parent, isStrict ? withLinks(tabulated, selection) : selection);
    return restored(withoutMembers(tabulated, all, true), []);
  }

  if (edit.kind === 'change') {
    const cells = cellsOfPart(tabulated, edit.part);
    const donor = vary(
      freedom,
      { sample: parent, asked: new Map(), firm: new Set(), change: 1, tightness: 1, inPlace: true },
      random,
    );
    if (typeof donor === 'string') return donor;
    const rest = analysis.free.filter((field) => !cells.has(field));
    return restored(
      withCells(parent, cells, (field, position) => donor.cells(field)[position]),
      isStrict ? rest : [],
    );
  }

  const { cells, tables } = withSettings(tabulated, edit.settings);
  const kept = [...cells.keys()].find((field) => analysis.free.includes(field) && !freedom.changeable.has(field));
  if (kept) return `${kept.name} is kept as it is in the samples`;
  const result = restored(tables.copy(), isStrict ? [...cells.keys()] : []);
  return typeof result === 'string' || agreeOn(cells, result, tables)
    ? result
    : 'the rules of the samples do not allow those values';
}

/** Returns a test of whether a later repair of the edited instance must leave a cell alone. */
export function heldBy(
  { analysis }: Freedom,
  parent: Tables,
  edit: Edit,
  attempt: number,
): (field: Field, cell: number) => boolean {
  const tabulated: Tabulated = { structure: analysis, tables: parent };
  if (edit.kind === 'drop' || (edit.kind === 'change' && attempt % 2 === 1)) return () => false;
  const cells =
    edit.kind === 'change' ? cellsOfPart(tabulated, edit.part) : withSettings(tabulated, edit.settings).cells;
  const named = new Map([...cells].map(([field, positions]) => [field, new Set(positions)]));
  return edit.kind === 'change'
    ? (field, cell) => analysis.free.includes(field) && !named.get(field)?.has(cell)
    : (field, cell) => named.get(field)?.has(cell) ?? false;
}

function agreeOn(cells: Cells, one: Tables, other: Tables): boolean {
  return [...cells].every(([field, positions]) =>
    positions.every((at) => sameCells([one.cells(field)[at]], [other.cells(field)[at]])),
  );
}

/** Adds the members that belong to selected ones, as operations belong to a job. */
function withOwned({ analysis }: Freedom, instance: Tables, selection: Selection): Selection {
  const all = new Map(selection);
  // A map's iterator reaches what is added on the way, so the parts of parts go too.
  for (const [entity, members] of all) {
    for (const { owned, lengths } of analysis.ownerships.filter(({ owner }) => owner === entity)) {
      const runs = new Set<number>();
      let start = 0;
      for (const [member, length] of lengths(instance).entries()) {
        if (members.has(member)) for (const position of upTo(length, start)) runs.add(position);
        start += length;
      }
      all.set(owned, runs);
    }
  }
  return all;
}

/** Why the model's declarations refuse a value, if they do. */
export function outsideDomain(fields: readonly Field[], instance: Tables): string | undefined {
  for (const field of fields.filter(({ kind, hidden, indicator }) => kind !== 'other' && !hidden && !indicator)) {
    const { base, domain, blank } = field.shape;
    const [low, high] =
      base === 'bool' ? [0, 1] : [domain.low, domain.high].map((end) => instance.value(end ?? Number.NaN));
    const isAllowed = (value: number): boolean =>
      Number.isNaN(value)
        ? blank !== undefined
        : !(value < low || value > high) && (base === 'float' || value === Math.round(value));
    const wrong = instance.flat(field).find((value) => !isAllowed(value));
    if (wrong !== undefined) return `${field.name} cannot be ${wrong}`;
  }
  return undefined;
}
