// Fills in the cells of a new instance. Each member copies the values of its source in the sample and mixes them with
// its partner's. References are then renumbered.

import { ascending, productOf, totalOf } from '../../instance/numbers.js';
import {
  axesKey,
  type Cell,
  type Field,
  gather,
  isSquare,
  type Space,
  type Tables,
} from '../../instance/structure/fields.js';
import { pick, type Random } from '../../support/random.js';
import { type Edge, isTurned } from '../rules/graph.js';
import type { GraphKind } from '../rules/graph-mending.js';
import { hasLevels } from '../rules/levels.js';
import { blankOf, isOrdinary, snap } from '../rules/profile.js';
import type { Freedom } from './freedom.js';
import type { Lineage, Origins } from './lineage.js';

/**
 * A field of sets is dense if its sets hold at least this share of the possible members. When the entity grows, dense
 * sets keep their density and other sets keep their size.
 */
const DENSE_SHARE = 0.25;
/**
 * A code or a level cannot be interpolated. Where it may change at all, it is replaced by the partner's with the
 * probability weight / this.
 */
const CODE_SWAP_DIVISOR = 2;

export function inheritCells(
  freedom: Freedom,
  lineage: Lineage,
  sample: Tables,
  instance: Tables,
  random: Random,
): void {
  for (const field of freedom.analysis.free) {
    if (field.axes.length === 0 && !field.target) continue;
    const origins = field.axes.map((axis) => lineage.of(axis));
    const cells = freedom.mixed.has(field)
      ? mixed(field, origins, freedom, sample, random)
      : gather(
          sample.cells(field),
          sample.sizes(field),
          origins.map(({ sources }) => sources),
        );
    instance.set(field, field.target ? renumbered(field, cells, freedom, lineage, sample, instance, random) : cells);
  }
  for (const graph of freedom.analysis.graphs) keepDirections(graph, lineage, sample, instance);
}

/**
 * Renumbering can reverse an edge, when the substitute for a dropped end lies beyond the other end. If the graph has a
 * usual direction, this turns such an edge back.
 */
function keepDirections(graph: GraphKind, lineage: Lineage, sample: Tables, instance: Tables): void {
  if (graph.usualDirection === undefined) return;
  const [before, { sources }] = [graph.edges(sample), lineage.of(graph.fields[0].axes[0])];
  const edges = graph.edges(instance).map((edge, row): Edge | undefined => {
    const source = before[sources[row]];
    return edge && source && isTurned(source, edge) ? [edge[1], edge[0]] : edge;
  });
  graph.write(instance, edges);
}

/**
 * Mixes a field's values along each axis, as `source + weight * (partner - source)`, and rounds them to the field's
 * grid. Such a convex combination obeys every linear inequality that both members obey, whether or not it was inferred.
 * Distances that are mixed in this way still obey the triangle inequality.
 */
