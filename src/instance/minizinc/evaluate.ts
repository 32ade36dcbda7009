// Has MiniZinc evaluate a data file against the model's declarations, and print it.
import { combined, withoutPrefixes } from '../../minizinc/batch.js';
import { runDriver, SOLVER_INCLUDES } from '../../minizinc/compile.js';
import { memberName } from '../../minizinc/data/index.js';
import { contentOf, edited, modelSources, type Sources, withInput } from '../../minizinc/sources.js';
import { type Declarations, declarationOf, dependenciesOf } from '../../minizinc/text/declarations.js';
import { editItems } from '../../minizinc/text/edits.js';
import { blanked, isWord } from '../../minizinc/text/items.js';
import { withUsedGlobals } from '../../minizinc/used-globals.js';
import { readyDriver } from '../../minizinc/wasm/driver.js';
import { unionOf } from '../../solver/index.js';
import type { Range } from '../../solver/model.js';
import { cached } from '../../support/cache.js';
import { InputError, TooLargeError } from '../../support/errors.js';
import type { Datum, Item, Shape } from '../data.js';

const MARK = 'autoig ';
const DRIVER_ARGUMENTS = ['--solver', 'chuffed', '-G', 'std', ...SOLVER_INCLUDES, '--json-stream'];
const EVALUATING = ['-c', '--fzn', 'data.fzn', '--no-output-ozn'];

/** The model without its variables and constraints, apart from assertions and what `names` need. No line moves. */
export function dataModel(path: string, declarations: Declarations, names: readonly string[]): Sources {
  const enums = [...declarations.byName.values()].filter(({ kind }) => kind === 'enum').map(({ name }) => name);
  const isAboutData = (text: string): boolean =>
    [...dependenciesOf(text, declarations)].every(({ kind }) => kind !== 'variable');
  const sources = modelSources(path);
  // A data file that the model includes is not edited, so whatever it mentions must stay declared.
  const included = [...sources.files].filter(([name]) => name.endsWith('.dzn')).map(([, text]) => text);
  const roots = [...names, ...enums, ...declarations.aliases.keys(), ...included];
  const assertions = edited(sources, (source) =>
    editItems(source, ({ text, outline: [first] }) => {
      if (!isWord(first, 'constraint', 'solve', 'output')) return text;
      if (first.word !== 'constraint' || !/\bassert\s*\(/.test(text) || !isAboutData(text)) return emptied(text);
      roots.push(text);
      return text;
    }),
  );
  const needed = new Set([...dependenciesOf(roots.join(' '), declarations)].map(({ name }) => name));
  return withOnly(assertions, declarations, needed);
}

/** A model without the declarations and assignments of names that are not `needed`. No line moves. */
export function withOnly(model: Sources, declarations: Declarations, needed: ReadonlySet<string>): Sources {
  return edited(model, (source) =>
    editItems(source, (item) => {
      const [first, second] = item.outline;
      if (isWord(first, 'include', 'type', 'annotation', 'constraint')) return item.text;
      const name = isWord(second, '=') ? first.word : declarationOf(item, { file: '' })?.name;
      return name === undefined || needed.has(name) || !declarations.byName.has(name) ? item.text : emptied(item.text);
    }),
  );
}

/** An item cannot be empty, since its semicolon stays. */
export function emptied(text: string): string {
  return `constraint true${blanked(text)}`;
}

export interface DataText {
  readonly text: string;
  readonly json: boolean;
  readonly file: string;
}

/** Throws an InputError for data that the declarations or the assertions refuse. */
export async function evaluateData(
  model: Sources,
  data: DataText,
  items: readonly Item[],
  enums: readonly string[],
): Promise<Map<string, Datum>> {
  const printed = await printedBy(withData(withPrinting(model, items, enums), data));
  return valuesIn(printed.map(parse), items, enums);
}

/** Evaluates several files in one run of MiniZinc. Nothing if it refuses any of them, or their combination. */
export async function evaluateTogether(
  model: Sources,
  data: readonly DataText[],
  items: readonly Item[],
  enums: readonly string[],
): Promise<Map<string, Datum>[] | undefined> {
  const printed = await printedBy(combined(withPrinting(model, items, enums), data)).catch((error: unknown) => {
    if (error instanceof InputError || error instanceof TooLargeError) return undefined;
    throw error;
  });
  const each = enums.length + items.filter(({ role }) => role !== 'enum').length;
  if (printed?.length !== each * data.length) return undefined;
  const values = printed.map((text) => parse(withoutPrefixes(text)));
  return data.map((_, at) => valuesIn(values.slice(at * each, (at + 1) * each), items, enums));
}

function withPrinting(model: Sources, items: readonly Item[], enums: readonly string[]): Sources {
  const shown = [...enums.map(membersText), ...items.filter(({ role }) => role !== 'enum').map(valueText)];
  const printing = shown.map((text) => `constraint trace_stdout("${MARK}" ++ ${text} ++ "\\n");`).join('\n');
  return withInput(model, 'printing.mzn', printing);
}

function printedBy(sources: Sources): Promise<string[]> {
  return cached(['printed', contentOf(sources)], async () => {
    const messages = await withUsedGlobals(sources, async (used) =>
      runDriver(await readyDriver(), used, {
        args: [...DRIVER_ARGUMENTS, ...EVALUATING],
        seconds: Infinity,
      }),
    );
    return (messages ?? []).flatMap((message) =>
      message.type === 'trace' && String(message.message).startsWith(MARK) ? message.message.slice(MARK.length) : [],
    );
  });
}

function valuesIn(printed: readonly unknown[], items: readonly Item[], enums: readonly string[]): Map<string, Datum> {
  const members = new Map(enums.map((name, at) => [name, (printed[at] as unknown[]).map(memberName)]));
  const positions = new Map([...members].map(([name, all]) => [name, new Map(all.map((one, at) => [one, at + 1]))]));
  let next = enums.length;
  return new Map(
    items.map(({ name, shape, role }): [string, Datum] => {
      const names = members.get(name) ?? [];
      if (role === 'enum') return [name, { firsts: [1], sizes: [names.length], items: names }];
      const value = printed[next++];
      if (shape.kind !== 'array') return [name, decode(value, shape, positions)];
      const [firsts, sizes, cells] = value as [number[], number[], unknown[]];
      return [name, { firsts, sizes, items: cells.map((cell) => decode(cell, shape.item, positions)) }];
    }),
  );
}

/** Throws the InputError of a type error in some data, and ignores what the data leaves out. */
export async function checkTypes(model: Sources, data: DataText): Promise<void> {
  runDriver(await readyDriver(), withData(model, data), {
    args: [...DRIVER_ARGUMENTS, '--instance-check-only'],
    seconds: Infinity,
  });
}

function withData(sources: Sources, { text, json, file }: DataText): Sources {
  return withInput(sources, json ? 'sample.json' : 'sample.dzn', text, file);
}

function membersText(name: string): string {
  return `"[" ++ join(",", [showJSON(autoig_member) | autoig_member in ${name}]) ++ "]"`;
}

function valueText({ name, shape }: Item): string {
  const leaf = shape.kind === 'array' ? shape.item : shape;
  const open = leaf.kind === 'cell' && leaf.blank === 'open';
  const cell = (of: string): string =>
    open ? `if is_fixed(${of}) then showJSON(fix(${of})) else "null" endif` : `showJSON(${of})`;
  if (shape.kind !== 'array') return cell(name);
  const { length } = shape.indices;
  const sets = shape.indices.map((_, at) => `index_set${length > 1 ? `_${at + 1}of${length}` : ''}(${name})`);
  const firsts = sets.map((set) => `if card(${set}) = 0 then 1 else min(${set}) + 0 endif`);
  const cells = open
    ? `"[" ++ join(",", [${cell('autoig_cell')} | autoig_cell in array1d(${name})]) ++ "]"`
    : `showJSON(array1d(${name}))`;
  return `"[" ++ show([${firsts}]) ++ "," ++ show([${sets.map((set) => `card(${set})`)}]) ++ "," ++ ${cells} ++ "]"`;
}

function parse(text: string): unknown {
  const finite = text.includes('inf')
    ? text.replaceAll(/"(?:[^"\\]|\\.)*"|inf(?:inity)?/g, (word) => (word[0] === '"' ? word : '1e999'))
    : text;
  return JSON.parse(finite);
}

