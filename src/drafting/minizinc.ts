// Drafts a generator for a MiniZinc problem.

import { type Corpus, type Domain, type Item, partName, type Shape, sizeOfDomain } from '../instance/data.js';
import {
  apply,
  essenceText,
  type Formula,
  firstName,
  formulaText,
  isOpaque,
  lengthName,
  namesIn,
} from '../instance/formula.js';
import { measuresOf } from '../instance/measures.js';
import { spanOf } from '../instance/numbers.js';
import type { Field } from '../instance/structure/fields.js';
import type { Analysis } from '../samples/analysis.js';
import { DraftPrinter } from './minizinc-terms.js';
import { domainText, type Extent, isEssenceName, isPartial, type Scalar, Sketch } from './sketch.js';
import { trackedSize, valueRange } from './values.js';

export class MiniZincSketch extends Sketch {
  private readonly measures: readonly ReadonlyMap<string, number>[];
  private readonly guesses = new Set<string>();

  constructor(corpus: Corpus, analysis: Analysis | undefined) {
    const { items, samples, others, constants } = corpus;
    super(corpus, analysis, [...items.map(({ name }) => name), ...others.keys(), ...constants.keys()]);
    this.measures = samples.map(({ values }) => measuresOf(items, values));
    const isScalar = ({ shape }: Item) =>
      shape.kind === 'cell' && !shape.set && !shape.blank && (shape.base === 'int' || shape.base === 'float');
    for (const { name, role } of items.filter((item) => isScalar(item) || item.role === 'enum')) {
      const measure = role === 'enum' ? lengthName(name) : name;
      this.addScalar(measure, this.nameOf(name), role === 'enum');
    }
    // All index sets come first, because they decide which parameters are sizes.
    for (const { shape } of items)
      if (shape.kind === 'array') for (const index of shape.indices) this.translateDomain(index);
    for (const item of items.filter(({ role }) => role !== 'enum')) {
      const { name, shape } = item;
      if (shape.kind !== 'cell' || !isScalar(item)) this.addFind(item);
      else {
        if (shape.base === 'float') this.doubts.push(`${name} is a float, and gets whole numbers only.`);
        (this.scalars.get(name) as Scalar).declared = this.translateDomain(shape.domain);
      }
    }
    this.addFormulas();
  }

  printer(analysis: Analysis): DraftPrinter {
    return new DraftPrinter(analysis, this);
  }

  private addScalar(measure: string, name: string, isSize: boolean): void {
    const known = this.analysis?.scalars.get(measure);
    const values = this.measures.map((own, at) =>
      Math.round(own.get(measure) ?? (known && this.analysis?.samples[at].scalar(known)) ?? Number.NaN),
    );
    this.scalars.set(measure, { name, values, isSize });
  }

