// The building blocks of validity checks. Members of a graph are numbered from 1.
export const range = (count, first = 1) => Array.from({ length: count }, (_, at) => first + at);
export const total = (values) => values.reduce((a, b) => a + b, 0);
export const differ = (values) => new Set(values.map(String)).size === values.length;
export const same = (values, wanted) => String(values.toSorted((a, b) => a - b)) === String(wanted);
export const within = (values, low, high) => values.flat().every((value) => value >= low && value <= high);
export const ascends = (values) => values.every((value, at) => at === 0 || values[at - 1] <= value);
export const arcsOf = (successors) => successors.flatMap((set, at) => set.map((to) => [at + 1, to]));

export function isAcyclic(count, arcs) {
  let left = arcs;
  for (let round = 0; round < count && left.length > 0; round++) {
    const heads = new Set(left.map(([, to]) => to));
    left = left.filter(([from]) => heads.has(from));
  }
  return left.length === 0;
}

export function isConnected(count, edges) {
  const reached = new Set([1]);
  for (const node of reached)
    for (const edge of edges) if (edge.includes(node)) for (const end of edge) reached.add(end);
  return reached.size === count;
}

export const transposed = (matrix) => matrix[0].map((_, column) => matrix.map((row) => row[column]));
export const isSymmetric = (matrix) => JSON.stringify(matrix) === JSON.stringify(transposed(matrix));
export const rowsOf = (cells, width) =>
  range(cells.length / width, 0).map((row) => cells.slice(row * width, (row + 1) * width));
export const sameRows = (rows, wanted) => rows.map(String).sort().join(' ') === wanted.map(String).sort().join(' ');

/** The cells that share a side with one of a grid, whose row and column count from 0. */
export const beside = (grid, row, column) =>
  [grid[row - 1]?.[column], grid[row + 1]?.[column], grid[row][column - 1], grid[row][column + 1]].filter(
    (cell) => cell !== undefined,
  );

/** Each run of ones in the rows of a grid, as its row, the column before its start, and its length. */
export const wordsIn = (grid) =>
  grid.flatMap((cells, at) => [...cells.join('').matchAll(/1+/g)].map((run) => [at + 1, run.index, run[0].length]));
