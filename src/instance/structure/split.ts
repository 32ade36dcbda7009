// From a column to its fields, and back.
import { OPEN } from '../../essence/value.js';
import { rangesOf, sizeOf, valuesOf } from '../../solver/index.js';
import { type CellShape, type Datum, isArrayDatum, rangesIn } from '../data.js';
import { varies } from '../numbers.js';
import type { Column } from './columns.js';
import { type Cell, type Field, gather, linesOf, type Space, Tables, upTo } from './fields.js';
import { type FieldList, MOST_COLUMNS, type Sizes } from './scalars.js';
import { blockSpace } from './spaces.js';

/** Sets with more members than this in one column are carried along unread. */
const MOST_MEMBERS = 2_000_000;
const TEXT: CellShape = { kind: 'cell', base: 'string', set: false, domain: {} };

/** A stretch of a dimension: a space, or without one a single index. */
interface Part {
  readonly space?: Space;
  readonly label: string;
}

/** Adds the fields of a column, and returns how to get its cells from them. */
export function splitColumn(column: Column, sizes: Sizes, list: FieldList): (instance: Tables) => readonly Datum[] {
  const { kind, shape, pack, unpack } = cellForm(column);
  const parts = partsOf(column, sizes, kind);
  const samples = list.cells.map((cells) => new Tables(list.scalars, cells));
  const lengths = (instance: Tables) => parts.map((own) => own.map(({ space }) => (space ? instance.size(space) : 1)));
  const sum = (numbers: readonly number[]) => numbers.reduce((a, b) => a + b, 0);
  const select = <Item>(cells: readonly Item[], choice: readonly number[], instance: Tables): Item[] => {
    const all = lengths(instance);
    return gather(
      cells,
      all.map(sum),
      choice.map((at, axis) => upTo(all[axis][at], sum(all[axis].slice(0, at)))),
    );
  };
  const choices = parts.reduce<number[][]>(
    (all, own) => all.flatMap((choice) => own.map((_, at) => [...choice, at])),
    [[]],
  );
  const readers = choices.map((choice) => {
    const chosen = choice.map((at, axis) => parts[axis][at]);
    const suffix = choices.length > 1 ? `[${chosen.map(({ label }) => label)}]` : '';
    const description = {
      name: column.path.replaceAll('[]', '') + suffix,
      item: column.item.name,
      path: column.path,
      indices: chosen.map(({ label }) => label),
      column: /\.(\w+)$/.exec(column.path)?.[1] ?? chosen.find(({ space }) => !space)?.label,
      kind,
      shape,
      axes: chosen.flatMap(({ space }) => space ?? []),
    };
    const cells = column.cells.map((own, sample) =>
      (choices.length > 1 ? select(own, choice, samples[sample]) : own).map(unpack),
    );
    return addIndicator(description, cells, samples, list) ?? reader(list.add(description, cells), pack);
  });
  return (instance) => {
    if (readers.length === 1) return readers[0](instance);
    const cells: Datum[] = new Array(
      lengths(instance)
        .map(sum)
        .reduce((a, b) => a * b, 1),
    );
    const positions = upTo(cells.length);
    for (const [at, choice] of choices.entries()) {
      const own = readers[at](instance);
      for (const [index, position] of select(positions, choice, instance).entries()) cells[position] = own[index];
    }
    return cells;
  };
}

function reader(field: Field, pack: (cell: Cell) => Datum) {
  return (instance: Tables): readonly Datum[] => instance.cells(field).map(pack);
}

