// Says which role the analysis gives each name (size, reference, limit or value), and which of the user's roles differ.

import { namesIn } from '../../instance/formula.js';
import { type Field, isQuantity } from '../../instance/structure/fields.js';
import { indexedBy, type Role, roleError, type StatedRole, targetLabel } from '../../instance/structure/roles.js';
import { isEnumeration, labelOf, type Structure } from '../../instance/structure/structure.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Analysis } from '../analysis.js';
import type { RulesFile } from './file.js';

/**
 * The fields that a user can name: those that are written in the data, and the lengths that size an entity or follow
 * from a size.
 */
export function namedFields(structure: Structure): Map<string, Field> {
  const { fields, entities, sizes } = structure;
  const named = new Map<string, Field>();
  for (const field of fields) if (!field.hidden && !isEnumeration(structure, field)) named.set(field.name, field);
  const lengths = fields.filter(
    (field) =>
      field.hidden &&
      (sizes.formulas.has(field.name) ||
        entities.some(({ size, fixed, formula }) => size === field && !fixed && formula === undefined)),
  );
  for (const field of lengths) if (!named.has(labelOf(structure, field))) named.set(labelOf(structure, field), field);
  return named;
}

/** The field of a name, or all the columns of a table or fields of a record. */
export function fieldsCalled(name: string, named: ReadonlyMap<string, Field>): Field[] {
  const own = named.get(name);
  if (own) return [own];
  return [...named.values()].filter(
    (field) => !field.hidden && [`${name}[`, `${name}.`].some((start) => field.name.startsWith(start)),
  );
}

/** Whether a scalar counts the members of an entity, or is part of such a count. */
function isSize(structure: Structure, field: Field): boolean {
  const isCounted = structure.entities.some(
    ({ size, formula }) => labelOf(structure, size) === field.name || namesIn(formula ?? 0).includes(field.name),
  );
  const isScalar = field.axes.length === 0 && field.kind === 'number';
  return field.hidden === true || isCounted || (isScalar && indexedBy(structure, field).length > 0);
}

export function roleOf(analysis: Analysis, field: Field): Role {
  const limit = analysis.limits.find((one) => one.field === field);
  if (limit) return { kind: limit.kind === 'follower' ? 'value' : 'limit', object: limit.follows };
  const { sizes, usage } = analysis;
  const endsRange =
    field.axes.length === 0 && isQuantity(field) && field.shape.base === 'int' && usage.rangeEnds.has(field.name);
  if (isSize(analysis, field) || sizes.ofVariables.has(field.name) || endsRange) return { kind: 'size' };
  return field.target ? { kind: 'reference', object: targetLabel(analysis, field.target) } : { kind: 'value' };
}

/** Writes a role as it stands after the name in a directive, such as "is a reference to Job". */
export function roleText({ kind, object }: Role): string {
  return `is a ${kind}${object === undefined ? '' : ` ${kind === 'reference' ? 'to' : 'that follows'} ${object}`}`;
}

/** The roles of a file that are not what was guessed, by the names of their fields. */
export function correctedRoles(roles: RulesFile['roles'], guessed: Analysis): Map<string, StatedRole> {
  const named = namedFields(guessed);
  const stated = new Map<Field, StatedRole>();
  for (const { name, ...role } of roles) {
    const fields = fieldsCalled(name, named);
    if (fields.length === 0)
      throw new InputError(`the samples have no "${name}".${didYouMean(name, named.keys())}`, role.place);
    for (const field of fields) {
      const earlier = stated.get(field);
      if (earlier && roleText(earlier) !== roleText(role))
        throw new InputError(
          `line ${earlier.place.line} says that ${name} ${roleText(earlier)}. Keep one of the two.`,
          role.place,
        );
      if (field.hidden && role.kind !== 'size')
        throw roleError(name, role, 'it is the length of some data, so it is a size.');
      stated.set(field, role);
    }
  }
  const corrected = [...stated].filter(([field, { kind, object }]) => {
    const guess = roleOf(guessed, field);
    return kind !== guess.kind || (object !== guess.object && !(kind === 'limit' && object === undefined));
  });
  return new Map(corrected.map(([field, role]) => [field.name, role]));
}