  /** A length that only the data gives, and that follows from nothing, becomes a given. */
  protected override translateName(name: string): Formula | undefined {
    const scalar = this.scalars.get(name);
    if (scalar) {
      scalar.isSize = true;
      return scalar.name;
    }
    if (name.endsWith('#first')) return this.measures[0]?.get(name) ?? 1;
    const isMeasure = name.includes('#') || this.analysis?.scalars.get(name)?.hidden;
    if (!isMeasure || this.analysis?.sizes.formulas.has(name)) return undefined;
    const stem = name.replace(/#0$/, '').replaceAll(/\W+/g, '_').replace(/_$/, '').slice(0, 30);
    this.addScalar(name, this.freshName(`n_${stem}`), true);
    return super.translateName(name);
  }

  private addFind({ name, shape, role }: Item): void {
    if (shape.kind === 'cell' && shape.base === 'bool' && !shape.set && !shape.blank) {
      this.choices.push({ text: `given ${this.nameOf(name)} : bool` });
      return;
    }
    const isVariable =
      shape.kind === 'array'
        ? shape.item.kind === 'cell' && shape.item.blank === 'open'
        : shape.kind === 'cell' && shape.blank === 'open';
    const own = isVariable ? this.alias(`${name}_given`, name) : this.nameOf(name);
    this.guesses.clear();
    const [low, length] = [firstName(name), lengthName(name)];
    const range = role === 'range' && this.indexSet({ low, high: apply('-', apply('+', low, length), 1) }, name, 0);
    if (range) this.guesses.add('a whole range, since the model indexes by it');
    const domain = range
      ? `set (size ${essenceText(sizeOfDomain(range) ?? 0)}) of ${domainText(range)}`
      : this.domainOf(shape, name, true);
    if (domain) this.body.push({ text: `find ${own} : ${domain}`, guess: [...this.guesses].join('; ') });
    else this.doubts.push(`${name} has a type with no counterpart in Essence: give it a value in the model.`);
  }

  private domainOf(shape: Shape, path: string, outermost = false): string | undefined {
    if (shape.kind === 'tuple') {
      const parts = shape.items.map((item, at) => this.domainOf(item, partName(path, shape, at)));
      if (parts.includes(undefined) || !(shape.names ?? []).every(isEssenceName)) return undefined;
      return shape.names
        ? `record {${parts.map((part, at) => `${shape.names?.[at]} : ${part}`).join(', ')}}`
        : `tuple (${parts.join(', ')})`;
    }
    if (shape.kind === 'array') {
      const indices = shape.indices.map((index, dimension) => domainText(this.indexSet(index, path, dimension)));
      const item = this.domainOf(shape.item, `${path}[]`);
      if (!outermost || !isPartial(shape)) return item && `matrix indexed by [${indices.join(', ')}] of ${item}`;
      const isInjective = this.analysis?.rules.some(
        ({ fields: [field], mentions }) => field.item === path && mentions?.most === 1,
      );
      if (isInjective) this.guesses.add('no value twice in any sample');
      return (
        item &&
        `function ${isInjective ? '(injective) ' : ''}${indices.length > 1 ? `(${indices.join(', ')})` : indices[0]} --> ${item}`
      );
    }
    if (shape.base === 'string') {
      this.guesses.add('text, which the instance has as "0"');
      return 'int(0)';
    }
    if (shape.base === 'float')
      this.doubts.push(`${path.replaceAll('[]', '')} is a float, and gets whole numbers only.`);
    if (shape.base === 'bool') return shape.set ? 'set of bool' : 'bool';
    const fields =
      this.analysis?.fields.filter((field) => (field.path ?? field.name) === path && field.kind !== 'other') ?? [];
    const range = domainText(this.rangeOf(fields, shape.domain));
    return shape.set ? `set ${this.sizeAttributes(fields)}of ${range}` : range;
  }

  private indexSet(index: Domain, path: string, dimension: number): Extent {
    const size = sizeOfDomain(index) ?? 0;
    const isFollowed = !isOpaque(size) && namesIn(size).every((name) => this.translate(name) !== undefined);
    const declared = isFollowed ? this.translateDomain(index) : undefined;
    if (declared) return declared;
    this.doubts.push(
      `the index set ${index.text} of ${path} is beyond the draft, so its size is a guess that must agree with the model.`,
    );
    const first = this.measures[0]?.get(firstName(path, dimension)) ?? 1;
    const count = this.translate(formulaText(size)) ?? this.translate(lengthName(path, dimension)) ?? 1;
    return { low: first, high: apply('+', count, first - 1) };
  }

  private rangeOf(fields: readonly Field[], declared: Domain): Extent {
    const samples = this.analysis?.samples ?? [];
    const seen = samples.map((sample) =>
      fields.flatMap((field) =>
        field.indicator ? [0, 1] : spanOf(sample.flat(field)).filter(Number.isFinite).map(Math.round),
      ),
    );
    const stated = this.translateDomain(declared);
    const [field] = fields;
    const target =
      !stated && field?.target && !field.indicator && fields.every((other) => other.target?.key === field.target?.key)
        ? this.translateSpace(field.target)
        : undefined;
    if (target) {
      const [least] = spanOf(seen.flat());
      this.guesses.add('the samples have indices here');
      return { low: typeof target.low === 'number' ? Math.min(least, target.low) : target.low, high: target.high };
    }
    const bound =
      fields.length === 1 ? this.analysis?.rulesOn(field).find(({ follows }) => follows)?.follows : undefined;
    const ceiling = stated ? undefined : this.translate(bound?.bound.name);
    if (bound && ceiling !== undefined) {
      this.guesses.add(`the samples' values stay within ${essenceText(ceiling)}`);
      return { low: spanOf(seen.flat())[0], high: apply('+', ceiling, Math.ceil(bound.margin)) };
    }
    if (stated && declared.enum) return stated;
    const { guess, ...range } = valueRange(seen, stated, fields.some((one) => one.target) ? this : undefined);
    if (guess) this.guesses.add(guess);
    return range;
  }

  private sizeAttributes(fields: readonly Field[]): string {
    const { samples = [], rules = [] } = this.analysis ?? {};
    const sizes = samples.map((sample) => fields.flatMap((field) => sample.sets(field).map(({ length }) => length)));
    const [least, most] = spanOf(sizes.flat());
    if (least > most) return '';
    // The sizes of the parts of a partition have to add up, whatever the samples' are.
    const isCover = rules.some(
      ({ fields: [field], mentions }) => fields.includes(field) && mentions && mentions.least > 0,
    );
    const maxima = sizes.map((own) => spanOf(own)[1]);
    const limit = essenceText(trackedSize(maxima, this) ?? most);
    const attributes = [...(least > 0 ? ['minSize 1'] : []), ...(isCover ? [] : [`maxSize ${limit}`])];
    if (attributes.length > 0) this.guesses.add("the samples' sizes");
    return attributes.length > 0 ? `(${attributes.join(', ')}) ` : '';
  }
}
