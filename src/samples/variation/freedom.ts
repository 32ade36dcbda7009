// Decides which parts of the data a variation may change, and in which way.

import {
  type Entity,
  entitiesIn,
  type Field,
  isQuantity,
  isSquare,
  soleEntity,
} from '../../instance/structure/fields.js';
import { isEnumeration, labelOf } from '../../instance/structure/structure.js';
import { type Analysis, rigidItems } from '../analysis.js';
import { hasDependants, isDetermined } from '../rules/dependence.js';
import { blankOf } from '../rules/profile.js';

/**
 * If more arrays than this refer to one entity, none of them is rewired. They probably agree in ways that no rule
 * describes.
 */
const MOST_REFERRERS = 3;

export interface Freedom {
  readonly analysis: Analysis;
  /** The entities whose members may be dropped and cloned at will. */
  readonly resizable: ReadonlySet<Entity>;
  /** The scalars that count nothing in the data and may be set. */
  readonly settable: ReadonlySet<Field>;
  /** The fields whose values may change, other than by the renumbering of members. */
  readonly changeable: ReadonlySet<Field>;
  /** Quantities that may be mixed between members. */
  readonly mixed: ReadonlySet<Field>;
  /** References that may be exchanged between rows. */
  readonly rewired: ReadonlySet<Field>;
  /**
   * The fields that hold a puzzle's clues, which may only be removed. Each maps to the value of a cell without a clue.
   */
  readonly clues: ReadonlyMap<Field, number>;
}

/** `kept` names sizes that stay as in the sample, and data whose values are only moved with their members. */
export function freedomOf(analysis: Analysis, kept: readonly string[] = []): Freedom {
  const { entities, free, fields, ownerships, rulesOn, graphs } = analysis;
  const rigid = rigidItems(analysis);
  const isKept = (field: Field): boolean =>
    kept.includes(field.hidden ? labelOf(analysis, field) : field.item) ||
    kept.includes(field.name) ||
    rigid.has(field.item);
  /** Whether an enumerated type has members such as `Job(3)`, which cannot be cloned by adding a number to the name. */
  const hasConstructors = (entity: Entity): boolean =>
    free.some(
      (field) =>
        soleEntity(field.axes[0]) === entity &&
        isEnumeration(analysis, field) &&
        analysis.samples.some((sample) => sample.cells(field).some((name) => /^[^'].*\)$/.test(String(name)))),
    );
  const held = new Set(
    entitiesIn(...fields.filter(({ item }) => rigid.has(item)).flatMap(({ axes, target }) => [...axes, target])),
  );
  for (const entity of entitiesIn(...analysis.keys.map(({ target }) => target)))
    if (!ownerships.some(({ owner }) => owner === entity)) held.add(entity);
  const resizable = entities.filter(
    (entity) =>
      !entity.fixed &&
      entity.formula === undefined &&
      !held.has(entity) &&
      !isKept(entity.size) &&
      !hasConstructors(entity) &&
      !ownerships.some(({ owned }) => owned === entity),
  );
  const flattened = ownerships.filter(({ stride = 1 }) => stride > 1).map(({ owned }) => owned);
  const changeable = free.filter(
    (field) =>
      !isKept(field) &&
      !entities.some(({ size }) => size === field) &&
      !ownerships.some((one) => one.field === field) &&
      !entitiesIn(...field.axes).some((entity) => flattened.includes(entity)),
  );
  const isLatin = (field: Field): boolean =>
    isSquare(field) && rulesOn(field).filter(({ lines }) => lines?.distinct).length > 1;
  const puzzles = changeable.filter(
    (field) => field.kind === 'number' && field.axes.length > 0 && (field.shape.blank === 'open' || isLatin(field)),
  );
  const varied = changeable.filter(
    (field) =>
      field.axes.length > 0 &&
      !puzzles.includes(field) &&
      !graphs.some(({ groups, layers }) => groups === field || layers?.field === field),
  );
  // The parts of a thing, such as the rectangles of a room, fit together in ways that no rule describes, so they are
  // not mixed.
  const composed = ownerships.filter(({ field }) => field.kind === 'set').flatMap(({ owner, owned }) => [owner, owned]);
  // Where an equation says how one column decides another, the repair keeps it after mixing.
  const isExplained = (field: Field): boolean =>
    analysis.rules.some(({ equates, fields }) => equates && fields.includes(field));
  const isMixed = (field: Field): boolean =>
    field.kind === 'number' &&
    !field.target &&
    !entitiesIn(...field.axes).some((entity) => composed.includes(entity)) &&
    !(isQuantity(field) && isDetermined(field, analysis) && !isExplained(field));
  const isRewired = (field: Field): boolean => {
    const referrers = free.filter(
      ({ target, axes }) => axes.length > 0 && entitiesIn(target)[0] === entitiesIn(field.target)[0],
    );
    const partner = graphs.find((graph) => graph.fields.includes(field))?.fields.find((other) => other !== field);
    const isSorted = !partner && rulesOn(field).some(({ lines }) => lines?.sorted);
    return (
      field.kind !== 'list' &&
      referrers.length <= MOST_REFERRERS &&
      !isSorted &&
      !(field.kind === 'number' && (isSquare(field) || hasDependants(field, analysis, partner)))
    );
  };
  return {
    analysis,
    resizable: new Set(resizable),
    settable: new Set(
      changeable.filter(
        (field) => field.axes.length === 0 && field.kind === 'number' && !field.target && !field.shape.domain.enum,
      ),
    ),
    changeable: new Set(changeable),
    mixed: new Set(varied.filter(isMixed)),
    rewired: new Set(varied.filter((field) => field.target && !analysis.keys.includes(field) && isRewired(field))),
    clues: new Map(
      puzzles.flatMap((field) =>
        blankOf(field, analysis) === undefined ? [] : [[field, blankOf(field, analysis) as number]],
      ),
    ),
  };
}