function mixed(
  field: Field,
  origins: readonly Origins[],
  { analysis }: Freedom,
  sample: Tables,
  random: Random,
): number[] {
  const profile = analysis.profile(field);
  const rules = analysis.rulesOn(field);
  // Where the user has dropped the rule on levels, values between them are wanted.
  const isDiscrete = profile.levels && !profile.bounds ? hasLevels(field, analysis) : profile.categorical;
  const isMetric = rules.some(({ metric }) => metric);
  const isAlone =
    field.axes.length > 1 && analysis.free.every((other) => other === field || axesKey(other) !== axesKey(field));
  const swapsCodes = isAlone && !rules.some(({ lines }) => lines);
  const mixes = (own: number, other: number): boolean =>
    isMetric ||
    (isOrdinary(profile, own) && isOrdinary(profile, other) && (own >= 0 === other >= 0 || isSquare(field)));
  const hasDiagonal = !isMetric && rules.some(({ constantDiagonal }) => constantDiagonal);
  const diagonal = hasDiagonal ? sample.numbers(field)[0] : undefined;
  let cells = sample.numbers(field);
  const sizes = sample.sizes(field);
  for (const [axis, { sources, partners, weights }] of origins.entries()) {
    const [outer, length, stride] = [productOf(sizes.slice(0, axis)), sizes[axis], productOf(sizes.slice(axis + 1))];
    const next: number[] = [];
    for (let before = 0; before < outer; before++) {
      for (const [at, source] of sources.entries()) {
        const from = (before * length + source) * stride;
        const to = (before * length + partners[at]) * stride;
        const weight = weights[at];
        for (let after = 0; after < stride; after++) {
          const [own, other] = [cells[from + after], cells[to + after]];
          if (weight === 0 || own === diagonal || other === diagonal) next.push(own);
          else if (isDiscrete) next.push(swapsCodes && random() < weight / CODE_SWAP_DIVISOR ? other : own);
          else next.push(mixes(own, other) ? own + weight * (other - own) : own);
        }
      }
    }
    cells = next;
    sizes[axis] = sources.length;
  }
  const known = field.shape.base === 'float' ? new Set(sample.numbers(field)) : undefined;
  const grid = isMetric
    ? { ...profile, min: 0, step: profile.min % profile.step === 0 ? profile.step : Math.min(1, profile.step) }
    : profile;
  const isKept = (value: number): boolean => isDiscrete || !isOrdinary(profile, value) || (known?.has(value) ?? false);
  return cells.map((value) => (isKept(value) ? value : snap(grid, value, isMetric ? Math.ceil : Math.round)));
}

function renumbered(
  field: Field,
  cells: readonly Cell[],
  { analysis }: Freedom,
  lineage: Lineage,
  sample: Tables,
  instance: Tables,
  random: Random,
): Cell[] {
  const target = field.target as Space;
  const [before, after] = [sample.targetOf(field), instance.targetOf(field)];
  const [copies, substitutes] = [lineage.copies(target), lineage.substitutesIn(target)];
  const rows = field.axes.length > 0 ? lineage.of(field.axes[0]).sources : [0];
  const rowCopies = field.axes.length > 0 ? lineage.copies(field.axes[0]) : [[0]];
  const copyNumbers = new Int32Array(rows.length);
  for (const all of rowCopies) for (const [number, row] of all.entries()) copyNumbers[row] = number;
  const graph = analysis.graphs.find(({ fields }) => fields.includes(field));
  const isDense =
    field.kind === 'set' &&
    totalOf(sample.sets(field).map(({ length }) => length)) >= DENSE_SHARE * before.size * sample.cells(field).length &&
    graph?.form !== 'rows';
  const isUnique = analysis.rulesOn(field).some(({ mentions }) => Number.isFinite(mentions?.most));
  const blank =
    field.kind === 'number' &&
    (field.shape.blank === 'open' || isUnique || isSquare(field) || graph?.form === 'function')
      ? blankOf(field, analysis)
      : undefined;
  return cells.map((cell, at) => {
    const row = Math.floor(at / (cells.length / rows.length));
    const [copy, siblings] = [copyNumbers[row], rowCopies[rows[row]].length];
    const single = (value: number): number => {
      const position = value - before.first;
      if (!(position >= 0 && position < before.size)) return value;
      const isGone = copies[position].length === 0;
      if (isGone && blank !== undefined && !graph) return blank;
      const options = copies[substitutes[position]] ?? [];
      if (options.length === 0) return blank ?? after.first;
      return (
        after.first +
        (siblings >= options.length || field.axes.length === 0 ? options[copy % options.length] : pick(random, options))
      );
    };
    if (field.kind === 'number') return single(cell as number);
    if (field.kind === 'list') return (cell as number[]).map(single);
    const members: number[] = [];
    for (const value of cell as number[]) {
      const options = copies[value - before.first];
      if (!options) members.push(value);
      else if (options.length === 0) {
        if (graph && !isDense) members.push(single(value));
      } else if (isDense && !isUnique) for (const option of options) members.push(after.first + option);
      // The copies of the member are dealt out in turn to the copies of this row. Every copy on each side then has a
      // link, and the number of links grows with the larger side.
      else
        for (let at = copy % options.length; at < options.length; at += siblings)
          members.push(after.first + options[at]);
    }
    return members.length > 1 ? ascending(new Set(members)) : members;
  });
}
