// Properties that an array has in every sample, as constraints of the generator.
import { sum } from 'simple-statistics';
import { domainText, type Extent, sizeOf, spanOf, valueIn } from './quantity.js';
import type { Line, Sketch } from './sketch.js';
import { valueRange } from './values.js';

/** An order shows by chance in fewer cells than this. */
const LEAST_EVIDENCE = 4;
/** A table with a fixed number of columns up to this holds records, so each column has its own range. */
const MOST_COLUMNS = 8;

/** One sample of an array, in row-major order. */
export interface Grid<Cell> {
  readonly sizes: readonly number[];
  readonly cells: readonly Cell[];
}

export interface Subject<Cell> {
  readonly name: string;
  readonly indices: readonly Extent[];
  /** The range of its integers. */
  readonly range: Extent;
  readonly samples: readonly Grid<Cell>[];
  /** The Essence for one cell. */
  cell(...indices: readonly string[]): string;
}

const holds = (what: string, text: string): Line => ({ text: `such that ${text}`, guess: `${what} in every sample` });

function hasEvidence({ samples }: Subject<unknown>): boolean {
  return sum(samples.map(({ cells }) => cells.length)) >= LEAST_EVIDENCE;
}

export function numberRegularities(subject: Subject<number>, sketch: Sketch): Line[] {
  if (!hasEvidence(subject) || subject.range.low.text === subject.range.high.text) return [];
  if (subject.indices.length === 1) return listRegularities(subject, sketch);
  if (subject.indices.length !== 2) return [];
  const square = squareRegularities(subject, sketch, '0');
  return square.length > 0 ? square : [...rowRegularities(subject, sketch), ...columnRanges(subject, sketch)];
}

export function booleanRegularities(subject: Subject<number>, sketch: Sketch): Line[] {
  return hasEvidence(subject) && subject.indices.length === 2 ? squareRegularities(subject, sketch, 'false') : [];
}

function listRegularities(subject: Subject<number>, sketch: Sketch): Line[] {
  const {
    indices: [index],
    samples,
    cell,
  } = subject;
  const [i] = sketch.counters;
  const over = `${i} : ${domainText(index)}`;
  const lines: Line[] = [];
  const steps = samples.flatMap(({ cells }) => cells.slice(1).map((value, at) => value - cells[at]));
  const permutation = samples.every(({ cells }) => isPermutation(cells)) && fits(subject, 0);
  const order = orderOf(steps, permutation);
  if (order) {
    const neighbours = `${cell(i)} ${order} ${cell(`${i} + 1`)}`;
    lines.push(
      holds(order === '=' ? 'all equal' : 'sorted', `forAll ${over}, ${i} < ${index.high.text} . ${neighbours}`),
    );
  } else if (permutation) {
    lines.push(holds('a permutation', `allDiff([${cell(i)} | ${over}])`));
  }
  const total = sketch
    .sizes()
    .find((size) => samples.every(({ cells }, sample) => sum([...cells]) === valueIn(size, sample)));
  if (total) lines.push(holds('this total', `(sum ${over} . ${cell(i)}) = ${total.text}`));
  return lines;
}

/** Strict only in a permutation, since elsewhere the range may be too short for that at other sizes. */
function orderOf(steps: readonly number[], strict: boolean): string | undefined {
  const [least, greatest] = spanOf(steps);
  if (steps.length < LEAST_EVIDENCE || (least < 0 && greatest > 0)) return undefined;
  if (least === 0 && greatest === 0) return '=';
  return `${greatest > 0 ? '<' : '>'}${strict ? '' : '='}`;
}

function isPermutation(cells: readonly number[]): boolean {
  const [min, max] = spanOf(cells);
  return max - min + 1 === cells.length && new Set(cells).size === cells.length;
}

/** The range is as long as one dimension, so that values which differ along it are a permutation at every size. */
function fits({ range, indices, samples }: Subject<number>, dimension: number): boolean {
  return samples.every((_, sample) => valueIn(sizeOf(range), sample) === valueIn(sizeOf(indices[dimension]), sample));
}

function rowsOf({ sizes: [height, width], cells }: Grid<number>): number[][] {
  return Array.from({ length: height }, (_, row) => cells.slice(row * width, (row + 1) * width));
}