type Positions = ReadonlyMap<string, ReadonlyMap<string, number>>;

function decode(value: unknown, shape: Shape, positions: Positions): Datum {
  if (value === null) return Number.NaN;
  if (shape.kind === 'tuple') {
    const fields = value as Record<string, unknown>;
    const key = (at: number) => shape.names?.[at].replace(/^'(.*)'$/, '$1') ?? at;
    return { parts: shape.items.map((item, at) => decode(fields[key(at)], item, positions)) };
  }
  if (shape.kind === 'array') {
    let cells = [value];
    const sizes = shape.indices.map(() => {
      const size = (cells[0] as unknown[] | undefined)?.length ?? 0;
      cells = cells.flat();
      return size;
    });
    const firsts = shape.indices.map(({ low }) => (typeof low === 'number' ? low : 1));
    return { firsts, sizes, items: cells.map((cell) => decode(cell, shape.item, positions)) };
  }
  const number = (scalar: unknown): number => {
    if (typeof scalar !== 'object') return Number(scalar);
    const name = memberName(scalar);
    const own = positions.get(shape.domain.enum ?? '') ?? [...positions.values()].find((all) => all.has(name));
    return own?.get(name) ?? Number.NaN;
  };
  if (!shape.set) return shape.base === 'string' ? String(value) : number(value);
  const ranges = (value as { set: unknown[] }).set.map(
    (part): Range => (Array.isArray(part) ? [number(part[0]), number(part[1])] : [number(part), number(part)]),
  );
  return { ranges: shape.base === 'float' ? ranges : unionOf(ranges) };
}
