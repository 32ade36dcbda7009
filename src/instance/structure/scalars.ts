// The scalars and lengths of the data, and the entities that they count.
import { type CellShape, type Corpus, type Domain, type Shape, sizeOfDomain } from '../data.js';
import {
  evaluate,
  type Formula,
  firstName,
  formulaText,
  isOpaque,
  lengthName,
  namesIn,
  substitute,
} from '../formula.js';
import { measuresOf } from '../measures.js';
import { spanOf, varies } from '../numbers.js';
import type { Usage } from '../usage.js';
import type { Column, Dimension } from './columns.js';
import type { Cell, Entity, Field, Space } from './fields.js';
import { type Allowed, type Size, sizeFormulas } from './sizes.js';
import { spaceOf } from './spaces.js';

/** A dimension of a constant size up to this holds the columns of a table, and no entity. */
export const MOST_COLUMNS = 10;
const INTEGER: CellShape = { kind: 'cell', base: 'int', set: false, domain: {} };

/** The fields found so far, with their cells in each sample. */
export class FieldList {
  readonly fields: Field[] = [];
  readonly scalars = new Map<string, Field>();
  readonly cells: Cell[][][];

  constructor(sampleCount: number) {
    this.cells = Array.from({ length: sampleCount }, () => []);
  }

  add(description: Omit<Field, 'id'>, cells: readonly (readonly Cell[])[]): Field {
    const field = { ...description, id: this.fields.length };
    this.fields.push(field);
    for (const [sample, own] of this.cells.entries()) own.push(cells[sample] as Cell[]);
    if (field.axes.length === 0 && field.kind === 'number') this.scalars.set(field.name, field);
    return field;
  }

  valuesOf(formula: Formula): number[] {
    return this.cells.map((own) =>
      evaluate(formula, (name) => (own[this.scalars.get(name)?.id ?? -1]?.[0] as number) ?? Number.NaN),
    );
  }
}

export class Sizes {
  /** The integers that follow from others. */
  readonly formulas: ReadonlyMap<string, Formula>;
  /** The scalars that arrays of variables range over. */
  readonly ofVariables: ReadonlySet<string>;
  private readonly entities = new Map<string, Entity>();
  private readonly extents = new Map<Dimension, { first: Formula; size: Formula }>();
  private readonly needs = new Map<string, readonly string[]>();

