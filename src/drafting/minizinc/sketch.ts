import { type Data, readData } from '../../minizinc/data/index.js';
import { type Declaration, readDeclarations } from '../../minizinc/text/declarations.js';
import { InputError } from '../../support/errors.js';
import type { Problem, ProblemParameter } from '../../targets/types.js';
import { domainText, type Extent, sizeOf, spanOf, valueIn } from '../quantity.js';
import { booleanRegularities, numberRegularities, type Subject, setRegularities } from '../regularities.js';
import { type Find, Sketch } from '../sketch.js';
import { trackedSize, valueRange } from '../values.js';
import { cellsOf, membersOf, numberOf } from './samples.js';
import { Shapes } from './shapes.js';

interface Context {
  readonly sketch: Sketch;
  readonly shapes: Shapes;
  readonly samples: readonly Data[];
  readonly declarations: ReadonlyMap<string, Declaration>;
}

/** Drafts a generator for a MiniZinc problem. */
export function sketchMiniZinc(problem: Problem, sampleFiles: readonly string[]): Sketch {
  const samples = sampleFiles.map((file) => readSample(file, problem));
  const { byName: declarations } = readDeclarations([problem.path, ...problem.includes]);
  const sketch = new Sketch(samples.length, declarations.keys());
  const shapes = new Shapes(sketch, problem.parameters, declarations, samples);
  const context = { sketch, shapes, samples, declarations };

  // All shapes come first, because they decide which parameters are sizes and which sets are ranges.
  const domains = new Map<string, Extent | undefined>();
  for (const { name } of problem.parameters) {
    shapes.indicesOf(name);
    domains.set(name, shapes.extentOf(declarations.get(name)?.domain ?? ''));
  }
  for (const parameter of problem.parameters) addParameter(parameter, domains.get(parameter.name), context);
  return sketch;
}

function readSample(file: string, { parameters }: Problem): Data {
  const data = readData(file);
  if (parameters.some(({ name }) => data.has(name))) return data;
  throw new InputError(`this data sets none of the problem's parameters, such as "${parameters[0].name}"`, { file });
}

function addParameter(parameter: ProblemParameter, declared: Extent | undefined, context: Context): void {
  const { sketch, shapes, declarations } = context;
  const { name, type, dimensions, set } = parameter;
  const { kind, domain = '', written = type } = declarations.get(name) ?? {};
  const [scalar, range] = [shapes.scalars.get(name), shapes.ranges.get(name)];
  if (type === 'float') sketch.doubts.push(`${name} is a float, and gets whole numbers only.`);
  if (type === 'int' && !declared && domain !== 'int') {
    sketch.doubts.push(`the domain ${domain} of ${name} is beyond the draft, so its values may fall outside it.`);
  }

  if (scalar) scalar.declared = declared;
  else if (kind === 'enum') enumNamed(name, context);
  else if (range) {
    const text = `find ${sketch.nameOf(name)} : set (size ${sizeOf(range).text}) of ${domainText(range)}`;
    sketch.body.push({ text, guess: 'a whole range, since the model indexes by it' });
  } else if (type === 'bool' && dimensions === 0 && !set)
    sketch.choices.push({ text: `given ${sketch.nameOf(name)} : bool` });
  else {
    const find = findFor(parameter, declared, context);
    if (find) sketch.body.push(find);
    else sketch.doubts.push(`${name} (${written}) has no counterpart in Essence: give it a value in the model.`);
  }
}

/** Declares an enum once, and gives its name in the draft. */
function enumNamed(name: string, { sketch, shapes, declarations }: Context): string | undefined {
  const declaration = declarations.get(name);
  const members = declaration?.kind === 'enum' ? shapes.membersOf(name) : undefined;
  if (!members) return undefined;
  const open = declaration?.definition === undefined;
  const text = `letting ${open ? sketch.nameOf(name) : name} be new type enum {${members.join(', ')}}`;
  if (!sketch.enums.some((line) => line.text === text)) {
    sketch.enums.push({ text, guess: open ? 'a fixed list; lengthen it for larger instances' : undefined });
  }
  return open ? sketch.nameOf(name) : name;
}

function findFor(
  { name: original, type, set }: ProblemParameter,
  declared: Extent | undefined,
  context: Context,
): Find | undefined {
  const { sketch, shapes, samples, declarations } = context;
  if (type === 'other') return undefined;
  const name = sketch.nameOf(original);
  const indices = shapes.indicesOf(original) ?? [];
  const cells = samples.map((sample) => cellsOf(sample.get(original)));
  const find = (item: string, guess?: string, regularities: Find['regularities'] = []): Find => {
    const matrix = indices.length > 0 ? `matrix indexed by [${indices.map(domainText).join(', ')}] of ` : '';
    return { text: `find ${name} : ${matrix}${item}`, guess, regularities };
  };
  /** Nothing when some sample does not have the shape that the draft believes in. */
  const subject = <Cell>(range: Extent, values: readonly (readonly Cell[])[]): Subject<Cell> | undefined => {
    const grids = values.map((own, sample) => ({
      sizes: indices.map((index) => valueIn(sizeOf(index), sample)),
      cells: own,
    }));
    if (!grids.every((grid) => grid.sizes.reduce((a, b) => a * b, 1) === grid.cells.length)) return undefined;
    return { name, indices, range, samples: grids, cell: (...at) => `${name}[${at.join(', ')}]` };
  };

  if (type === 'string') return find('int(0)', 'text, which the instance has as "0"');
  if (type === 'enum') {
    const item = enumNamed(declarations.get(original)?.domain ?? '', context);
    return item === undefined ? undefined : find(set ? `set of ${item}` : item);
  }
  if (set && type !== 'bool') {
    const sets = cells.map((own) => own.map(membersOf));
    const range = valueRange(
      sets.map((own) => own.flat()),
      sketch.sizes(),
      declared,
    );
    const grid = subject(range, sets);
    const attributes = sizeAttributes(sets, sketch);
    const guess = [range.guess, attributes && "the samples' sizes"].filter(Boolean).join('; ');
    return find(`set ${attributes}of ${domainText(range)}`, guess, grid && setRegularities(grid, sketch));
  }
  const numbers = cells.map((own) => own.map(numberOf));
  const range = valueRange(
    numbers.map((own) => own.filter(Number.isFinite)),
    sketch.sizes(),
    declared,
  );
  const grid = numbers.flat().every(Number.isFinite) ? subject(range, numbers) : undefined;
  if (type === 'bool') return find(set ? 'set of bool' : 'bool', undefined, grid && booleanRegularities(grid, sketch));
  return find(domainText(range), range.guess, grid && numberRegularities(grid, sketch));
}

function sizeAttributes(sets: readonly (readonly (readonly number[])[])[], sketch: Sketch): string {
  const sizes = sets.map((own) => own.map(({ length }) => length));
  const [least, most] = spanOf(sizes.flat());
  if (least > most) return '';
  const limit =
    trackedSize(
      sizes.map((own) => spanOf(own)[1]),
      sketch.sizes(),
    )?.text ?? most;
  return `(${least > 0 ? 'minSize 1, ' : ''}maxSize ${limit}) `;
}
