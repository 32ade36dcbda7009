// Decides how many members each entity gets in a new instance.

import { geometricMean } from 'simple-statistics';
import { clamp, spanOf } from '../../instance/numbers.js';
import { type Entity, entitiesIn, type Field, soleEntity, type Tables } from '../../instance/structure/fields.js';
import type { Analysis } from '../analysis.js';
import { declared } from '../rules/rule.js';
import type { Freedom } from './freedom.js';

/**
 * For a table of links, such as edges, the number of rows per member referred to stays within this factor of the
 * samples'.
 */
const LINK_RATIO_FACTOR = 2;
/** For any other entity with references, that ratio stays within this wider factor. */
const OTHER_RATIO_FACTOR = 4;
/**
 * If every sample has more of one entity than of another, such as seats and people, their ratio stays at least this far
 * from 1. The margin is tiny, and only makes the inequality strict.
 */
const STRICT_RATIO_MARGIN = 1e-7;
/** This allows for floating-point error when a number of members is rounded up or down. */
const ROUNDING_TOLERANCE = 1e-9;
/** A graph has at least this many nodes, unless a sample has fewer, since its rules mean little on a smaller one. */
const LEAST_NODES = 4;
/** An entity has at least this many members beside a special first or last one, unless a sample has fewer. */
const LEAST_ORDINARY_MEMBERS = 2;

/** The references in the rows of an entity, other than to itself. */
export function referencesOf(entity: Entity, { free }: Analysis): Field[] {
  return free.filter(
    ({ axes, target }) =>
      target && axes.length === 1 && entitiesIn(axes[0])[0] === entity && !entitiesIn(target).includes(entity),
  );
}

/** Whether the rows of an entity only connect other members, as edges do. */
export function isLinkTable(entity: Entity, analysis: Analysis): boolean {
  const references = referencesOf(entity, analysis).filter(({ kind }) => kind === 'number');
  const isReferred = analysis.free.some(({ target }) => entitiesIn(target).includes(entity));
  const isPairs = analysis.graphs.some(
    ({ form, fields }) => form === 'rows' && soleEntity(fields[0].axes[0]) === entity,
  );
  return isPairs || (!isReferred && references.length >= (entity.size.hidden ? 1 : 2));
}

/** The fewest members with which the rules still mean something. */
export function leastCount(entity: Entity, analysis: Analysis): number {
  const { graphs, ends, samples, free } = analysis;
  const isNodes = graphs.some(({ nodes }) => entitiesIn(nodes).includes(entity));
  const special = ends.get(entity)?.filter(Boolean).length ?? 0;
  const named = free.filter(
    ({ axes, kind, target }) => axes.length === 0 && kind === 'number' && soleEntity(target) === entity,
  ).length;
  return Math.max(
    1,
    Math.min(
      spanOf(samples.map((sample) => sample.scalar(entity.size)))[0],
      Math.max(isNodes ? LEAST_NODES : LEAST_ORDINARY_MEMBERS, LEAST_ORDINARY_MEMBERS + special, 1 + named),
    ),
  );
}

/**
 * Sets the size of each resizable entity in `instance`. An entity that is not in `asked` grows with the entities that
 * it refers to. A size at which the rules cannot hold is then moved, unless it is `firm`.
 */
