// Finds rules of square matrices: a constant diagonal, symmetry, a constant half, opposite cells with one total, and
// the triangle inequality.

import { clamp, spanOf, varies } from '../../instance/numbers.js';
import { type Field, isSquare, type Tables, upTo } from '../../instance/structure/fields.js';
import { pick } from '../../support/random.js';
import { cell, firstOf, forAll, operation, sizeOf, type Term } from '../terms/term.js';
import { always, cellCount, type Evidence, type Rule } from './rule.js';
import { evidenceText } from './significance.js';

/**
 * The triangle inequality is checked only for detours through at most this many members, so the time is linear in the
 * cells.
 */
const MOST_WAYPOINTS = 60;
/** The halves of a matrix with fewer rows than this have too few cells to show a rule. */
const LEAST_SIDE = 4;
/** The samples must have this many cells in all, as one 3 by 3 matrix does, to show any of these rules. */
const LEAST_CELLS = 9;
/**
 * A detour must be shorter by more than this to break the triangle inequality, which allows for floating-point error.
 */
const TOLERANCE = 1e-9;
/** A shortened distance is rounded to this many decimal places, which removes the noise of floating-point addition. */
const DISTANCE_DECIMALS = 9;

export function matrixRules(evidence: Evidence): Rule[] {
  return evidence.free
    .filter((field) => field.kind === 'number' && isSquare(field) && cellCount(evidence, field) >= LEAST_CELLS)
    .flatMap((field) => {
      const [diagonal] = evidence.samples.flatMap((sample) => sample.numbers(field).slice(0, 1));
      const [constant] = always(evidence, [onDiagonal(field, diagonal)]);
      const nonNegative = evidence.samples.every((sample) => spanOf(sample.numbers(field))[0] >= 0);
      const more = [
        ...(constant ? [offDiagonal(field, diagonal)] : []),
        symmetry(field),
        ...(field.shape.blank || field.target ? [] : halves(field, evidence)),
        ...(constant && diagonal === 0 && nonNegative && !field.target ? [triangle(field, evidence)] : []),
      ];
      const reason = evidenceText(cellCount(evidence, field), 'cell');
      return [...(constant ? [constant] : []), ...always(evidence, more)].map((rule) => ({
        ...rule,
        evidence: reason,
      }));
    });
}

type CellTest = (cells: readonly number[], row: number, column: number, size: number) => boolean;

function everyCell(field: Field, test: CellTest) {
  return (instance: Tables): boolean => {
    const [cells, size] = [instance.numbers(field), instance.size(field.axes[0])];
    return cells.every((_, at) => test(cells, Math.floor(at / size), at % size, size));
  };
}

function rewrite(field: Field, instance: Tables, value: (...place: Parameters<CellTest>) => number): void {
  const [cells, size] = [instance.numbers(field), instance.size(field.axes[0])];
  instance.set(
    field,
    cells.map((_, at) => value(cells, Math.floor(at / size), at % size, size)),
  );
}

/** Whether a cell has a value, where NaN stands for a blank. */
function isValue(field: Field, i: Term, j: Term, value: number): Term {
  const own = cell(field, i, j);
  return Number.isNaN(value) ? operation('not', { kind: 'given', cell: own }) : operation('=', own, value);
}

function symmetry(field: Field): Rule {
  return {
    text: `${field.name} is symmetric`,
    fields: [field],
    holds: everyCell(field, (cells, i, j, n) => Object.is(cells[i * n + j], cells[j * n + i])),
    mend: (instance) => rewrite(field, instance, (cells, i, j, n) => cells[Math.min(i, j) * n + Math.max(i, j)]),
    term: forAll(
      field.axes,
      (i, j) => {
        const same = operation('=', cell(field, i, j), cell(field, j, i));
        const blank = operation('and', isValue(field, i, j, Number.NaN), isValue(field, j, i, Number.NaN));
        return field.shape.blank ? operation('or', blank, same) : same;
      },
      (i, j) => operation('<', i, j),
    ),
  };
}

/** One half of a matrix is filled with one value, or opposite cells add up to one value, as wins and losses do. */
function halves(field: Field, { samples }: Evidence): Rule[] {
  const largeEnough = samples.filter((sample) => sample.size(field.axes[0]) >= LEAST_SIDE);
  if (largeEnough.length === 0) return [];
  const [cells, size] = [largeEnough[0].numbers(field), largeEnough[0].size(field.axes[0])];
  const above = cells.filter((_, at) => Math.floor(at / size) < at % size);
  const below = cells.filter((_, at) => Math.floor(at / size) > at % size);
  const filled = (isBelow: boolean, value: number): Rule => {
    const isIn = (i: number, j: number) => (isBelow ? i > j : i < j);
    return {
      text: `${field.name} has only ${value} ${isBelow ? 'below' : 'above'} its diagonal`,
      fields: [field],
      holds: everyCell(field, (own, i, j, n) => !isIn(i, j) || own[i * n + j] === value),
      mend: (instance) => rewrite(field, instance, (own, i, j, n) => (isIn(i, j) ? value : own[i * n + j])),
      term: forAll(
        field.axes,
        (i, j) => isValue(field, i, j, value),
        (i, j) => operation(isBelow ? '>' : '<', i, j),
      ),
    };
  };
  if (varies(above) !== varies(below)) return [varies(above) ? filled(true, below[0]) : filled(false, above[0])];
  const [total, [min, max]] = [above[0] + below[0], spanOf([...above, ...below])];
  const opposite: Rule = {
    text: `opposite cells of ${field.name} add up to ${total}`,
    fields: [field],
    holds: everyCell(field, (own, i, j, n) => i >= j || own[i * n + j] + own[j * n + i] === total),
    mend: (instance) =>
      rewrite(field, instance, (own, i, j, n) => {
        const upper = clamp(own[Math.min(i, j) * n + Math.max(i, j)], min, max);
        return i === j ? own[i * n + j] : i < j ? upper : total - upper;
      }),
    term: forAll(
      field.axes,
      (i, j) => operation('=', operation('+', cell(field, i, j), cell(field, j, i)), total),
      (i, j) => operation('<', i, j),
    ),
  };
  return varies(above) && field.shape.base === 'int' ? [opposite] : [];
}