function squareRegularities(
  { indices, samples, cell }: Subject<number>,
  { counters: [i, j] }: Sketch,
  zero: string,
): Line[] {
  const [domain, other] = indices.map(domainText);
  if (domain !== other) return [];
  const everywhere = (test: (rows: number[][], row: number, column: number) => boolean): boolean =>
    samples
      .map(rowsOf)
      .every((rows) => rows.every((cells, row) => cells.every((_, column) => test(rows, row, column))));
  const lines: Line[] = [];
  if (everywhere((rows, row, column) => rows[row][column] === rows[column][row])) {
    lines.push(holds('symmetric', `forAll ${i}, ${j} : ${domain}, ${i} < ${j} . ${cell(i, j)} = ${cell(j, i)}`));
  }
  if (everywhere((rows, row) => rows[row][row] === 0)) {
    lines.push(holds('a zero diagonal', `forAll ${i} : ${domain} . ${cell(i, i)} = ${zero}`));
  }
  return lines;
}

function rowRegularities(subject: Subject<number>, { counters: [i, j] }: Sketch): Line[] {
  const { indices, samples, cell } = subject;
  if (!fits(subject, 1) || !samples.flatMap(rowsOf).every(isPermutation)) return [];
  const [rows, columns] = indices.map(domainText);
  return [holds('each row a permutation', `forAll ${i} : ${rows} . allDiff([${cell(i, j)} | ${j} : ${columns}])`)];
}

function columnRanges({ indices: [rows, columns], range, samples, cell }: Subject<number>, sketch: Sketch): Line[] {
  const [first, width] = [columns.low.constant, sizeOf(columns).constant];
  if (first === undefined || width === undefined || width > MOST_COLUMNS) return [];
  const [i] = sketch.counters;
  const tables = samples.map(rowsOf);
  return Array.from({ length: width }).flatMap((_, column) => {
    const { low, high } = valueRange(
      tables.map((table) => table.map((row) => row[column])),
      sketch.sizes(),
    );
    if (domainText({ low, high }) === domainText(range)) return [];
    const value = cell(i, String(first + column));
    return [
      holds(
        "this column's range",
        `forAll ${i} : ${domainText(rows)} . ${value} >= ${low.text} /\\ ${value} <= ${high.text}`,
      ),
    ];
  });
}

/** For a list of sets. */
export function setRegularities(subject: Subject<readonly number[]>, sketch: Sketch): Line[] {
  const { name, indices, range, samples, cell } = subject;
  if (indices.length !== 1 || !hasEvidence(subject)) return [];
  const [index] = indices;
  const [i, j] = sketch.counters;
  const [positions, values] = [index, range].map(domainText);
  const members = samples.map(({ cells }) => cells.flat());
  if (members.every((all, sample) => isPermutation(all) && all.length === valueIn(sizeOf(range), sample))) {
    return [
      holds('a partition', `forAll ${j} : ${values} . (sum ${i} : ${positions} . toInt(${j} in ${cell(i)})) = 1`),
    ];
  }
  if (!samples.every((_, sample) => valueIn(range.high, sample) === valueIn(index.high, sample))) return [];

  const graphs = samples.map(({ cells }, sample) =>
    cells.map((set) => set.map((member) => member - valueIn(index.low, sample))),
  );
  const edges = graphs.flatMap((graph) => graph.flatMap((targets, source) => targets.map((target) => target - source)));
  if (edges.length < LEAST_EVIDENCE) return [];
  const eachEdge = `forAll ${i} : ${positions} . forAll ${j} in ${cell(i)} .`;
  if (edges.every((step) => step > 0)) return [holds('acyclic, pointing forwards,', `${eachEdge} ${j} > ${i}`)];
  if (edges.every((step) => step < 0)) return [holds('acyclic, pointing backwards,', `${eachEdge} ${j} < ${i}`)];
  if (!graphs.every(isAcyclic)) return [];
  const layer = sketch.freshName(`AuxLayer_${name}`);
  return [
    { text: `find ${layer} : matrix indexed by [${positions}] of ${positions}` },
    holds('acyclic', `${eachEdge} ${layer}[${i}] < ${layer}[${j}]`),
  ];
}

/** Kahn's algorithm. A member that is no position makes the sets no graph. */
function isAcyclic(successors: readonly (readonly number[])[]): boolean {
  const waiting = successors.map(() => 0);
  for (const target of successors.flat()) {
    if (!(target in waiting)) return false;
    waiting[target]++;
  }
  const free = [...waiting.keys()].filter((node) => waiting[node] === 0);
  for (const node of free) {
    for (const target of successors[node]) if (--waiting[target] === 0) free.push(target);
  }
  return free.length === successors.length;
}
