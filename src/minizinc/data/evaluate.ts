import type { Scanner } from '../../formats/scanner.js';
import type { Assignment, Syntax } from '../text/expressions.js';
import {
  call,
  type Fail,
  isOpaque,
  itemAt,
  itemsOf,
  MAX_COMPUTED,
  operate,
  reshape,
  setOf,
  UNKNOWN,
} from './operations.js';
import { type Data, type DataValue, fromOne, type IndexSet, isKind, listOf } from './value.js';

type Locals = ReadonlyMap<string, DataValue>;
type Form<F> = Extract<Syntax, { form: F }>;

const NO_LOCALS: Locals = new Map();

/** An assignment may use any other in the file, earlier or later. */
export function evaluateDzn(assignments: ReadonlyMap<string, Assignment>, input: Scanner): Data {
  const evaluator = new Evaluator(assignments, input);
  return new Map([...assignments].map(([name, { offset }]) => [name, evaluator.named(name, offset)]));
}

class Evaluator {
  private readonly values = new Map<string, DataValue>();
  private readonly started = new Set<string>();
  private computed = 0;

  constructor(
    private readonly assignments: ReadonlyMap<string, Assignment>,
    private readonly input: Scanner,
  ) {}

  named(name: string, offset: number): DataValue {
    const assignment = this.assignments.get(name);
    if (!assignment) return { kind: 'enum', name };
    let value = this.values.get(name);
    if (value === undefined) {
      if (this.started.has(name)) this.input.fail(`"${name}" is defined in terms of itself`, offset);
      this.started.add(name);
      value = this.evaluate(assignment.value, NO_LOCALS);
      this.values.set(name, value);
    }
    return value;
  }

  private evaluate(syntax: Syntax, locals: Locals): DataValue {
    if (typeof syntax !== 'object') return syntax;
    const fail: Fail = (reason) => this.input.fail(reason, syntax.offset);
    const each = (items: readonly Syntax[]) => items.map((item) => this.evaluate(item, locals));
    const compute = (): DataValue => {
      switch (syntax.form) {
        case 'literal':
          return syntax.value;
        case 'name':
          return locals.get(syntax.name) ?? this.named(syntax.name, syntax.offset);
        case 'call':
          return this.charged(call(syntax.name, each(syntax.args), fail), syntax.name.startsWith('array'), fail);
        case 'chain':
          return each(syntax.operands).reduce((left, right, i) =>
            this.charged(operate(syntax.operators[i - 1], left, right, fail), false, fail),
          );
        case 'set':
          return setOf(each(syntax.items), fail);
        case 'tuple':
          return { kind: 'tuple', items: each(syntax.items) };
        case 'record':
          return { kind: 'record', names: syntax.names, items: each(syntax.items) };
        case 'array':
          return indexed(syntax.sizes, syntax.keys.map(each), each(syntax.items), fail);
        case 'if': {
          const holds = this.truth(syntax.condition, locals, fail);
          return holds === undefined ? UNKNOWN : this.evaluate(holds ? syntax.chosen : syntax.otherwise, locals);
        }
        case 'access':
          return itemAt(this.evaluate(syntax.array, locals), each(syntax.indices), fail);
        case 'comprehension': {
          const items: DataValue[] = [];
          if (!this.generate(syntax, 0, locals, items, fail)) return UNKNOWN;
          return syntax.set ? setOf(items, fail) : listOf(items);
        }
      }
    };
    return this.input.nested(compute, syntax.offset);
  }

  /** False when the items depend on something that only the model defines. */
  private generate(
    syntax: Form<'comprehension'>,
    level: number,
    locals: Locals,
    items: DataValue[],
    fail: Fail,
  ): boolean {
    const generator = syntax.generators.at(level);
    if (!generator) {
      items.push(this.evaluate(syntax.body, locals));
      return true;
    }
    const source = this.evaluate(generator.source, locals);
    if (isOpaque(source)) return false;
    const choices = itemsOf(source, fail);
    this.charge(choices.length, fail);
    const inner = new Map(locals);
    return choices.every((choice) => {
      inner.set(generator.name, choice);
      const wanted = this.truth(generator.condition ?? true, inner, fail);
      if (wanted === undefined) return false;
      return !wanted || this.input.nested(() => this.generate(syntax, level + 1, inner, items, fail), syntax.offset);
    });
  }

  /** Nothing when it depends on the model. */
  private truth(condition: Syntax, locals: Locals, fail: Fail): boolean | undefined {
    const value = this.evaluate(condition, locals);
    if (typeof value === 'boolean') return value;
    return isOpaque(value) ? undefined : fail('a condition must be true or false');
  }

  /** Counts what was built against the file's allowance. Reshaping an array builds nothing. */
  private charged(value: DataValue, reshaped: boolean, fail: Fail): DataValue {
    if (isKind(value, 'array') && !reshaped) this.charge(value.items.length, fail);
    else if (isKind(value, 'enumSet')) this.charge(value.members.length, fail);
    else if (isKind(value, 'string')) this.charge(value.value.length, fail);
    return value;
  }

  private charge(items: number, fail: Fail): void {
    this.computed += items;
    if (this.computed > MAX_COMPUTED) fail(`the file computes more than ${MAX_COMPUTED} items`);
  }
}

function indexed(sizes: readonly number[], keys: DataValue[][], items: DataValue[], fail: Fail): DataValue {
  const tuples = keys[0].filter((key) => isKind(key, 'tuple'));
  if (tuples.length === 0) {
    const indexSets = sizes.map((size, dimension) => keyedIndexSet(keys[dimension], size, fail));
    return { kind: 'array', indexSets, items };
  }
  // `[(1, 1): a, (1, 2): b]`: each dimension's keys, in order of first appearance.
  const spelled = (key: DataValue | undefined) => (isKind(key, 'enum') ? key.name : key);
  const columns = tuples[0].items.map((_, dimension) => [
    ...new Map(tuples.map(({ items }) => [spelled(items[dimension]), items[dimension]])).values(),
  ]);
  const inOrder = (tuple: (typeof tuples)[number], cell: number): boolean => {
    let rest = cell;
    for (let dimension = columns.length - 1; dimension >= 0; dimension--) {
      const column = columns[dimension];
      if (spelled(tuple.items[dimension]) !== spelled(column[rest % column.length])) return false;
      rest = Math.floor(rest / column.length);
    }
    return tuple.items.length === columns.length;
  };
  if (tuples.length !== items.length || !tuples.every(inOrder)) fail('the indices must cover the array row by row');
  const indexSets = columns.map((column) => keyedIndexSet(column, column.length, fail));
  return reshape(indexSets, items, fail);
}

function keyedIndexSet(keys: readonly DataValue[], size: number, fail: Fail): IndexSet {
  if (keys.length === 0) return fromOne(size);
  if (keys.length !== 1 && keys.length !== size) fail('give an index to the first item only, or to all of them');
  const [min] = keys;
  if (typeof min === 'number' && keys.every((key, i) => key === min + i))
    return { kind: 'range', min, max: min + size - 1 };
  if (!keys.every((key) => isKind(key, 'enum'))) return fail('the indices must be consecutive and ascending');
  return keys.length === size ? { kind: 'enum', members: keys.map(({ name }) => name) } : { kind: 'unknown', size };
}
