import { hull, type Literal, type Model, type Range, rangesOf, type Variable } from '../../solver/index.js';
import { didYouMean } from '../../support/suggest.js';
import type { Scanner } from './scanner.js';

/** A variable or constant, or `~v` for Minion's `!v`, which is `1 - v` for a 0/1 variable. */
export type Operand = Literal;

export interface Output {
  readonly name: string;
  readonly variables: readonly Variable[];
}

interface Matrix {
  readonly sizes: readonly number[];
  readonly cells: readonly Operand[];
}

const MAX_VARIABLES = 10_000_000;
const MAX_OPERANDS = 50_000_000;
export const MAX_NESTING = 100;
const BOOLEAN: readonly Range[] = [[0, 1]];
const TYPES = ['BOOL', 'BOUND', 'DISCRETE', 'SPARSEBOUND', 'ALIAS'];
const WHOLE = -1;

/** Reads declarations of variables and references to them. */
export class Variables {
  /** Every declaration but the aliases, in order. */
  readonly declared: Output[] = [];
  private readonly matrices = new Map<string, Matrix>();
  private readonly negations = new Map<Operand, Variable>();
  private operandCount = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly model: Model,
  ) {}

  declare(): void {
    const { scanner, model } = this;
    const type = scanner.name('a variable type');
    if (!TYPES.includes(type)) scanner.fail(`unknown variable type "${type}".${didYouMean(type, TYPES)}`);
    const name = scanner.name();
    const { start } = scanner;
    if (this.matrices.has(name)) scanner.fail(`"${name}" is already declared`);
    const isMatrix = scanner.peek() === '[';
    const sizes = isMatrix ? scanner.integers('[', ']') : [];
    if (isMatrix && (sizes.length === 0 || sizes.length > MAX_NESTING || sizes.some((size) => size < 0))) {
      scanner.fail(`the matrix "${name}" needs 1 to ${MAX_NESTING} sizes, none of them negative`, start);
    }
    if (type === 'ALIAS') {
      scanner.expect('=');
      this.matrices.set(name, { sizes, cells: this.aliasCells(sizes) });
      return;
    }
    const count = sizes.includes(0) ? 0 : sizes.reduce((product, size) => product * size, 1);
    if (model.domains.length + count > MAX_VARIABLES) {
      scanner.fail(`"${name}" takes the model past the limit of ${MAX_VARIABLES} variables`, start);
    }
    const domain = type === 'BOOL' ? BOOLEAN : this.domain(type);
    const cells: Variable[] = [];
    for (let i = 0; i < count; i++) cells.push(model.sparseVariable(domain));
    this.matrices.set(name, { sizes, cells });
    this.declared.push({ name, variables: cells });
  }

  operand(): Operand {
    this.scanner.peek();
    const { start } = this.scanner;
    const cells: Operand[] = [];
    if (!this.reference(cells)) this.scanner.fail('expected one variable, found a matrix', start);
    return cells[0];
  }

  /** A list, a matrix, a slice of one, or any nesting of these, flattened. */
  operands(cells: Operand[] = [], depth = 0): Operand[] {
    const { scanner } = this;
    if (depth > MAX_NESTING) scanner.fail(`lists may nest at most ${MAX_NESTING} deep`);
    if (scanner.peek() === '[') scanner.list('[', ']', () => this.operands(cells, depth + 1));
    else this.reference(cells);
    return cells;
  }

  /** A variable with the operand's value. */
  variable(operand: Operand): Variable {
    if (operand >= 0) return operand;
    let negation = this.negations.get(operand);
    if (negation === undefined) {
      negation = this.model.boolean();
      this.negations.set(operand, negation);
      this.model.post({ kind: 'xor', literals: [negation, ~operand] });
    }
    return negation;
  }

  /** The hull of an operand's values. */
  bounds(operand: Operand): Range {
    return hull(operand < 0 ? BOOLEAN : this.model.domains[operand]);
  }

  isBoolean(operand: Operand): boolean {
    const [min, max] = this.bounds(operand);
    return min >= 0 && max <= 1;
  }

  /** Counts towards the size of the expanded model. */
  spend(operands: number): void {
    this.operandCount += operands;
    if (this.operandCount > MAX_OPERANDS) this.scanner.fail(`the model expands to more than ${MAX_OPERANDS} terms`);
  }

  private domain(type: string): readonly Range[] {
    const { scanner } = this;
    if (type === 'SPARSEBOUND') {
      const values = scanner.integers('{', '}');
      if (values.length === 0 || values.some((value, i) => i > 0 && value <= values[i - 1])) {
        scanner.fail('a sparse domain needs at least one value, and its values must increase');
      }
      return rangesOf(values);
    }
    scanner.expect('{');
    const min = scanner.integer();
    scanner.expect('..');
    const max = scanner.integer();
    if (min > max) scanner.fail(`the range ${min}..${max} is empty`);
    scanner.expect('}');
    return [[min, max]];
  }

  private aliasCells(sizes: readonly number[]): Operand[] {
    if (sizes.length === 0) return [this.operand()];
    const rows: Operand[][] = [];
    this.scanner.list('[', ']', () => rows.push(this.aliasCells(sizes.slice(1))));
    if (rows.length !== sizes[0]) this.scanner.fail(`expected ${sizes[0]} entries, found ${rows.length}`);
    return rows.flat();
  }

  /** Appends what a constant, name or slice stands for, and tells whether it is a single variable. */
  private reference(cells: Operand[]): boolean {
    const { scanner } = this;
    if (scanner.atInteger()) {
      cells.push(this.model.constant(scanner.integer()));
      return true;
    }
    const negated = scanner.accept('!');
    const name = scanner.name('a variable');
    const { start } = scanner;
    const matrix =
      this.matrices.get(name) ?? scanner.fail(`"${name}" is not declared.${didYouMean(name, this.matrices.keys())}`);
    const indexed = scanner.peek() === '[';
    if (!indexed && !negated && matrix.sizes.length === 0) {
      cells.push(matrix.cells[0]);
      return true;
    }
    const indices = indexed ? this.indices(name, matrix.sizes) : matrix.sizes.map(() => WHOLE);
    const single = !indices.includes(WHOLE);
    const before = cells.length;
    if (matrix.cells.length > 0) slice(matrix, indices, 0, 0, cells);
    this.spend(cells.length - before);
    if (negated) {
      if (!single || !this.isBoolean(cells[before])) scanner.fail('only a single 0/1 variable can be negated', start);
      cells[before] = ~cells[before];
    }
    return single;
  }

  private indices(name: string, sizes: readonly number[]): number[] {
    const { scanner } = this;
    const indices: number[] = [];
    scanner.list('[', ']', () => {
      const size = sizes[indices.length];
      const whole = scanner.accept('_');
      const index = whole ? WHOLE : scanner.integer();
      if (!whole && (index < 0 || index >= size))
        scanner.fail(`index ${index} is outside "${name}", which has ${size} entries there`);
      indices.push(index);
    });
    if (indices.length !== sizes.length) scanner.fail(`"${name}" takes ${sizes.length} indices, not ${indices.length}`);
    return indices;
  }
}

function slice(matrix: Matrix, indices: readonly number[], dimension: number, offset: number, cells: Operand[]): void {
  if (dimension === indices.length) {
    cells.push(matrix.cells[offset]);
    return;
  }
  const size = matrix.sizes[dimension];
  const index = indices[dimension];
  const last = index === WHOLE ? size - 1 : index;
  for (let i = Math.max(index, 0); i <= last; i++) slice(matrix, indices, dimension + 1, offset * size + i, cells);
}
