// Compiles each configuration of a MiniZinc generator to a drawer, by flattening it for the built-in solver.

import type { Type } from '../../essence/checking/type.js';
import { type Bindings, enumMembers, OPEN, type Value } from '../../essence/value.js';
import {
  type Arguments,
  type Output as FlatOutput,
  outputValues,
  outputVariables,
  readFlatZinc,
} from '../../formats/flatzinc/index.js';
import { compileToFlatZinc, modelInterface } from '../../minizinc/compile.js';
import { type Declarations, listedMembers, readDeclarations } from '../../minizinc/text/declarations.js';
import type { Configuration } from '../../racing/space.js';
import { type Constraint, MAX_VALUE, satisfies } from '../../solver/index.js';
import { InputError, TooLargeError } from '../../support/errors.js';
import type { Compiled, Drawer, GeneratorCompiler, ModelSetup, Output } from '../language.js';
import { solvingDrawer } from '../solving-drawer.js';
import type { GenerationFailure } from '../types.js';
import { resemblance } from './resemblance.js';

export const NO_CONSTRAINT: Constraint = { kind: 'and', constraints: [] };

const CELL_TYPES = { int: 'var int', bool: 'var bool', set: 'var set of int' } as const;
/** Matches MiniZinc's errors for data that breaks an `assert` or a parameter's domain. These act like a `where`. */
const REFUSED_CONFIGURATION = /assertion failed|abort:|parameter (?:value )?out of range/i;

const OVERSIZED = /exceeds maximum allowed size|integer overflow/i;

type Typed = Output & { readonly type: Type };

/**
 * Prepares a MiniZinc generator for compiling. MiniZinc leaves fixed and defined variables out of the FlatZinc's
 * outputs. So each value that we need is passed to a predicate without a body, such as `autoig_int`. That call survives
 * flattening with every cell in place, and the FlatZinc reader collects its arguments.
 */
