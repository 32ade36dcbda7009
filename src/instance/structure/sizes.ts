// Sizes that are equal to others, or sums or products of them.
import { apply, evaluate, type Formula, namesIn, substitute } from '../formula.js';
import { suggests, suggestsCount } from '../names.js';
import { spanOf, totalOf, varies } from '../numbers.js';

/**
 * From the most to the least likely to be what the others follow from: a scalar that indexes data, one that ends some
 * other range, a length that only the data gives, and any other integer.
 */
const STANDINGS = ['index', 'range', 'length', 'scalar'] as const;

export interface Size {
  readonly name: string;
  readonly standing: (typeof STANDINGS)[number];
  /** Its value in each sample, or NaN where that is not known. */
  readonly values: readonly number[];
  /** If it counts the edges of a graph, these are the sizes that count the nodes. */
  readonly edgesOn?: readonly string[];
}

/** Sums and products are looked for among this many sizes. */
const MOST_OPERANDS = 24;
/** Two small points lie on some line such as `2 * n + 1` too easily. It takes a third, or a size of at least this. */
const LEAST_FOR_LINE = 30;

/** Which formulas may be found. */
export interface Allowed {
  /** Without guesses, the only formula is that an undeclared length equals another size. */
  readonly guesses: boolean;
  mayFollow(name: string, formula: Formula): boolean;
}

/** A formula over the remaining sizes for each size that has one in every sample. */
export function sizeFormulas(sizes: readonly Size[], { guesses, mayFollow }: Allowed): Map<string, Formula> {
  const ordered = sizes.toSorted(
    (a, b) => STANDINGS.indexOf(a.standing) - STANDINGS.indexOf(b.standing) || totalOf(a.values) - totalOf(b.values),
  );
  const byName = new Map(sizes.map((size) => [size.name, size]));
  const formulas = new Map<string, Formula>();
  const expand = (formula: Formula): Formula =>
    substitute(formula, (name) => (formulas.has(name) ? expand(formulas.get(name) as Formula) : name));
  for (const [at, target] of ordered.entries()) {
    const fits = (formula: Formula): boolean =>
      target.values.every((value, sample) => {
        const computed = evaluate(formula, (name) => byName.get(name)?.values[sample] ?? Number.NaN);
        return Number.isNaN(value) || value === computed;
      }) && !namesIn(expand(formula)).includes(target.name);
    const others = ordered.filter((other) => other !== target && !formulas.has(other.name));
    const isWanted = (formula: Formula) =>
      (guesses || (target.standing === 'length' && typeof formula === 'string')) &&
      mayFollow(target.name, expand(formula));
    const found = candidates(target, ordered.slice(0, at), others).filter(isWanted).find(fits);
    if (found !== undefined) formulas.set(target.name, found);
  }
  return new Map([...formulas].map(([name, formula]) => [name, expand(formula)]));
}

/** The simplest first. One sample supports only what would hardly hold by chance. */
function candidates(target: Size, earlier: readonly Size[], others: readonly Size[]): Formula[] {
  const { standing, values, name } = target;
  const [least, most] = spanOf(values);
  if (!(most >= 1)) return [];
  const isLength = standing === 'length';
  const isNamed = suggestsCount(name) || suggests(name, 'length');
  const single = values.length === 1;
  const distinct = new Set(values.filter(Number.isFinite)).size;
  const bases = earlier.filter((base) => base.standing !== 'scalar' || varies(values));
  const unchanging = isLength
    ? bases.filter((base) => most >= 3 || (single && base.standing === 'index'))
    : bases.filter(() => standing !== 'index' && (single ? most >= 5 || isNamed : isNamed && most >= 5));
  const equal = (varies(values) ? bases : unchanging).map((base) => base.name);

  const telling = distinct >= (isLength || standing === 'index' ? 2 : 3) || (isLength && least >= 8);
  const sample = values.findIndex(Number.isFinite);
  const neighbouring = (distinct >= 2 ? bases : []).flatMap((base) =>
    [1, -1].map((offset) => apply('+', base.name, offset)),
  );
  const affine = (telling ? bases : []).flatMap((base) =>
    [1, 2, 3, 4].flatMap((factor) => {
      const offset = values[sample] - factor * base.values[sample];
      const isSupported = factor === 1 || (factor === 2 && (distinct >= 3 || isLength || most >= LEAST_FOR_LINE));
      const allowed = varies(values) ? (isSupported ? 2 : 0) : [2, 0, -1, -1][factor - 1];
      return Math.abs(offset) <= allowed
        ? [apply('+', factor === 1 ? base.name : apply('*', factor, base.name), offset)]
        : [];
    }),
  );

  const smaller = others.filter((other) => other.values.every((value, at) => value >= 0 && !(value > values[at])));
  const operands = smaller.filter((other) => spanOf(other.values)[1] >= 2).slice(0, MOST_OPERANDS);
  const pairs = operands.flatMap((a, at) => operands.slice(at).map((b) => [a, b]));
  const isSize = (size: Size): boolean => size.standing !== 'scalar';
  const supported = (pair: readonly Size[], needed: number): boolean =>
    distinct >= (isSize(target) && pair.some(isSize) ? needed : 3) &&
    pair.every((size) => String(size.values) !== String(values));
  const products = pairs.filter((pair) =>
    supported(pair, least >= 6 && (single || (isLength && pair.every(isSize))) ? 1 : 2),
  );
  // A forest has as many nodes as edges and trees, but its nodes are not those things.
  const sums = pairs
    .filter((pair) => !pair.some(({ edgesOn }) => edgesOn?.includes(name)))
    .filter(([a, b]) => a !== b && supported([a, b], isSize(a) && isSize(b) ? (isLength && least >= 8 ? 1 : 2) : 3));
  const unordered = isLength && least >= 10 ? operands : operands.filter((one) => supported([one], 2));
  return [
    ...equal,
    ...affine,
    ...neighbouring,
    ...products.map(([a, b]) => apply('*', a.name, b.name)),
    ...sums.map(([a, b]) => apply('+', a.name, b.name)),
    ...unordered.flatMap(({ name: n }) => {
      const ordered = apply('*', n, apply('-', n, 1));
      return [apply('div', ordered, 2), ordered];
    }),
  ];
}
