// Drafts a generator for a MiniZinc problem.
import type { Analysis } from '../samples/analysis.js';
import { type Corpus, type Domain, type Item, partName, type Shape, sizeOfDomain } from '../samples/corpus.js';
import { firstName, formulaText, isOpaque, lengthName, namesIn } from '../samples/formula.js';
import { measuresOf } from '../samples/measures.js';
import { spanOf } from '../samples/numbers.js';
import type { Field } from '../samples/structure/fields.js';
import { Quantities } from './quantities.js';
import { combine, constant, domainText, type Extent, type Quantity, sizeOf } from './quantity.js';
import type { Access } from './regularities.js';
import { isEssenceName, type Scalar, Sketch } from './sketch.js';
import { trackedSize, valueRange } from './values.js';

export class MiniZincDraft {
  readonly sketch: Sketch;
  readonly quantities: Quantities;
  private readonly scalars = new Map<string, Scalar>();
  private readonly measures: readonly ReadonlyMap<string, number>[];
  private readonly guesses = new Set<string>();

  constructor(
    private readonly corpus: Corpus,
    private readonly analysis: Analysis | undefined,
  ) {
    const { items, samples, others, constants } = corpus;
    this.sketch = new Sketch(samples.length, [...items.map(({ name }) => name), ...others.keys(), ...constants.keys()]);
    this.measures = samples.map(({ values }) => measuresOf(items, values));
    this.quantities = new Quantities(analysis, (name) => this.quantityNamed(name));
    const isScalar = ({ shape }: Item) =>
      shape.kind === 'cell' && !shape.set && !shape.blank && (shape.base === 'int' || shape.base === 'float');
    for (const { name, role } of items.filter((item) => isScalar(item) || item.role === 'enum')) {
      const measure = role === 'enum' ? lengthName(name) : name;
      this.addScalar(measure, this.sketch.nameOf(name), role === 'enum');
    }
    // All index sets come first, because they decide which parameters are sizes.
    for (const { shape } of items)
      if (shape.kind === 'array') for (const index of shape.indices) this.quantities.ofDomain(index);
    for (const item of items.filter(({ role }) => role !== 'enum')) {
      const { name, shape } = item;
      if (shape.kind !== 'cell' || !isScalar(item)) this.addFind(item);
      else {
        if (shape.base === 'float') this.sketch.doubts.push(`${name} is a float, and gets whole numbers only.`);
        (this.scalars.get(name) as Scalar).declared = this.quantities.ofDomain(shape.domain);
      }
    }
    for (const [name, formula] of analysis?.sizes.formulas ?? []) {
      const scalar = this.scalars.get(name);
      if (scalar) scalar.formula = this.quantities.of(formula);
    }
  }

  readonly access: Access = ({ item, path = item }, indices) => {
    const rest = [...indices];
    const found = this.corpus.items.find(({ name }) => name === item);
    if (found?.role !== 'value' || isPartial(found.shape) || this.scalars.has(item)) return undefined;
    let [shape, text, own]: [Shape, string, string] = [found.shape, this.sketch.nameOf(item), item];
    while (own !== path && shape.kind !== 'cell') {
      if (shape.kind === 'array')
        [shape, text, own] = [shape.item, `${text}[${rest.splice(0, shape.indices.length).join(', ')}]`, `${own}[]`];
      else {
        const tuple: typeof shape = shape;
        const at: number = tuple.items.findIndex(
          (_, part) =>
            `${path}.`.startsWith(`${partName(own, tuple, part)}.`) ||
            path.startsWith(`${partName(own, tuple, part)}[`),
        );
        [shape, text, own] = [tuple.items[at], `${text}[${tuple.names?.[at] ?? at + 1}]`, partName(own, tuple, at)];
      }
    }
    return shape.kind === 'cell' && shape.base !== 'float' ? text : undefined;
  };

  private addScalar(measure: string, name: string, isSize: boolean): Scalar {
    const known = this.analysis?.scalars.get(measure);
    const values = this.measures.map((own, at) =>
      Math.round(own.get(measure) ?? (known && this.analysis?.samples[at].scalar(known)) ?? Number.NaN),
    );
    const scalar = this.sketch.addScalar(name, values, isSize);
    this.scalars.set(measure, scalar);
    return scalar;
  }

  /** A length that only the data gives, and that follows from nothing, becomes a given. */
  private quantityNamed(name: string): Quantity | undefined {
    const scalar = this.scalars.get(name);
    if (scalar) {
      scalar.isSize = true;
      return scalar.quantity;
    }
    if (name.endsWith('#first')) return constant(this.measures[0]?.get(name) ?? 1);
    const isMeasure = name.includes('#') || this.analysis?.scalars.get(name)?.hidden;
    if (!isMeasure || this.analysis?.sizes.formulas.has(name)) return undefined;
    return this.addScalar(
      name,
      this.sketch.freshName(`n_${name.replace(/#0$/, '').replaceAll(/\W+/g, '_').replace(/_$/, '').slice(0, 30)}`),
      true,
    ).quantity;
  }

