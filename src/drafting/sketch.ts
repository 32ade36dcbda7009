import { parseSpecification } from '../essence/index.js';
import type { Corpus, Domain, Shape } from '../instance/data.js';
import { apply, essenceText, evaluate, type Formula, formulaText } from '../instance/formula.js';
import type { Space } from '../instance/structure/fields.js';
import type { Analysis } from '../samples/analysis.js';
import type { EssenceOperators } from '../samples/terms/essence.js';
import { InputError } from '../support/errors.js';

/** A statement of the draft. Whatever the model does not state carries the grounds for it in `guess`. */
export interface Line {
  readonly text: string;
  readonly guess?: string;
}

/** An integer parameter of the problem, or a size that the draft needs. It becomes a given or a letting. */
export interface Scalar {
  /** Its name in the draft. */
  readonly name: string;
  /** Its value in each sample, or NaN where that is not known. */
  readonly values: readonly number[];
  /** The bounds that the model declares. */
  declared?: Domain;
  /** What it is in every sample, in terms of scalars that have no formula. */
  formula?: Formula;
  /** Some domain depends on it. */
  isSize: boolean;
}

/** A domain with both of its bounds. */
export type Extent = Required<Pick<Domain, 'low' | 'high'>>;

export function domainText({ low, high }: Extent): string {
  const [first, last] = [low, high].map(essenceText);
  return first === last ? `int(${first})` : `int(${first}..${last})`;
}

/** A generator in the making. Each modelling language has a subclass, whose constructor adds the declarations. */
export abstract class Sketch {
  readonly enums: Line[] = [];
  /** The keys are the names that the formulas of the corpus use. */
  readonly scalars = new Map<string, Scalar>();
  /** Givens that are not integers. */
  readonly choices: Line[] = [];
  /** What the problem itself defines and demands, in its order among the finds. */
  readonly body: Line[] = [];
  /** What holds in every sample. A draft can do without these. */
  regularities: Line[] = [];
  /** What could not be inferred. */
  readonly doubts: string[] = [];
  readonly rename: Record<string, string> = {};
  private readonly names = new Map<string, string>();
  /** The names that the draft or the problem has. */
  readonly taken: Set<string>;

  constructor(
    readonly corpus: Corpus,
    protected readonly analysis: Analysis | undefined,
    modelNames: Iterable<string>,
  ) {
    this.taken = new Set(modelNames);
  }

  /** Prints terms over the draft's givens and finds. */
  abstract printer(analysis: Analysis): EssenceOperators;

  /** A parameter's name in the draft: its own, unless Essence cannot use that. */
  nameOf(parameter: string): string {
    let name = this.names.get(parameter);
    if (name === undefined) {
      name = isEssenceName(parameter) ? parameter : this.freshName(parameter.replaceAll(/\W/g, '') || 'value');
      this.names.set(parameter, name);
      if (name !== parameter) this.rename[name] = parameter;
    }
    return name;
  }

  /** A name in the draft that instances must know as `parameter`, even though it could have that one. */
  alias(stem: string, parameter: string): string {
    const name = this.freshName(stem.replaceAll(/\W/g, ''));
    this.names.set(parameter, name);
    this.rename[name] = parameter;
    return name;
  }

  freshName(stem: string): string {
    let name = /^\d/.test(stem) ? `n${stem}` : stem;
    while (this.taken.has(name) || !isEssenceName(name)) name += '_';
    this.taken.add(name);
    return name;
  }

  /** Rewrites a formula of the corpus over the draft's scalars. It gives nothing if the draft lacks one of them. */
  translate(formula: Formula | undefined): Formula | undefined {
    if (formula === undefined || typeof formula === 'number') return formula;
    if (typeof formula === 'string') {
      const expanded = this.analysis?.sizes.expand(formula) ?? formula;
      return this.translateName(formula) ?? (expanded === formula ? undefined : this.translate(expanded));
    }
    if ('operands' in formula) {
      const [left, right] = formula.operands.map((operand) => this.translate(operand));
      const operator = formula.operator === '++' ? '+' : formula.operator;
      // A constant goes last in a sum, where `apply` can fold it with the next one.
      if (left !== undefined && right !== undefined)
        return operator === '+' && typeof left === 'number' ? apply('+', right, left) : apply(operator, left, right);
    }
    return this.translateName(formulaText(formula));
  }

  translateDomain(domain: Domain): Extent | undefined {
    const [low, high] = [this.translate(domain.low), this.translate(domain.high)];
    return low === undefined || high === undefined ? undefined : { low, high };
  }

  translateSpace({ first, size }: Space): Extent | undefined {
    const high = typeof first === 'number' ? apply('+', size, first - 1) : apply('-', apply('+', first, size), 1);
    return this.translateDomain({ low: first, high });
  }

  /** The value in each sample of a formula over the draft's scalars. */
  valuesOf(formula: Formula): number[] {
    const scalars = [...this.scalars.values()];
    return this.corpus.samples.map((_, sample) =>
      evaluate(formula, (name) => scalars.find((scalar) => scalar.name === name)?.values[sample] ?? Number.NaN),
    );
  }

  protected translateName(name: string): Formula | undefined {
    return this.scalars.get(name)?.name;
  }

  /** Makes a letting of each scalar that follows from others in every sample. */
  protected addFormulas(): void {
    for (const [name, scalar] of this.scalars) scalar.formula = this.translate(this.analysis?.sizes.formulas.get(name));
  }
}

export function isEssenceName(name: string): boolean {
  try {
    return (
      /^\w+$/.test(name) &&
      parseSpecification(`given ${name} : int(1..2)\nfind AuxProbe : int(${name})`, '').givens.length === 1
    );
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** An array with blanks, which the draft has as a partial function. */
export function isPartial(shape: Shape): boolean {
  return shape.kind === 'array' && shape.item.kind === 'cell' && shape.item.blank !== undefined;
}