function onDiagonal(field: Field, value: number): Rule {
  return {
    constantDiagonal: true,
    text: `${field.name} has ${value === 0 ? 'a zero diagonal' : `${Number.isNaN(value) ? 'nothing' : value} on its diagonal`}`,
    fields: [field],
    holds: everyCell(field, (cells, i, j, n) => i !== j || Object.is(cells[i * n + j], value)),
    mend: (instance) => rewrite(field, instance, (cells, i, j, n) => (i === j ? value : cells[i * n + j])),
    term: forAll([field.axes[0]], (i) => isValue(field, i, i, value)),
  };
}

/**
 * The rule that the diagonal's value occurs nowhere else. Cloning breaks it, since a member is at distance 0 from its
 * clone. The repair replaces such a 0 by the least other value, and any other diagonal value by a random one from the
 * same row.
 */
function offDiagonal(field: Field, value: number): Rule {
  return {
    text: `${field.name} has ${value} only on its diagonal`,
    minor: true,
    fields: [field],
    holds: everyCell(field, (cells, i, j, n) => i === j || !Object.is(cells[i * n + j], value)),
    mend(instance, random) {
      const [cells, size] = [instance.numbers(field), instance.size(field.axes[0])];
      const others = (line: readonly number[]) => line.filter((cell) => !Object.is(cell, value));
      const [least] = spanOf(others(cells));
      const replacements = upTo(size).map((row) =>
        value === 0 ? least : pick(random, others(cells.slice(row * size, (row + 1) * size))),
      );
      rewrite(field, instance, (_, i, j, n) => {
        const own = cells[i * n + j];
        return i === j || !Object.is(own, value) ? own : Number.isFinite(replacements[i]) ? replacements[i] : value + 1;
      });
    },
    term: forAll(
      field.axes,
      (i, j) =>
        field.shape.blank ? operation('not', isValue(field, i, j, value)) : operation('!=', cell(field, i, j), value),
      (i, j) => operation('!=', i, j),
    ),
  };
}

function triangle(field: Field, { samples }: Evidence): Rule {
  const [nodes] = field.axes;
  // Large samples were checked only for detours through some members, so the term claims no more than that.
  const stride = operation('div', operation('+', sizeOf(nodes), MOST_WAYPOINTS - 1), MOST_WAYPOINTS);
  const isWaypoint = samples.some((sample) => sample.size(nodes) > MOST_WAYPOINTS)
    ? (k: Term) => operation('=', operation('mod', operation('-', k, firstOf(nodes)), stride), 0)
    : undefined;
  /** Shortens each distance that has a detour, and says whether any had. */
  const shorten = (cells: number[], size: number, stopAtOnce: boolean): boolean => {
    let found = false;
    const stride = Math.ceil(size / MOST_WAYPOINTS);
    for (let k = 0; k < size; k += stride) {
      for (let i = 0; i < size; i++) {
        const leg = cells[i * size + k];
        for (let j = 0; j < size; j++) {
          const detour = leg + cells[k * size + j];
          if (!(detour + TOLERANCE < cells[i * size + j])) continue;
          if (stopAtOnce) return true;
          cells[i * size + j] = Number(detour.toFixed(DISTANCE_DECIMALS));
          found = true;
        }
      }
    }
    return found;
  };
  return {
    metric: true,
    text: `${field.name} obeys the triangle inequality`,
    fields: [field],
    holds: (instance) => !shorten(instance.numbers(field) as number[], instance.size(field.axes[0]), true),
    mend(instance) {
      const cells = [...instance.numbers(field)];
      shorten(cells, instance.size(field.axes[0]), false);
      instance.set(field, cells);
    },
    term: forAll(
      [nodes, nodes, nodes],
      (k, i, j) => {
        const [direct, detour] = [cell(field, i, j), operation('+', cell(field, i, k), cell(field, k, j))];
        return field.shape.blank ? operation('not', operation('>', direct, detour)) : operation('<=', direct, detour);
      },
      isWaypoint,
    ),
  };
}