function cellForm({
  shape,
  cells,
}: Column): Pick<Field, 'kind' | 'shape'> & { pack(cell: Cell): Datum; unpack(datum: Datum): Cell } {
  const same = { pack: (cell: Cell) => cell as Datum, unpack: (datum: Datum) => datum };
  if (
    shape.kind === 'array' &&
    shape.indices.length === 1 &&
    shape.item.kind === 'cell' &&
    !shape.item.set &&
    shape.item.base !== 'string'
  ) {
    const { low } = shape.indices[0];
    return {
      kind: 'list',
      shape: shape.item,
      pack: (cell) => ({
        firsts: [typeof low === 'number' ? low : 1],
        sizes: [(cell as number[]).length],
        items: cell as number[],
      }),
      unpack: (datum) => (isArrayDatum(datum) ? (datum.items as number[]) : []),
    };
  }
  if (shape.kind !== 'cell') return { kind: 'other', shape: TEXT, ...same };
  if (!shape.set) return { kind: shape.base === 'string' ? 'other' : 'number', shape, ...same };
  const listable = cells.every(
    (own) =>
      own.reduce<number>((count, cell) => count + (typeof cell === 'object' ? sizeOf(rangesIn(cell)) : Infinity), 0) <=
      MOST_MEMBERS,
  );
  if (shape.base !== 'int' || !listable) return { kind: 'other', shape, ...same };
  return {
    kind: 'set',
    shape,
    // The compiling of stated rules puts the text of an expression in place of a set.
    pack: (cell) => (typeof cell === 'string' ? cell : { ranges: rangesOf(cell as number[]) }),
    unpack: (datum) => valuesOf(rangesIn(datum)),
  };
}

/** A narrow constant dimension falls into its columns. A list that has an entity twice falls into its blocks. */
function partsOf({ dimensions }: Column, sizes: Sizes, kind: Field['kind']): Part[][] {
  const widths = dimensions.map((dimension) => {
    const size = sizes.sizeOf(dimension);
    return typeof size === 'number' ? size : Number.POSITIVE_INFINITY;
  });
  const least = Math.min(...widths);
  const isTable =
    least >= 1 && (widths.length === 1 ? least <= 2 : least <= MOST_COLUMNS && widths.some((width) => width > least));
  const narrow = isTable ? widths.lastIndexOf(least) : -1;
  return dimensions.map((dimension, at): Part[] => {
    const space = sizes.spaceOf(dimension);
    if (at === narrow)
      return upTo(least, typeof space.first === 'number' ? space.first : 1).map((index) => ({ label: String(index) }));
    const entities = space.blocks.flatMap((block) => (block.entities.length === 1 ? block.entities : []));
    const repeats = new Set(entities).size < entities.length && space.trimmed === 0;
    if (!repeats || kind !== 'number' || dimensions.length > (isTable ? 2 : 1)) return [{ space, label: '_' }];
    return space.blocks.map((block, number) => ({ space: blockSpace(block), label: `part ${number + 1}` }));
  });
}

/** A matrix of zeros and ones is a list of sets when it is square, or when all its rows or columns have equally many ones. */
function addIndicator(
  description: Omit<Field, 'id'>,
  cells: readonly (readonly Cell[])[],
  samples: readonly Tables[],
  list: FieldList,
): ((instance: Tables) => readonly Datum[]) | undefined {
  const { axes, kind, shape } = description;
  const binary =
    kind === 'number' && shape.base !== 'float' && cells.every((own) => own.every((cell) => cell === 0 || cell === 1));
  if (axes.length !== 2 || !binary || !cells.some((own) => own.includes(1))) return undefined;
  const linesAlong = (instance: Tables, axis: number) =>
    linesOf(
      axes.map((space) => instance.size(space)),
      axis,
    );
  for (const axis of [1, 0]) {
    const sets = samples.map((sample, at) => {
      const first = sample.value(axes[axis].first);
      return linesAlong(sample, axis).map((line) =>
        line.flatMap((position, offset) => (cells[at][position] ? [first + offset] : [])),
      );
    });
    const counts = sets.flat().map(({ length }) => length);
    if (axes[0].key !== axes[1].key && (varies(counts) || counts.length < 4)) continue;
    const indicator = axis === 1 ? 'rows' : 'columns';
    const field = list.add(
      { ...description, kind: 'set', axes: [axes[1 - axis]], target: axes[axis], indicator },
      sets,
    );
    return (instance) => {
      const { first, size } = instance.targetOf(field);
      const own = instance.sets(field);
      const matrix = new Array<Datum>(own.length * size).fill(0);
      for (const [line, set] of own.entries()) {
        // The compiling of stated rules gives a line as it is to be written.
        const cell = instance.cells(field)[line] as Datum;
        const whole = isArrayDatum(cell) ? cell.items : set[0] === OPEN ? upTo(size).fill(OPEN) : undefined;
        for (const member of whole ? upTo(size, first) : set)
          matrix[axis === 1 ? line * size + member - first : (member - first) * own.length + line] =
            whole?.[member - first] ?? 1;
      }
      return matrix;
    };
  }
  return undefined;
}
