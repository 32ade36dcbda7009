// How many members each entity gets.

import { geometricMean } from 'simple-statistics';
import type { Analysis } from '../analysis.js';
import { clamp, spanOf } from '../numbers.js';
import { choicesOf } from '../rules/combinations.js';
import { type Entity, entitiesIn, type Field, type Instance, soleEntity } from '../structure/fields.js';
import type { Freedom } from './freedom.js';

/** The ratio of a table's rows to what they refer to stays within this factor of what the samples have. */
const LINK_FACTOR = 2;
const OTHER_FACTOR = 4;
/** Where every sample has more of one entity than of another, such as seats and people, so much to spare keeps it so. */
const SPARE = 1e-7;

/** The references in the rows of an entity, other than to itself. */
export function referencesOf(entity: Entity, { free }: Analysis): Field[] {
  return free.filter(
    ({ axes, target }) =>
      target && axes.length === 1 && entitiesIn(axes[0])[0] === entity && !entitiesIn(target).includes(entity),
  );
}

/** Its rows only connect other members, as edges do. */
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
      Math.max(isNodes ? 4 : 2, 2 + special, 1 + named),
    ),
  );
}

/**
 * Sets the size of each resizable entity in `instance`. One that `asked` leaves out follows what it refers to.
 * Sizes that the rules could not hold with are moved, unless they are `firm`.
 */
export function settleCounts(
  { analysis, resizable }: Freedom,
  sample: Instance,
  instance: Instance,
  asked: ReadonlyMap<Field, number>,
  firm: ReadonlySet<Field>,
): void {
  const count = ({ size }: Entity): number => instance.scalar(size);
  const set = (entity: Entity, value: number): void => {
    const isEmpty =
      sample.scalar(entity.size) <= 0 && analysis.fields.some(({ axes }) => entitiesIn(...axes).includes(entity));
    if (!isEmpty) instance.set(entity.size, [Math.max(1, Math.round(value))]);
  };
  const isMovable = (entity: Entity | undefined): entity is Entity =>
    entity !== undefined && resizable.has(entity) && !firm.has(entity.size);
  const growth = (entity: Entity): number => count(entity) / sample.scalar(entity.size) || 1;
  const ordered = inReferenceOrder(analysis).filter((entity) => resizable.has(entity));
  for (const entity of ordered) if (asked.has(entity.size)) set(entity, asked.get(entity.size) as number);
  for (const entity of ordered.filter(({ size }) => !asked.has(size))) {
    const parents = entitiesIn(...referencesOf(entity, analysis).map(({ target }) => target)).filter((parent) =>
      resizable.has(parent),
    );
    if (parents.length > 0) set(entity, sample.scalar(entity.size) * geometricMean(parents.map(growth)));
  }
  for (const rows of analysis.entities) {
    const isLink = isLinkTable(rows, analysis);
    for (const target of new Set(
      referencesOf(rows, analysis).flatMap((field) =>
        entitiesIn(field.axes[0]).length === 1 && entitiesIn(field.target).length === 1 ? entitiesIn(field.target) : [],
      ),
    )) {
      const [least, most] = spanOf(analysis.samples.map((each) => each.scalar(rows.size) / each.scalar(target.size)));
      const isStrict = analysis.multiplicities.some(
        ({ fields: [field] }) =>
          referencesOf(rows, analysis).includes(field) && entitiesIn(field.target).includes(target),
      );
      const factor = isLink ? LINK_FACTOR : OTHER_FACTOR;
      const isExact =
        isStrict &&
        least === most &&
        Number.isInteger(least) &&
        analysis.multiplicities.some(
          (rule) =>
            rule.fields[0].kind === 'number' &&
            referencesOf(rows, analysis).includes(rule.fields[0]) &&
            rule.least === least &&
            rule.most === least,
        );
      const [low, high] = isExact
        ? [least, most]
        : [
            isStrict && least >= 1 ? Math.max(Math.min(least, 1 + SPARE), least / factor) : least / factor,
            isStrict && most <= 1 ? Math.min(Math.max(most, 1 - SPARE), most * factor) : most * factor,
          ];
      if (!(count(rows) > 0 && Number.isFinite(high))) continue;
      if (isMovable(target) && !((isLink || isExact) && isMovable(rows)))
        set(
          target,
          clamp(
            count(target),
            Math.ceil(count(rows) / high - 1e-9),
            Math.max(Math.floor(count(rows) / low + 1e-9), leastCount(target, analysis)),
          ),
        );
      if (isMovable(rows) && (isLink || isStrict))
        set(rows, clamp(count(rows), Math.ceil(low * count(target) - 1e-9), Math.floor(high * count(target) + 1e-9)));
    }
  }
  for (const { form, fields, traits, nodes, groups } of analysis.graphs) {
    const rows = soleEntity(fields[0].axes[0]);
    if (form !== 'rows' || !isMovable(rows)) continue;
    const [size, each] = [instance.size(nodes), traits.has('symmetric') ? 2 : 1];
    const groupsIn = (one: Instance) => (groups ? new Set(one.numbers(groups)).size : 1);
    const parts = Math.max(1, Math.min(groupsIn(sample), size / 2));
    const room = (own: number) => (own * (own - 1)) / (traits.has('oneWay') ? 2 : 1);
    const isForest =
      groups && analysis.samples.every((one) => one.scalar(rows.size) <= one.size(nodes) - groupsIn(one));
    const density = Math.max(
      0.7,
      ...analysis.samples.map((one) => one.scalar(rows.size) / (groupsIn(one) * room(one.size(nodes) / groupsIn(one)))),
    );
    const edges = Math.max(
      Math.min(
        count(rows),
        traits.has('simple') ? Math.floor(density * parts * room(size / parts) + 1e-9) : Infinity,
        isForest ? Math.floor(size - parts) : Infinity,
      ),
      traits.has('connected') ? each * (size - 1) : 0,
    );
    set(
      rows,
      size === sample.size(nodes) && edges === sample.scalar(rows.size) ? edges : each * Math.ceil(edges / each),
    );
  }
  for (const { fields, ownership } of analysis.combinations) {
    const [other] = entitiesIn(...fields.map(({ target }) => target)).filter((one) => one !== ownership?.owner);
    if (ownership && isMovable(other)) set(other, Math.max(count(other), spanOf(ownership.lengths(sample))[1]));
    const rows = soleEntity(fields[0].axes[0]);
    if (isMovable(rows))
      set(
        rows,
        Math.min(
          count(rows),
          fields.reduce((room, field) => room * choicesOf(field, instance).size, 1),
        ),
      );
  }
}

/** Each entity after those that it refers to, is owned by or is computed from, as far as there is no cycle. */
export function inReferenceOrder(analysis: Analysis): Entity[] {
  const { entities, ownerships } = analysis;
  const [started, order] = [new Set<Entity>(), new Set<Entity>()];
  const visit = (entity: Entity): void => {
    if (started.has(entity)) return;
    started.add(entity);
    const owner = ownerships.find(({ owned }) => owned === entity)?.owner;
    for (const earlier of owner ? [owner] : entitiesIn(...referencesOf(entity, analysis).map(({ target }) => target))) {
      if (!ownerships.some((one) => one.owned === earlier && one.owner === entity)) visit(earlier);
    }
    order.add(entity);
  };
  for (const entity of entities) visit(entity);
  return [...order];
}
