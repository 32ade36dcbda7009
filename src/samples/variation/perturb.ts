// Makes the changes that need no resizing: it takes members from other samples, exchanges references and removes clues.

import { ascending, spanOf } from '../../instance/numbers.js';
import { entitiesIn, type Field, linesOf, soleEntity, type Tables, upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger } from '../../support/random.js';
import { type Edge, isTurned } from '../rules/graph.js';
import type { GraphKind } from '../rules/graph-mending.js';
import { linkTest } from '../rules/groups.js';
import { blankOf } from '../rules/profile.js';
import type { Freedom } from './freedom.js';

/**
 * A value from another sample may lie outside this sample's range by this share of its width, so that the scales match.
 */
const BORROWED_RANGE_MARGIN = 0.25;
/** Each member is replaced by one of another sample with the probability `change` / this. */
const BORROWING_DIVISOR = 3;
/** The first and the last member may be special and are never taken, so the other sample needs this many members. */
const LEAST_DONOR_MEMBERS = 3;
/** The number of exchanges is `change` / this for each reference. An exchange moves two references. */
const EXCHANGE_DIVISOR = 4;
/** In a list of at least this many rows, the first and the last keep their references, since they may be special. */
const LEAST_ROWS_TO_KEEP_ENDS = 8;
/** Each clue is removed with the probability `change` / this. */
const CLUE_REMOVAL_DIVISOR = 3;

/**
 * Replaces some members by members of other samples, in every array. This is done only for an entity whose arrays all
 * hold plain amounts, since references and rules along lines would not carry over.
 */
export function borrowMembers(
  { analysis, mixed }: Freedom,
  sample: Tables,
  instance: Tables,
  change: number,
  random: Random,
): void {
  const donors = analysis.samples.filter((other) => other !== sample);
  for (const entity of donors.length > 0 ? analysis.entities : []) {
    const fields = analysis.free.filter(({ axes, kind }) => kind !== 'other' && entitiesIn(...axes).includes(entity));
    const axisOf = (field: Field): number => field.axes.findIndex((axis) => soleEntity(axis) === entity);
    const isPlain = (field: Field): boolean =>
      mixed.has(field) &&
      field.axes.length <= 2 &&
      axisOf(field) >= 0 &&
      field.axes.filter((axis) => entitiesIn(axis).includes(entity)).length === 1 &&
      !analysis.rulesOn(field).some(({ lines }) => lines);
    if (fields.length === 0 || !fields.every(isPlain)) continue;
    const cells = fields.map((field) => [...instance.numbers(field)]);
    const spans = fields.map((field) => spanOf(sample.numbers(field)));
    const placeOf = (field: Field, [, width]: readonly number[], member: number, other: number): number =>
      field.axes.length === 1 ? member : axisOf(field) === 0 ? member * width + other : other * width + member;
    for (let member = 1; member < instance.scalar(entity.size) - 1; member++) {
      const donor = pick(random, donors);
      if (!(random() < change / BORROWING_DIVISOR) || donor.scalar(entity.size) < LEAST_DONOR_MEMBERS) continue;
      const from = randomInteger(random, 1, donor.scalar(entity.size) - 2);
      const rows = fields.map((field) => {
        const [own, theirs] = [instance.sizes(field), donor.sizes(field)];
        const across = 1 - axisOf(field);
        return upTo(own[across] ?? 1).map((other) => [
          placeOf(field, own, member, other),
          donor.numbers(field)[placeOf(field, theirs, from, other % theirs[across])],
        ]);
      });
      const fits = rows.every((row, at) => {
        const [min, max] = spans[at];
        return row.every(
          ([, value]) =>
            value >= min - BORROWED_RANGE_MARGIN * (max - min) && value <= max + BORROWED_RANGE_MARGIN * (max - min),
        );
      });
      if (fits) for (const [at, row] of rows.entries()) for (const [place, value] of row) cells[at][place] = value;
    }
    for (const [at, field] of fields.entries()) instance.set(field, cells[at]);
  }
}