  private addFind({ name, shape, role }: Item): void {
    const { sketch } = this;
    if (shape.kind === 'cell' && shape.base === 'bool' && !shape.set && !shape.blank) {
      sketch.choices.push({ text: `given ${sketch.nameOf(name)} : bool` });
      return;
    }
    const isVariable =
      shape.kind === 'array'
        ? shape.item.kind === 'cell' && shape.item.blank === 'open'
        : shape.kind === 'cell' && shape.blank === 'open';
    const own = isVariable ? sketch.alias(`${name}_given`, name) : sketch.nameOf(name);
    this.guesses.clear();
    const range =
      role === 'range'
        ? this.indexSet(
            {
              low: firstName(name),
              high: { operator: '-', operands: [{ operator: '+', operands: [firstName(name), lengthName(name)] }, 1] },
            },
            name,
            0,
          )
        : undefined;
    if (range) this.guesses.add('a whole range, since the model indexes by it');
    const domain = range
      ? `set (size ${sizeOf(range).text}) of ${domainText(range)}`
      : this.domainOf(shape, name, true);
    if (domain) sketch.body.push({ text: `find ${own} : ${domain}`, guess: [...this.guesses].join('; ') });
    else sketch.doubts.push(`${name} has a type with no counterpart in Essence: give it a value in the model.`);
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
      this.sketch.doubts.push(`${path.replaceAll('[]', '')} is a float, and gets whole numbers only.`);
    if (shape.base === 'bool') return shape.set ? 'set of bool' : 'bool';
    const fields =
      this.analysis?.fields.filter((field) => (field.path ?? field.name) === path && field.kind !== 'other') ?? [];
    const range = domainText(this.rangeOf(fields, shape.domain));
    return shape.set ? `set ${this.sizeAttributes(fields)}of ${range}` : range;
  }

  private indexSet(index: Domain, path: string, dimension: number): Extent {
    const size = sizeOfDomain(index) ?? 0;
    const isFollowed = !isOpaque(size) && namesIn(size).every((name) => this.quantities.of(name));
    const declared = isFollowed ? this.quantities.ofDomain(index) : undefined;
    if (declared) return declared;
    this.sketch.doubts.push(
      `the index set ${index.text} of ${path} is beyond the draft, so its size is a guess that must agree with the model.`,
    );
    const first = this.measures[0]?.get(firstName(path, dimension)) ?? 1;
    const count =
      this.quantities.of(formulaText(size)) ?? this.quantities.of(lengthName(path, dimension)) ?? constant(1);
    return { low: constant(first), high: combine(count, '+', constant(first - 1)) };
  }

  private rangeOf(fields: readonly Field[], declared: Domain): Extent {
    const samples = this.analysis?.samples ?? [];
    const seen = samples.map((sample) =>
      fields.flatMap((field) =>
        field.indicator ? [0, 1] : spanOf(sample.flat(field)).filter(Number.isFinite).map(Math.round),
      ),
    );
    const stated = this.quantities.ofDomain(declared);
    const [field] = fields;
    const target =
      !stated && field?.target && !field.indicator && fields.every((other) => other.target?.key === field.target?.key)
        ? this.quantities.ofSpace(field.target)
        : undefined;
    if (target) {
      const [least] = spanOf(seen.flat());
      this.guesses.add('the samples have indices here');
      return { low: least < (target.low.constant ?? least) ? constant(least) : target.low, high: target.high };
    }
    const bound =
      fields.length === 1 ? this.analysis?.rulesOn(field).find(({ linear }) => linear?.tracks)?.linear : undefined;
    const ceiling = !stated && bound && this.quantities.of(bound.terms[1].field.name);
    if (ceiling) {
      this.guesses.add(`the samples' values stay within ${ceiling.text}`);
      return { low: constant(spanOf(seen.flat())[0]), high: combine(ceiling, '+', constant(Math.ceil(bound.high))) };
    }
    if (stated && declared.enum) return stated;
    const { guess, ...range } = valueRange(seen, fields.some((one) => one.target) ? this.sketch.sizes() : [], stated);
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
    const limit = isCover
      ? undefined
      : (trackedSize(
          sizes.map((own) => spanOf(own)[1]),
          this.sketch.sizes(),
        )?.text ?? most);
    const attributes = [...(least > 0 ? ['minSize 1'] : []), ...(limit === undefined ? [] : [`maxSize ${limit}`])];
    if (attributes.length > 0) this.guesses.add("the samples' sizes");
    return attributes.length > 0 ? `(${attributes.join(', ')}) ` : '';
  }
}

/** An array with blanks, which the draft has as a partial function. */
export function isPartial(shape: Shape): boolean {
  return shape.kind === 'array' && shape.item.kind === 'cell' && shape.item.blank !== undefined;
}