  /** The scalars of the data must be in `list` already. The user has said that `values` are no sizes. */
  constructor(
    corpus: Corpus,
    columns: readonly Column[],
    usage: Usage,
    private readonly list: FieldList,
    { values: plain, ...allowed }: Allowed & { readonly values: readonly string[] },
  ) {
    const measures = corpus.samples.map(({ values }) => measuresOf(corpus.items, values));
    const ranges = corpus.items.filter(({ role }) => role === 'range');
    for (const { name } of ranges) {
      for (const measure of [lengthName(name), firstName(name)])
        this.measure(
          measure,
          name,
          measures.map((own) => own.get(measure) ?? Number.NaN),
          measure === firstName(name),
        );
    }
    const dimensions = [...new Set(columns.flatMap((column) => column.dimensions))];
    for (const { path, number, sizes, firsts, declared } of dimensions) {
      const item = path.replace(/[[.].*/, '');
      const own = namesIn(sizeOfDomain(declared) ?? 0).includes(lengthName(path, number));
      if (own) this.measure(lengthName(path, number), item, sizes);
      if (declared.low === firstName(path, number)) this.measure(firstName(path, number), item, firsts, true);
    }
    for (const dimension of dimensions) this.extents.set(dimension, this.extentOf(dimension));

    const namesOf = (domains: readonly Domain[]): string[] =>
      domains.flatMap((domain) => (isOpaque(sizeOfDomain(domain) ?? 0) ? [] : namesIn(sizeOfDomain(domain) ?? 0)));
    this.ofVariables = new Set(
      [...corpus.others.values()]
        .flatMap(({ shape, variable }) => (variable ? namesOf(indicesIn(shape)) : []))
        .filter((name) => !plain.includes(name)),
    );
    const named = new Set(
      [...ranges, ...corpus.items.filter(({ role }) => role === 'enum')].map(({ name }) => lengthName(name)),
    );
    const indexing = new Set([...this.extents.values()].flatMap(({ size }) => namesIn(size)));
    /** The sizes that two columns over some size refer to, by their domains or their use as indices. */
    const edgesOn = (name: string): string[] => {
      const targets = columns.flatMap(({ item, shape, dimensions: [rows, ends] }) => {
        if (!rows || shape.kind !== 'cell' || this.extents.get(rows)?.size !== name) return [];
        const indexed = usage.indices
          .filter((use) => use.name === item.name)
          .flatMap(({ array, dimension }) => {
            const other = corpus.others.get(array) ?? corpus.items.find((one) => one.name === array);
            return other ? indicesIn(other.shape).slice(dimension, dimension + 1) : [];
          });
        const own = [...new Set(namesOf(sizeOfDomain(shape.domain) === undefined ? indexed : [shape.domain]))];
        return ends || shape.set ? [...own, ...own] : own;
      });
      return targets.filter((target, at) => targets.indexOf(target) < at);
    };
    const sizes = [...list.scalars.values()]
      .filter(({ name, shape }) => shape.base === 'int' && !shape.domain.enum && !name.endsWith('#first'))
      .map(({ name, hidden }): Size => {
        const ranged = this.ofVariables.has(name) || usage.rangeEnds.has(name);
        const standing = named.has(name)
          ? 'index'
          : hidden
            ? 'length'
            : indexing.has(name)
              ? 'index'
              : ranged
                ? 'range'
                : 'scalar';
        return { name, standing, values: list.valuesOf(name), edgesOn: edgesOn(name) };
      });
    const formulas = sizeFormulas(sizes, allowed);
    for (const { dimensions: own } of columns) this.fixNarrowWidth(own, formulas, named);
    for (const [name, formula] of formulas) if (!allowed.mayFollow(name, formula)) formulas.delete(name);
    this.formulas = new Map(
      [...formulas].map(([name, formula]) => [name, substitute(formula, (inner) => formulas.get(inner) ?? inner)]),
    );
    // An empty array does not tell its width.
    for (const { name, values } of sizes.filter(({ standing }) => standing === 'length')) {
      const computed = list.valuesOf(this.expand(name));
      const { id } = list.scalars.get(name) as Field;
      for (const [sample, value] of values.entries())
        if (Number.isNaN(value)) list.cells[sample][id] = [computed[sample] || 0];
    }
  }

  expand(formula: Formula): Formula {
    return substitute(formula, (name) => {
      const values = name.endsWith('#first') ? this.list.valuesOf(name) : [];
      return this.formulas.get(name) ?? (name.endsWith('#first') && !varies(values) ? (values[0] ?? 1) : name);
    });
  }

  sizeOf(dimension: Dimension): Formula {
    return this.expand(this.extents.get(dimension)?.size ?? 0);
  }

  spaceOf(dimension: Dimension): Space {
    return spaceOf(this.expand(this.extents.get(dimension)?.first ?? 1), this.sizeOf(dimension), this.entityOf);
  }

  /** Nothing unless the domain is a range that the analysis can follow. */
  spaceOfDomain(domain: Domain): Space | undefined {
    const size = sizeOfDomain(domain);
    if (size === undefined || domain.low === undefined) return undefined;
    const known = isOpaque(size) ? this.list.scalars.get(formulaText(size))?.name : size;
    const followed =
      known !== undefined && !isOpaque(domain.low) && namesIn(known).every((name) => this.list.scalars.has(name));
    return followed ? spaceOf(this.expand(domain.low), this.expand(known), this.entityOf) : undefined;
  }

  private readonly entityOf = (size: Formula): Entity => {
    const name = formulaText(size);
    let entity = this.entities.get(name);
    if (!entity) {
      const field = this.list.scalars.get(name) ?? this.measure(name, '', this.list.valuesOf(size));
      const needs = this.needs.get(name);
      entity = {
        size: field,
        formula: typeof size === 'object' ? size : undefined,
        fixed: typeof size === 'number' || needs !== undefined,
        needs: needs ?? [],
      };
      this.entities.set(name, entity);
    }
    return entity;
  };

  private measure(name: string, item: string, values: readonly number[], isFirst = false): Field {
    const usual = values.find(Number.isFinite) ?? 1;
    const cells = values.map((value) => [isFirst && Number.isNaN(value) ? usual : value]);
    return (
      this.list.scalars.get(name) ??
      this.list.add({ name, item, kind: 'number', shape: INTEGER, axes: [], hidden: true }, cells)
    );
  }

  /** The declared index set if the samples bear it out, and otherwise a measure of its own. */
  private extentOf({ declared, firsts, sizes, path, number }: Dimension): { first: Formula; size: Formula } {
    const agrees = (formula: Formula | undefined, seen: readonly number[]): formula is Formula =>
      formula !== undefined &&
      !isOpaque(formula) &&
      this.list
        .valuesOf(formula)
        .every((value, sample) =>
          Number.isNaN(seen[sample])
            ? !Number.isNaN(value) || namesIn(formula).length === 1
            : Math.max(value, seen === sizes ? 0 : value) === seen[sample],
        );
    const first = agrees(declared.low, firsts)
      ? declared.low
      : this.measure(firstName(path, number), '', firsts, true).name;
    const size = sizeOfDomain(declared);
    if (agrees(size, sizes)) return { first, size };
    const { name } = this.measure(size === undefined ? lengthName(path, number) : formulaText(size), '', sizes);
    if (size !== undefined) this.needs.set(name, namesIn(size));
    return { first, size: name };
  }

  /** A table's width that only the data gives, and that never changes, is a constant. */
  private fixNarrowWidth(
    dimensions: readonly Dimension[],
    formulas: Map<string, Formula>,
    named: ReadonlySet<string>,
  ): void {
    for (const dimension of dimensions) {
      const name = lengthName(dimension.path, dimension.number);
      const [least, most] = spanOf(dimension.sizes);
      const isWidth = dimension.number > 0 || most <= 3;
      const narrowest = dimensions.some(
        (other) =>
          other !== dimension &&
          (spanOf(other.sizes)[1] > most ||
            varies(other.sizes) ||
            (dimension.number > 0 && most <= 4 && other.sizes[0] !== most)),
      );
      const formula = formulas.get(name);
      const matched =
        formula !== undefined &&
        (typeof formula !== 'string' ||
          !formula.includes('#') ||
          named.has(formula) ||
          !(typeof formulas.get(formula) === 'number'));
      if (
        this.list.scalars.has(name) &&
        !named.has(name) &&
        !matched &&
        least === most &&
        most <= MOST_COLUMNS &&
        isWidth &&
        narrowest
      )
        formulas.set(name, most);
    }
  }
}

export function indicesIn(shape: Shape): Domain[] {
  if (shape.kind === 'cell') return [];
  return shape.kind === 'tuple' ? shape.items.flatMap(indicesIn) : [...shape.indices, ...indicesIn(shape.item)];
}