export async function miniZincCompiler({ options: { path }, fields, outputs }: ModelSetup): Promise<GeneratorCompiler> {
  const { includes } = await modelInterface({ modelPath: path });
  const declarations = readDeclarations([path, ...includes]);
  const shown = new Set(fields.map(({ source }) => source.name));
  const passed = outputs.filter(
    (output): output is Typed => typeof output.type === 'object' && (output.role === 'find' || shown.has(output.name)),
  );
  const leaves = passed.flatMap((output) => leavesOf(cellOf(output.type).cell).map((leaf) => ({ output, ...leaf })));
  const extraModel = [
    ...Object.entries(CELL_TYPES).map(
      ([type, cell]) =>
        `predicate autoig_${type}(int: number, array[int] of int: shape, array[int] of ${cell}: cells);`,
    ),
    ...leaves.map(passingItem),
  ].join('\n');

  return async (configuration, deadline, targets): Promise<Drawer | GenerationFailure> => {
    const data = Object.entries(configuration).map(([name, value]) => `${name} = ${value};`);
    let flattened: Awaited<ReturnType<typeof compileToFlatZinc>>;
    try {
      const limits = { seconds: deadline.secondsLeft };
      flattened = await compileToFlatZinc({
        modelPath: path,
        extraModel,
        data: data.join('\n'),
        library: 'builtin',
        limits,
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (OVERSIZED.test(error.reason)) throw new TooLargeError(error.message);
      if (!REFUSED_CONFIGURATION.test(error.reason)) throw error;
      return { status: 'generator-unsat', reason: error.message };
    }
    if (!flattened) return { status: 'generator-timeout' };

    const flat: FlatOutput[] = [];
    const flatOf = (name: string): FlatOutput[] => flat.filter((output) => output.name === name);
    const receive = (type: FlatOutput['type']) =>
      [
        3,
        (args: Arguments): Constraint => {
          const { name } = leaves[args.int(0)].output;
          const shape = args.ints(1);
          const indexSets = Array.from(
            { length: shape.length / 2 },
            (_, at) => [shape[2 * at], shape[2 * at + 1]] as const,
          );
          flat[args.int(0)] = { name, type, indexSets, items: type === 'set' ? args.sets(2) : args.variables(2) };
          return NO_CONSTRAINT;
        },
      ] as const;
    const predicates = { autoig_int: receive('int'), autoig_bool: receive('bool'), autoig_set: receive('set') };
    const { model, truncated } = readFlattened(flattened.flatZinc, path, { maxValue: MAX_VALUE, predicates });
    // A missing call means that MiniZinc met a contradiction, because it then writes nothing else.
    if (Object.keys(flat).length < leaves.length) return { status: 'generator-unsat' };
    if (truncated.length > 0) {
      throw new TooLargeError(`some variables have no bounds within ±${MAX_VALUE}. Give every variable a domain.`);
    }

    const finds = passed.filter(({ role }) => role === 'find');
    const matchesOf = (wanted: Bindings) =>
      finds.flatMap(({ name }) => resemblance(model, flatOf(name), wanted.get(name) ?? OPEN));
    const valueIn = (solution: Int32Array, { name, type }: Output): Value =>
      typeof type === 'object'
        ? decode(type, flatOf(name), solution, (of) => membersOf(of, declarations, configuration))
        : Number(configuration[name]);
    const compiled: Compiled = {
      model,
      finds: new Map(finds.map(({ name }) => [name, outputVariables(flatOf(name))])),
      matches: targets && {
        required: matchesOf(targets.required),
        preferred: matchesOf(targets.preferred),
        hinted: matchesOf(targets.hinted),
      },
      check(solution) {
        const broken = model.constraints.find((constraint) => !satisfies(constraint, solution));
        if (broken) throw new Error(`a candidate breaks a ${broken.kind} constraint of ${path}`);
      },
      valuesOf: (solution) => new Map(fields.map(({ name, source }) => [name, valueIn(solution, source)])),
      findsOf: (solution) => new Map(finds.map((find) => [find.name, valueIn(solution, find)])),
    };
    return solvingDrawer(compiled, fields);
  };
}

/**
 * Reads the FlatZinc. An error names only the generator's file, because a line of FlatZinc means nothing to the user.
 */
function readFlattened(...[text, file, dialect]: Parameters<typeof readFlatZinc>): ReturnType<typeof readFlatZinc> {
  try {
    return readFlatZinc(text, file, dialect);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`the built-in solver cannot solve this generator: ${error.reason}`, { file })
      : error;
  }
}

function cellOf(type: Type): { cell: Type; dimensions: number } {
  let [cell, dimensions] = [type, 0];
  for (; cell.kind === 'matrix'; cell = cell.item) dimensions++;
  return { cell, dimensions };
}

/** Lists the scalars and sets inside a tuple or record, each with the field accesses that reach it, such as `.size`. */
function leavesOf(type: Type, access = ''): { access: string; leaf: Type }[] {
  if (type.kind !== 'tuple' && type.kind !== 'record') return [{ access, leaf: type }];
  return type.items.flatMap((item, at) =>
    leavesOf(item, `${access}.${'names' in type ? type.names[at] : `${at + 1} `}`),
  );
}

/** Writes the constraint that passes one leaf of an output, with its index sets, to an `autoig_` predicate. */
function passingItem(
  { output: { name, type, role }, access, leaf }: { output: Typed; access: string; leaf: Type },
  number: number,
): string {
  const { dimensions } = cellOf(type);
  const shape = Array.from({ length: dimensions }, (_, at) => {
    const indexSet = `index_set${dimensions > 1 ? `_${at + 1}of${dimensions}` : ''}(${name})`;
    const end = (which: string, empty: number) =>
      `if card(${indexSet}) = 0 then ${empty} else ${which}(${indexSet}) + 0 endif`;
    return `${end('min', 1)}, ${end('max', 0)}`;
  });
  const predicate = `autoig_${leaf.kind === 'set' || leaf.kind === 'bool' ? leaf.kind : 'int'}`;
  const single = role === 'enum' && leaf.kind === 'int' ? `[card(${name})]` : `[${name}${access}]`;
  const cells =
    dimensions === 0
      ? single
      : access
        ? `[autoig_cell${access} | autoig_cell in array1d(${name})]`
        : `array1d(${name})`;
  return `constraint ${predicate}(${number}, [${shape.join(', ')}], ${cells});`;
}

function membersOf(name: string, { byName }: Declarations, configuration: Configuration): readonly Value[] {
  return enumMembers(name, listedMembers(byName.get(name)?.definition ?? String(configuration[name])) ?? []);
}

function decode(
  type: Type,
  outputs: readonly FlatOutput[],
  solution: Int32Array,
  membersOf: (name: string) => readonly Value[],
): Value {
  const columns = outputs.map((output) => outputValues(output, solution));
  const members = new Map<string, readonly Value[]>();
  const scalar = (of: Type, value: number | boolean): Value => {
    if (of.kind !== 'enum') return value;
    if (!members.has(of.name)) members.set(of.name, membersOf(of.name));
    return members.get(of.name)?.[Number(value) - 1] ?? value;
  };
  let next = 0;
  const build = (part: Type, depth: number): Value => {
    if (part.kind === 'matrix') {
      const [first, last] = outputs[0].indexSets[depth];
      const indices = Array.from({ length: last - first + 1 }, (_, at) => scalar(part.index, first + at));
      return { kind: 'matrix', indices, items: indices.map(() => build(part.item, depth + 1)) };
    }
    if (part.kind === 'tuple' || part.kind === 'record')
      return { ...part, items: part.items.map((item) => build(item, depth)) } as Value;
    const cell = columns[next % columns.length][Math.floor(next++ / columns.length)];
    if (!Array.isArray(cell)) return scalar(part, cell);
    return { kind: 'set', items: cell.map((member) => scalar('item' in part ? part.item : part, member)) };
  };
  return build(type, 0);
}