export function settleCounts(
  { analysis, resizable }: Freedom,
  sample: Tables,
  instance: Tables,
  asked: ReadonlyMap<Field, number>,
  firm: ReadonlySet<Field>,
): void {
  const count = ({ size }: Entity): number => instance.scalar(size);
  const resize = (entity: Entity, value: number): void => {
    const isEmpty =
      sample.scalar(entity.size) <= 0 && analysis.fields.some(({ axes }) => entitiesIn(...axes).includes(entity));
    if (!isEmpty) instance.set(entity.size, [Math.max(1, Math.round(value))]);
  };
  const isMovable = (entity: Entity | undefined): entity is Entity =>
    entity !== undefined && resizable.has(entity) && !firm.has(entity.size);
  const growth = (entity: Entity): number => count(entity) / sample.scalar(entity.size) || 1;
  const ordered = inReferenceOrder(analysis).filter((entity) => resizable.has(entity));
  for (const entity of ordered) if (asked.has(entity.size)) resize(entity, asked.get(entity.size) as number);
  for (const entity of ordered.filter(({ size }) => !asked.has(size))) {
    const parents = entitiesIn(...referencesOf(entity, analysis).map(({ target }) => target)).filter((parent) =>
      resizable.has(parent),
    );
    if (parents.length > 0) resize(entity, sample.scalar(entity.size) * geometricMean(parents.map(growth)));
  }
  for (const rows of analysis.entities) {
    const isLink = isLinkTable(rows, analysis);
    const references = referencesOf(rows, analysis);
    const simple = references.filter(
      ({ axes, target }) => entitiesIn(axes[0]).length === 1 && entitiesIn(target).length === 1,
    );
    for (const target of entitiesIn(...simple.map((field) => field.target))) {
      const [least, most] = spanOf(analysis.samples.map((each) => each.scalar(rows.size) / each.scalar(target.size)));
      const mentionsBy = (fields: readonly Field[]) => declared(fields.flatMap(analysis.rulesOn), 'mentions');
      // A rule on how often members are referred to ties the two sizes more closely.
      const isStrict = mentionsBy(references.filter((field) => entitiesIn(field.target).includes(target))).length > 0;
      const factor = isLink ? LINK_RATIO_FACTOR : OTHER_RATIO_FACTOR;
      const isExact =
        isStrict &&
        least === most &&
        mentionsBy(references.filter(({ kind }) => kind === 'number')).some(
          (mentions) => mentions.least === least && mentions.most === least,
        );
      const [low, high] = isExact
        ? [least, most]
        : [
            isStrict && least >= 1
              ? Math.max(Math.min(least, 1 + STRICT_RATIO_MARGIN), least / factor)
              : least / factor,
            isStrict && most <= 1 ? Math.min(Math.max(most, 1 - STRICT_RATIO_MARGIN), most * factor) : most * factor,
          ];
      if (!(count(rows) > 0 && Number.isFinite(high))) continue;
      if (isMovable(target) && !((isLink || isExact) && isMovable(rows)))
        resize(
          target,
          clamp(
            count(target),
            Math.ceil(count(rows) / high - ROUNDING_TOLERANCE),
            Math.max(Math.floor(count(rows) / low + ROUNDING_TOLERANCE), leastCount(target, analysis)),
          ),
        );
      if (isMovable(rows) && (isLink || isStrict))
        resize(
          rows,
          clamp(
            count(rows),
            Math.ceil(low * count(target) - ROUNDING_TOLERANCE),
            Math.floor(high * count(target) + ROUNDING_TOLERANCE),
          ),
        );
    }
  }
  for (const rule of analysis.rules) rule.fitSizes?.({ sample, instance, isMovable, resize });
}

/**
 * Orders the entities so that each comes after its owner, after the entities that it refers to, and after any entity
 * that forms its first or last nodes. A cycle is broken where it is met.
 */
export function inReferenceOrder(analysis: Analysis): Entity[] {
  const { entities, ownerships, graphs } = analysis;
  const [started, order] = [new Set<Entity>(), new Set<Entity>()];
  const visit = (entity: Entity): void => {
    if (started.has(entity)) return;
    started.add(entity);
    const owner = ownerships.find(({ owned }) => owned === entity)?.owner;
    const parts = graphs
      .flatMap(({ nodes, degrees }) => (soleEntity(nodes) === entity ? degrees : []))
      .map(({ boundary }) => boundary?.count);
    for (const part of entities) if (parts.includes(part.size)) visit(part);
    for (const earlier of owner ? [owner] : entitiesIn(...referencesOf(entity, analysis).map(({ target }) => target))) {
      if (!ownerships.some((one) => one.owned === earlier && one.owner === entity)) visit(earlier);
    }
    order.add(entity);
  };
  for (const entity of entities) visit(entity);
  return [...order];
}
