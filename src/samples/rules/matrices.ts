// Rules of square matrices.

import { spanOf } from '../../instance/numbers.js';
import { type Field, isSquare, type Tables, upTo } from '../../instance/structure/fields.js';
import { pick } from '../../support/random.js';
import { always, cellCount, type Evidence, type Rule } from './rule.js';

/** The triangle inequality is checked by way of this many members, so that the time stays linear. */
const MOST_WAYPOINTS = 60;

export function matrixRules(evidence: Evidence): Rule[] {
  return evidence.free
    .filter((field) => field.kind === 'number' && isSquare(field) && cellCount(evidence, field) >= 9)
    .flatMap((field) => {
      const [diagonal] = evidence.samples.flatMap((sample) => sample.numbers(field).slice(0, 1));
      const [constant] = always(evidence, [onDiagonal(field, diagonal)]);
      const nonNegative = evidence.samples.every((sample) => spanOf(sample.numbers(field))[0] >= 0);
      const more = [
        ...(constant ? [offDiagonal(field, diagonal)] : []),
        symmetry(field),
        ...(constant && diagonal === 0 && nonNegative && !field.target ? [triangle(field)] : []),
      ];
      return [...(constant ? [constant] : []), ...always(evidence, more)];
    });
}

type Wanted = (cells: readonly number[], row: number, column: number, size: number) => boolean;

function everyCell(field: Field, test: Wanted) {
  return (instance: Tables): boolean => {
    const [cells, size] = [instance.numbers(field), instance.size(field.axes[0])];
    return cells.every((_, at) => test(cells, Math.floor(at / size), at % size, size));
  };
}

function rewrite(field: Field, instance: Tables, value: (...place: Parameters<Wanted>) => number): void {
  const [cells, size] = [instance.numbers(field), instance.size(field.axes[0])];
  instance.set(
    field,
    cells.map((_, at) => value(cells, Math.floor(at / size), at % size, size)),
  );
}

function symmetry(field: Field): Rule {
  return {
    text: `${field.name} is symmetric`,
    fields: [field],
    holds: everyCell(field, (cells, i, j, n) => Object.is(cells[i * n + j], cells[j * n + i])),
    mend: (instance) => rewrite(field, instance, (cells, i, j, n) => cells[Math.min(i, j) * n + Math.max(i, j)]),
    statement: (notation) =>
      notation.forAll(
        field,
        (i, j) => `${i} < ${j} -> ${notation.cell(field, [i, j])} = ${notation.cell(field, [j, i])}`,
      ),
  };
}

function onDiagonal(field: Field, value: number): Rule {
  return {
    constantDiagonal: true,
    text: `${field.name} has ${value === 0 ? 'a zero diagonal' : `${Number.isNaN(value) ? 'nothing' : value} on its diagonal`}`,
    fields: [field],
    holds: everyCell(field, (cells, i, j, n) => i !== j || Object.is(cells[i * n + j], value)),
    mend: (instance) => rewrite(field, instance, (cells, i, j, n) => (i === j ? value : cells[i * n + j])),
    statement: (notation) =>
      notation.forAll({ ...field, axes: field.axes.slice(1) }, (i) => `${notation.cell(field, [i, i])} = ${value}`),
  };
}

/** A member and its exact clone would have the diagonal's value between them. They get that of near neighbours. */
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
      const standIns = upTo(size).map((row) =>
        value === 0 ? least : pick(random, others(cells.slice(row * size, (row + 1) * size))),
      );
      rewrite(field, instance, (_, i, j, n) => {
        const own = cells[i * n + j];
        return i === j || !Object.is(own, value) ? own : Number.isFinite(standIns[i]) ? standIns[i] : value + 1;
      });
    },
    statement: (notation) =>
      notation.forAll(field, (i, j) => `${i} != ${j} -> ${notation.cell(field, [i, j])} != ${value}`),
  };
}

function triangle(field: Field): Rule {
  /** Shortens each distance that has a detour, and says whether any had. */
  const shorten = (cells: number[], size: number, stopAtOnce: boolean): boolean => {
    let found = false;
    const stride = Math.ceil(size / MOST_WAYPOINTS);
    for (let k = 0; k < size; k += stride) {
      for (let i = 0; i < size; i++) {
        const leg = cells[i * size + k];
        for (let j = 0; j < size; j++) {
          const detour = leg + cells[k * size + j];
          if (!(detour + 1e-9 < cells[i * size + j])) continue;
          if (stopAtOnce) return true;
          cells[i * size + j] = Number(detour.toFixed(9));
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
    statement: (notation) => {
      const [k] = notation.spare;
      const cell = (...at: string[]) => notation.cell(field, at);
      return notation.forAll(
        field,
        (i, j) => `forAll ${k} : ${notation.domain(field, 0)} . ${cell(i, j)} <= ${cell(i, k)} + ${cell(k, j)}`,
      );
    },
  };
}
