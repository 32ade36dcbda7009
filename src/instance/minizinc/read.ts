import { basename } from 'node:path';
import { isJsonFile } from '../../formats/json.js';
import { inBatches } from '../../minizinc/batch.js';
import { causeInData } from '../../minizinc/data/cause.js';
import type { Sources } from '../../minizinc/sources.js';
import { type Declarations, readDeclarations } from '../../minizinc/text/declarations.js';
import { formatPlace, InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { readText } from '../../support/text.js';
import type { Problem } from '../../targets/types.js';
import type { SampleFile } from '../data.js';
import { type Corpus, type Item, rangesIn, type Sample } from '../data.js';
import { type Assigned, assignmentsIn, needsOf, without } from './assignments.js';
import { checkTypes, type DataText, dataModel, evaluateData, evaluateTogether } from './evaluate.js';
import { miniZincSchema } from './schema.js';
import { Shapes } from './shapes.js';

interface DataFile extends SampleFile, DataText {
  readonly assigned: ReadonlyMap<string, Assigned>;
}

/** Reads the declarations of a model and evaluates its samples. It blocks this process, so call it in a worker. */
export async function readMiniZinc(
  problem: Problem,
  sampleFiles: readonly SampleFile[],
  keepsFormulas = true,
): Promise<Corpus> {
  const modelFiles = [problem.path, ...problem.includes].filter((file) => !isJsonFile(file));
  const declared = readDeclarations(modelFiles);
  const files = sampleFiles.map((sample): DataFile => {
    const [text, json] = [readText(sample.file), isJsonFile(sample.file)];
    return { ...sample, text, json, assigned: assignmentsIn(text, json, declared) };
  });
  const isCopied = (name: string): boolean =>
    declared.byName.get(name)?.domain === 'ann' ||
    files.some(({ assigned }) => {
      const own = assigned.get(name);
      return own && needsOf(own, declared).some(({ kind }) => kind === 'variable');
    });
  const set = new Set([
    ...problem.parameters.map(({ name }) => name),
    ...files.flatMap(({ assigned }) => [...assigned.keys()]),
  ]);
  const names = [...declared.byName.values()]
    .filter(({ name, kind, definition }) => set.has(name) && kind !== 'function' && definition === undefined)
    .map(({ name }) => name);
  const copied = names.filter(isCopied);
  const evaluated = names.filter((name) => !copied.includes(name));
  const formulas = keepsFormulas ? sharedFormulas(evaluated, files, declared) : new Map<string, string>();
  const declarations = withDefinitions(declared, formulas);
  const all = [...declarations.byName.values()];
  const enums = all.filter(({ kind }) => kind === 'enum').map(({ name }) => name);
  const itemsBy = (shapes: Shapes): Item[] =>
    evaluated
      .filter((name) => !formulas.has(name))
      .map((name) => ({ name, shape: shapes.shapeOf(name), role: enums.includes(name) ? 'enum' : 'value' }));

  const mentioned = files.flatMap(({ assigned }) =>
    evaluated.flatMap((name) => namesInValue(assigned.get(name), declared)),
  );
  const model = dataModel(problem.path, declared, [...evaluated, ...new Set(mentioned)]);
  const unshaped = itemsBy(new Shapes(declarations, () => false));
  const toEvaluate = (file: DataFile): DataText => ({
    ...file,
    text: without(
      file.text,
      copied.flatMap((name) => file.assigned.get(name) ?? []),
    ),
  });
  const evaluations = await inBatches('Reading samples', files, {
    bytesOf: ({ text }) => text.length,
    async together(batch) {
      if (batch.some((file) => omissionIn(file, names, files, problem))) return undefined;
      return evaluateTogether(model, batch.map(toEvaluate), unshaped, enums);
    },
    async alone(file) {
      const omission = omissionIn(file, names, files, problem);
      const values = await evaluateData(model, toEvaluate(file), unshaped, enums).catch(async (error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        const cause = causeInData(error, file.file, file.text, declared);
        throw omission && !/syntax|parsing/.test(error.reason)
          ? omission
          : await placedInSample(error, cause, file, model);
      });
      if (omission) throw omission;
      return values;
    },
  });
  const samples = files.map(({ name, file, json, assigned }, at): Sample => {
    const kept = [...assigned].filter(
      ([own]) => copied.includes(own) || formulas.has(own) || (!json && !declared.byName.has(own)),
    );
    return { name, file, values: evaluations[at], expressions: new Map(kept.map(([own, { value }]) => [own, value])) };
  });

  const shapes = new Shapes(
    declarations,
    (name) =>
      declared.byName.get(name)?.domain === 'int' &&
      samples.every(({ values }) =>
        rangesIn(values.get(name)).every(([first], at) => at === 0 && (first === 0 || first === 1)),
      ),
  );
  return { ...miniZincSchema(problem, declarations, shapes, itemsBy(shapes)), samples };
}

/** Index sets included. The words of strings do no harm. */
function namesInValue(assigned: Assigned | undefined, { byName }: Declarations): string[] {
  return [...new Set(assigned?.value.match(/[A-Za-z]\w*/g))].filter((word) => byName.has(word));
}

/** Values that every sample computes from its other data in the same words. They stay formulas. */
function sharedFormulas(
  names: readonly string[],
  files: readonly DataFile[],
  declared: Declarations,
): Map<string, string> {
  const isFormula = (name: string, own: Assigned | undefined): own is Assigned =>
    own !== undefined &&
    (own.computed || declared.byName.get(name)?.indexSets.length === 0) &&
    needsOf(own, declared).some((needed) => names.includes(needed.name));
  return new Map(
    names.flatMap((name) => {
      const first = files[0]?.assigned.get(name);
      const spelling = (assigned?: Assigned) => assigned?.value.replaceAll(/\s+/g, '');
      const shared =
        isFormula(name, first) && files.every(({ assigned }) => spelling(assigned.get(name)) === spelling(first));
      return shared ? [[name, first.value]] : [];
    }),
  );
}

export function withDefinitions(declarations: Declarations, definitions: ReadonlyMap<string, string>): Declarations {
  const byName = new Map(declarations.byName);
  for (const [name, declaration] of byName) {
    const definition = definitions.get(name);
    if (definition) byName.set(name, { ...declaration, definition, text: `${declaration.text} = ${definition}` });
  }
  return { ...declarations, byName };
}

function omissionIn(
  { file, assigned }: DataFile,
  names: readonly string[],
  files: readonly DataFile[],
  { parameters }: Problem,
): InputError | undefined {
  const isOptional = (name: string) =>
    parameters.some((one) => one.name === name && one.optional && one.dimensions === 0);
  const missing = names.find((name) => !assigned.has(name) && !isOptional(name));
  if (missing === undefined) return undefined;
  const setter = parameters.some(({ name }) => name === missing)
    ? undefined
    : files.find((other) => other.assigned.has(missing));
  const strays = [...assigned.keys()].filter((name) => !names.includes(name));
  const who = setter ? `${basename(setter.file)} sets` : 'the model needs';
  return new InputError(`this sample does not set "${missing}", which ${who}.${didYouMean(missing, strays)}`, { file });
}

/** MiniZinc's error, placed in the sample and with the name that it is about. */
async function placedInSample(
  error: InputError,
  cause: ReturnType<typeof causeInData>,
  data: DataFile,
  model: Sources,
): Promise<InputError> {
  const { file, assigned } = data;
  const { reason, place } = error;
  const inSample = place?.file === file && (place.line ?? 0) > 0;
  let name = cause.name ?? [...assigned.keys()].find((each) => reason.includes(`\`${each}'`));
  if (inSample) name ??= [...assigned].findLast(([, { line = 0 }]) => line <= (place.line ?? 0))?.[0];
  for (const [each, { start, end }] of name === undefined && reason.includes('type error') ? assigned : []) {
    const alone = data.json ? `{${data.text.slice(start, end)}}` : data.text.slice(start, end);
    const own = await checkTypes(model, { ...data, text: alone }).then(String, (thrown: InputError) => thrown.reason);
    if (own === reason) name ??= each;
  }
  const where = place && place.file !== file && place.line ? ` (${formatPlace(place)})` : '';
  const subject = name === undefined ? 'this sample' : `"${name}"`;
  const at = inSample ? place : { file, line: cause.line ?? assigned.get(name ?? '')?.line };
  return new InputError(
    /syntax|parsing/.test(reason) ? reason : `${subject} does not fit the model: ${reason}${where}`,
    at,
  );
}
