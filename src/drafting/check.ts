// Whether a draft can produce the samples that it came from, by the direct evaluator.
import {
  checkSolution,
  type DomainSyntax,
  parseSpecification,
  readSpecification,
  type Specification,
  type Value,
  type Violation,
} from '../essence/index.js';
import { type Datum, isArrayDatum, listDatum, type Sample, type Shape } from '../instance/data.js';
import { Shapes } from '../instance/essence/shapes.js';
import { essenceValue } from '../instance/essence/values.js';
import { bindingsOf } from '../instance/essence/write.js';
import { upTo } from '../instance/structure/fields.js';
import type { Analysis } from '../samples/analysis.js';
import { present, topologicalRanks } from '../samples/rules/graph.js';
import type { GraphKind } from '../samples/rules/graph-mending.js';
import { InputError, TooLargeError } from '../support/errors.js';
import { printSketch } from './print.js';
import { isPartial, type Sketch } from './sketch.js';

const CHECK_LIMITS = { size: 30_000_000 };

/**
 * Takes the regularities out of a sketch that Essence refuses or that a sample breaks as they are written, and gives a
 * sentence for each name and each sample that the draft still cannot produce.
 */
export function checkSketch(sketch: Sketch, analysis: Analysis, levels: ReadonlyMap<string, GraphKind>): string[] {
  const { corpus } = analysis;
  const linesOf = () => printSketch(sketch, '', true).split('\n');
  const dropAt = (line = 0): boolean => {
    const text = linesOf()[line - 1] ?? '';
    const rule = sketch.regularities.find((one) => one.guess !== undefined && text.startsWith(`${one.text}  $`));
    if (rule) sketch.regularities = sketch.regularities.filter((one) => one !== rule);
    if (rule) sketch.doubts.push(`in every sample ${rule.guess}, which the draft does not say.`);
    return rule !== undefined;
  };
  const judge = (sample: number): string | undefined => {
    for (;;) {
      let found: Pick<Violation, 'reason' | 'place'> | undefined;
      try {
        const specification = parseSpecification(linesOf().join('\n'), '');
        const values = valuesFor(specification, sketch, analysis, sample, levels);
        const result = checkSolution(specification, values, values, CHECK_LIMITS);
        found = result.valid ? undefined : result;
      } catch (error) {
        if (error instanceof TooLargeError) return 'it is too large to check against the draft';
        if (!(error instanceof InputError)) throw error;
        found = { reason: error.reason, place: error.place ?? { file: '' } };
      }
      if (!found) return undefined;
      if (!dropAt(found.place.line))
        return `${found.reason}, in "${linesOf()[(found.place.line ?? 0) - 1]?.split('  $')[0]}"`;
    }
  };
  const declared = (name: string): boolean =>
    new RegExp(String.raw`^(?:given|find|letting) ${sketch.nameOf(name)}\b`, 'm').test(linesOf().join('\n'));
  const names = new Set(corpus.samples.flatMap(({ values, expressions }) => [...values.keys(), ...expressions.keys()]));
  const texts = analysis.fields.filter(
    ({ kind, shape, item }) =>
      kind === 'other' &&
      shape.base === 'string' &&
      corpus.language === 'minizinc' &&
      corpus.items.some(({ name, role }) => name === item && role === 'value'),
  );
  return [
    ...[...names]
      .filter((name) => !declared(name))
      .map((name) => `The samples set "${name}", and the draft does not: Essence has no way to write it.`),
    ...texts.map(({ name }) => `The draft cannot produce the samples' "${name}": Essence has no text.`),
    ...corpus.samples.flatMap(({ name }, sample) => {
      const obstacle = judge(sample);
      return obstacle ? [`The draft cannot produce ${name}: ${obstacle}.`] : [];
    }),
  ];
}

/** A sample as the draft's givens and finds. */
function valuesFor(
  specification: Specification,
  sketch: Sketch,
  analysis: Analysis,
  sample: number,
  levels: ReadonlyMap<string, GraphKind>,
): Map<string, Value> {
  const { corpus, samples } = analysis;
  const values =
    corpus.language === 'essence' ? essenceValues(analysis, corpus.samples[sample]) : new Map<string, Value>();
  const shapes = new Shapes(specification);
  for (const statement of corpus.language === 'minizinc' ? specification.syntax : []) {
    const item = 'domain' in statement && corpus.items.find(({ name }) => sketch.nameOf(name) === statement.name);
    if (!item || item.role === 'enum') continue;
    const datum = drafted(corpus.samples[sample].values.get(item.name) as Datum, item.shape, true);
    const { type } =
      [...specification.givens, ...specification.finds].find(({ name }) => name === statement.name) ?? {};
    if (type)
      values.set(statement.name, essenceValue(datum, shapes.shapeOf(statement.domain as DomainSyntax, ''), type));
  }
  for (const scalar of sketch.scalars.values())
    if (!values.has(scalar.name)) values.set(scalar.name, scalar.values[sample]);
  for (const [name, graph] of levels) {
    const [first, size] = [samples[sample].value(graph.nodes.first), samples[sample].size(graph.nodes)];
    const ranks = topologicalRanks(size, present(graph.edges(samples[sample])));
    values.set(name, { kind: 'matrix', indices: upTo(size, first), items: ranks.map((rank) => rank + 1) });
  }
  return values;
}

function essenceValues({ corpus }: Analysis, { values }: Sample): Map<string, Value> {
  return new Map(bindingsOf(readSpecification(corpus.path), { schema: corpus, values }));
}

/** A draft has text as 0, and an array with blanks as the pairs of a partial function. */
function drafted(datum: Datum, shape: Shape, outermost = false): Datum {
  if (typeof datum !== 'object') return typeof datum === 'string' ? 0 : datum;
  if ('parts' in datum && shape.kind === 'tuple')
    return { parts: datum.parts.map((part, at) => drafted(part, shape.items[at])) };
  if (!isArrayDatum(datum) || shape.kind !== 'array') return datum;
  const items = datum.items.map((item) => drafted(item, shape.item));
  if (!outermost || !isPartial(shape)) return { ...datum, items };
  const pairs = items.flatMap((item, at): Datum[] => {
    const indices = datum.sizes.map(
      (size, axis) =>
        datum.firsts[axis] + (Math.floor(at / datum.sizes.slice(axis + 1).reduce((a, b) => a * b, 1)) % size),
    );
    return Number.isNaN(item) ? [] : [{ parts: [indices.length > 1 ? { parts: indices } : indices[0], item] }];
  });
  return listDatum(pairs);
}
