import { parseSpecification } from '../essence/index.js';
import { InputError } from '../support/errors.js';
import type { Extent, Quantity } from './quantity.js';

/** A statement of the draft. Whatever the model does not state carries the grounds for it in `guess`. */
export interface Line {
  readonly text: string;
  readonly guess?: string;
}

/** An integer parameter of the problem, or a size that the draft needs. It becomes a given or a letting. */
export interface Scalar {
  readonly quantity: Quantity;
  /** The bounds that the model declares. */
  declared?: Partial<Extent>;
  /** What it is in every sample, in terms of scalars that have no formula. */
  formula?: Quantity;
  /** Some domain depends on it. */
  isSize: boolean;
}

/** A generator in the making. */
export class Sketch {
  readonly enums: Line[] = [];
  readonly scalars: Scalar[] = [];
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
  private readonly taken: Set<string>;
  /** Names for quantified variables, which hide no parameter. */
  readonly counters: readonly string[];

  constructor(
    readonly sampleCount: number,
    modelNames: Iterable<string>,
  ) {
    this.taken = new Set(modelNames);
    this.counters = ['i', 'j', 'l', 'm', 'o', 'p', 'k', 'e'].map((name) => this.freshName(name));
  }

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

  addScalar(name: string, values: readonly number[], isSize = false): Scalar {
    const scalar = { quantity: { text: name, values, atomic: true }, isSize };
    this.scalars.push(scalar);
    return scalar;
  }

  sizes(): Quantity[] {
    return this.scalars.filter(({ isSize }) => isSize).map(({ quantity }) => quantity);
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

const UNSEEN_MEMBERS = 5;

/** Members for an enum that no sample shows. */
export function inventedMembers(name: string): string[] {
  return Array.from({ length: UNSEEN_MEMBERS }, (_, index) => `${name}_${index + 1}`);
}
