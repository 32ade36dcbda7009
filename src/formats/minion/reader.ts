import { Model, type SearchOptions } from '../../solver/index.js';
import { didYouMean } from '../../support/suggest.js';
import type { Context, Tuples } from './arguments.js';
import { readConstraint } from './constraints.js';
import { Scanner } from './scanner.js';
import { SearchSection } from './search.js';
import { type Output, Variables } from './variables.js';

export interface MinionInput {
  readonly model: Model;
  /** The file's orderings, and what makes two solutions different for Minion. */
  readonly options: SearchOptions;
  /** The rows of PRINT, or else every declared variable and matrix. */
  readonly outputs: readonly Output[];
}

const LEFT_OUT = ['**GADGET**', '**MUTEXDETECT**', '**MUTEXDETECT2**'];

/** Reads a file in the MINION 3 format. Throws InputError. */
export function readMinion(text: string, file: string): MinionInput {
  const scanner = new Scanner(text, file);
  const model = new Model();
  const variables = new Variables(scanner, model);
  const context: Context = { scanner, model, variables, tupleLists: new Map(), shortTupleLists: new Map() };
  const search = new SearchSection(context);
  const sections = new Map<string, () => void>([
    ['**VARIABLES**', () => variables.declare()],
    ['**SEARCH**', () => search.readStatement()],
    ['**TUPLELIST**', () => readTupleList(context)],
    ['**SHORTTUPLELIST**', () => readShortTupleList(context)],
    ['**CONSTRAINTS**', () => model.post(readConstraint(context))],
  ]);

  if (!scanner.accept('MINION')) scanner.unexpected('"MINION 3"');
  const version = scanner.integer();
  if (version !== 3) scanner.fail(`the MINION ${version} format is not supported; "minion -redump" converts it`);
  for (let header = scanner.header(); header !== '**EOF**'; header = scanner.header()) {
    if (LEFT_OUT.includes(header)) scanner.fail(`the section ${header} is not supported`);
    const readItem =
      sections.get(header) ?? scanner.fail(`unknown section ${header}.${didYouMean(header, sections.keys())}`);
    while (!scanner.atSectionEnd()) readItem();
  }
  return { model, options: search.options(), outputs: search.outputs() };
}

function readTupleList({ scanner, tupleLists, variables }: Context): void {
  const name = newName(scanner, tupleLists);
  const count = size(scanner);
  const arity = size(scanner);
  if (arity === 0) variables.spend(8 * count);
  const tuples: number[][] = [];
  while (tuples.length < count) {
    const tuple: number[] = [];
    while (tuple.length < arity) tuple.push(scanner.integer());
    tuples.push(tuple);
  }
  tupleLists.set(name, tuples);
}

function readShortTupleList({ scanner, shortTupleLists }: Context): void {
  const name = newName(scanner, shortTupleLists);
  const tuples: Tuples[] = [];
  for (let left = size(scanner); left > 0; left--) {
    const pairs: number[][] = [];
    scanner.list('[', ']', () => {
      const pair = scanner.integers('(', ')');
      if (pair.length !== 2) scanner.fail('expected a pair (position, value)');
      pairs.push(pair);
    });
    tuples.push(pairs);
  }
  shortTupleLists.set(name, tuples);
}

function newName(scanner: Scanner, known: ReadonlyMap<string, unknown>): string {
  const name = scanner.name('the name of a tuple list');
  return known.has(name) ? scanner.fail(`there is already a tuple list "${name}"`) : name;
}

function size(scanner: Scanner): number {
  const value = scanner.integer();
  return value < 0 ? scanner.fail('a size cannot be negative') : value;
}