/** Exchanges references in pairs, which keeps the size of every set and how often each member is named. */
export function rewire({ analysis, rewired }: Freedom, instance: Tables, change: number, random: Random): void {
  const exchanges = (count: number): number => Math.floor((change * count) / EXCHANGE_DIVISOR + random());
  for (const graph of analysis.graphs) {
    if (graph.fields.every((field) => rewired.has(field))) exchangeHeads(graph, instance, exchanges, random);
  }
  for (const field of rewired) {
    if (analysis.graphs.some(({ fields }) => fields.includes(field))) continue;
    const lists = instance.lists(field).map((list) => [...list]);
    const blank = field.kind === 'number' ? blankOf(field, analysis) : undefined;
    const sizes = instance.sizes(field);
    // In a table, references are exchanged only within a row. In a long list, the first and the last row are left
    // alone.
    const lines =
      sizes.length > 1 && field.kind === 'number'
        ? linesOf(sizes, sizes.length - 1)
        : [upTo(lists.length).slice(...(lists.length >= LEAST_ROWS_TO_KEEP_ENDS ? [1, -1] : []))];
    const holders = field.kind === 'set' ? lists.map((list) => new Set(list)) : [];
    for (let left = lists.length > 1 ? exchanges(lists.flat().length) : 0; left > 0; left--) {
      const line = pick(random, lines);
      const [a, b] = [pick(random, line), pick(random, line)];
      const [i, j] = [a, b].map((row) => Math.floor(random() * lists[row].length));
      const [x, y] = [lists[a][i], lists[b][j]];
      if (
        x === undefined ||
        y === undefined ||
        Object.is(x, blank) ||
        Object.is(y, blank) ||
        holders[a]?.has(y) ||
        holders[b]?.has(x)
      )
        continue;
      [lists[a][i], lists[b][j]] = [y, x];
      holders[a]?.add(y).delete(x);
      holders[b]?.add(x).delete(y);
    }
    instance.set(field, field.kind === 'set' ? lists.map(ascending) : lists.map(([value]) => value));
  }
}

function exchangeHeads(graph: GraphKind, instance: Tables, exchanges: (count: number) => number, random: Random): void {
  const { traits, form, nodes } = graph;
  const [edges, size] = [graph.edges(instance), instance.size(nodes)];
  const places = new Map(edges.flatMap((edge, at) => (edge ? [[edge[0] * size + edge[1], at] as const] : [])));
  const move = (from: Edge, to: Edge): void => {
    const at = places.get(from[0] * size + from[1]);
    if (at === undefined) return;
    places.delete(from[0] * size + from[1]);
    places.set(to[0] * size + to[1], at);
    edges[at] = to;
  };
  const mayLink = linkTest(graph, instance);
  const allows = ([from, to]: Edge): boolean =>
    from !== to &&
    mayLink(from, to) &&
    !places.has(from * size + to) &&
    !(traits.has('oneWay') && places.has(to * size + from)) &&
    (traits.has('forward') ? from < to : !traits.has('backward') || from > to);
  for (let left = form === 'function' && traits.has('symmetric') ? 0 : exchanges(edges.length); left > 0; left--) {
    const [one, other] = [pick(random, edges), pick(random, edges)];
    if (!one || !other || one[0] === one[1] || other[0] === other[1]) continue;
    const moves = [
      [one, [one[0], other[1]]],
      [other, [other[0], one[1]]],
    ] as const;
    if (!moves.every(([from, to]) => allows(to) && !(graph.usualDirection && isTurned(from, to)))) continue;
    for (const [from, to] of moves) {
      move(from, to);
      if (traits.has('symmetric')) move([from[1], from[0]], [to[1], to[0]]);
    }
  }
  graph.write(instance, edges);
}

/**
 * Removes some clues at random, but leaves at least one. A puzzle that had a solution still has one with fewer clues.
 */
export function removeClues(
  { clues }: Freedom,
  sample: Tables,
  instance: Tables,
  change: number,
  random: Random,
): void {
  for (const [field, blank] of clues) {
    const isClue = (value: number): boolean => !Object.is(value, blank);
    const cells = [...instance.numbers(field)];
    let left = cells.filter(isClue).length;
    for (const [at, value] of cells.entries())
      if (isClue(value) && random() < change / CLUE_REMOVAL_DIVISOR && left-- > 1) cells[at] = blank;
    const known = sample.numbers(field).find(isClue);
    if (known !== undefined && cells.length > 0 && !cells.some(isClue))
      cells[pick(random, upTo(cells.length))] = field.target
        ? instance.value(field.target.first) + instance.members(field.target).indexOf(true)
        : known;
    instance.set(field, cells);
  }
}
