// Data as tables: every value of an instance is a cell of a field, whose axes range over entities.
import type { CellShape, Datum } from '../data.js';
import { evaluate, type Formula } from '../formula.js';
import { productOf } from '../numbers.js';

/** Things of one kind that the data describes, such as tasks or nodes. */
export interface Entity {
  /** The field that says how many there are. */
  readonly size: Field;
  /** Its size follows from others. */
  readonly formula?: Formula;
  /** Its size is a constant of the model, or an expression that is beyond the analysis. */
  readonly fixed: boolean;
  /** The data that such an expression reads. */
  readonly needs: readonly string[];
}

/** Consecutive indices: `copies` of them for each combination of members of the entities. */
export interface Block {
  readonly entities: readonly Entity[];
  readonly copies: number;
}

/** What an index set stands for. `0..n` is a block of one constant index, and a block of the `n` members. */
export interface Space {
  /** Equal for index sets that correspond index by index. */
  readonly key: string;
  readonly blocks: readonly Block[];
  /** So many indices are missing at the end, as in `1..n-1`. */
  readonly trimmed: number;
  readonly first: Formula;
  readonly size: Formula;
}

/** A set or a list is an array of numbers. A blank is NaN. */
export type Cell = Datum | readonly number[];

export interface Field {
  readonly id: number;
  /** Such as `n`, `box.mass` or `arc[_,1]`. */
  readonly name: string;
  /** The name in the data that it belongs to. */
  readonly item: string;
  /** The way to it from that name, as in `box[].mass`, and for each dimension on the way `_` or the index that picks it. */
  readonly path?: string;
  readonly indices?: readonly string[];
  /** The constant index or the field of a record that picks it. */
  readonly column?: string;
  readonly kind: 'number' | 'set' | 'list' | 'other';
  readonly shape: CellShape;
  readonly axes: readonly Space[];
  /** It is a length or a first index, and is not written. */
  readonly hidden?: boolean;
  /** It is written as a matrix of zeros and ones, whose rows or columns are its sets. */
  readonly indicator?: 'rows' | 'columns';
  /** The index set that its values refer to. A value outside it, or in a constant block, refers to nothing. */
  target?: Space;
}

/** The cells of each field, by its id, in row-major order. */
export class Tables {
  constructor(
    private readonly scalars: ReadonlyMap<string, Field>,
    private readonly all: Cell[][],
  ) {}

  copy(): Tables {
    return new Tables(this.scalars, [...this.all]);
  }

  /** Copies share these arrays, so replace one with `set` and do not write to it. */
  cells(field: Field): readonly Cell[] {
    return this.all[field.id];
  }

  numbers(field: Field): readonly number[] {
    return this.all[field.id] as number[];
  }

  sets(field: Field): readonly (readonly number[])[] {
    return this.all[field.id] as number[][];
  }

  /** Each cell as a list of numbers. */
  lists(field: Field): readonly (readonly number[])[] {
    return field.kind === 'number' ? this.numbers(field).map((value) => [value]) : this.sets(field);
  }

  /** Every number in it. */
  flat(field: Field): readonly number[] {
    if (field.kind === 'number') return this.numbers(field);
    const numbers: number[] = [];
    for (const set of this.sets(field)) for (const member of set) numbers.push(member);
    return numbers;
  }

  set(field: Field, cells: Cell[]): void {
    this.all[field.id] = cells;
  }

  scalar(field: Field): number {
    return this.all[field.id][0] as number;
  }

  value(formula: Formula): number {
    return evaluate(formula, (name) => {
      const field = this.scalars.get(name);
      return field ? this.scalar(field) : Number.NaN;
    });
  }

  size({ blocks, trimmed }: Space): number {
    return Math.max(
      0,
      blocks.reduce((total, block) => total + this.blockSize(block), -trimmed),
    );
  }

  blockSize({ entities, copies }: Block): number {
    return entities.reduce((product, { size }) => product * Math.max(0, this.scalar(size)), copies);
  }

  sizes(field: Field): number[] {
    return field.axes.map((axis) => this.size(axis));
  }

  /** The first index of a field's target, and how many it has. */
  targetOf({ target }: Field): { first: number; size: number } {
    return target ? { first: this.value(target.first), size: this.size(target) } : { first: 1, size: 0 };
  }

  /** For each index of a space, whether it stands for members of entities. */
  members(space: Space): boolean[] {
    const blocks = space.blocks.map((block) =>
      new Array<boolean>(this.blockSize(block)).fill(block.entities.length > 0),
    );
    return ([] as boolean[]).concat(...blocks).slice(0, this.size(space));
  }
}

export function axesKey({ axes }: Field): string {
  return axes.map(({ key }) => key).join(' x ');
}

export function entitiesIn(...spaces: readonly (Space | undefined)[]): Entity[] {
  return [...new Set(spaces.flatMap((space) => space?.blocks.flatMap(({ entities }) => entities) ?? []))];
}

/** The entity of a space that has one index for each of its members and no other. */
export function soleEntity(space: Space | undefined): Entity | undefined {
  const [block, another] = space?.blocks ?? [];
  return !another && block?.entities.length === 1 && block.copies === 1 && !space?.trimmed
    ? block.entities[0]
    : undefined;
}

export function isSquare({ axes }: Field): boolean {
  return axes.length === 2 && axes[0].key === axes[1].key;
}

/** Numbers that refer to nothing. */
export function isQuantity(field: Field): boolean {
  return (
    field.kind === 'number' && !field.target && !field.hidden && field.shape.base !== 'bool' && !field.shape.domain.enum
  );
}

/** The positions of the cells on each line that runs along one axis of an array. */
export function linesOf(sizes: readonly number[], axis: number): number[][] {
  const [outer, length, stride] = [productOf(sizes.slice(0, axis)), sizes[axis], productOf(sizes.slice(axis + 1))];
  const lines: number[][] = [];
  for (let before = 0; before < outer; before++) {
    for (let after = 0; after < stride; after++) {
      const line = new Array<number>(length);
      for (let at = 0; at < length; at++) line[at] = (before * length + at) * stride + after;
      lines.push(line);
    }
  }
  return lines;
}

/** The cells of an array at some positions along each of its axes. */
export function gather<Item>(
  cells: readonly Item[],
  sizes: readonly number[],
  picks: readonly (readonly number[])[],
): Item[] {
  const gathered: Item[] = [];
  const visit = (axis: number, offset: number): void => {
    if (axis === sizes.length) gathered.push(cells[offset]);
    else for (const position of picks[axis]) visit(axis + 1, offset * sizes[axis] + position);
  };
  visit(0, 0);
  return gathered;
}

export function upTo(length: number, first = 0): number[] {
  const numbers: number[] = [];
  for (let at = 0; at + 1 <= length; at++) numbers.push(first + at);
  return numbers;
}
