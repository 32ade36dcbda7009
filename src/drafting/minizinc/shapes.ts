import { type Data, isKind } from '../../minizinc/data/index.js';
import { type Declaration, listedMembers } from '../../minizinc/text/declarations.js';
import type { ProblemParameter } from '../../targets/types.js';
import { between, combine, constant, type Extent, extentFrom, type Quantity, valueIn, varies } from '../quantity.js';
import { inventedMembers, isEssenceName, type Scalar, type Sketch } from '../sketch.js';
import { isExtent, type Meaning, type Names, translate } from './expressions.js';
import { dimensionOf, numberOf, rangeOf } from './samples.js';

/** Works out a model's index sets and domains in terms of sizes, and adds the sizes that it has no names for. */
export class Shapes implements Names {
  readonly scalars = new Map<string, Scalar>();
  /** Set parameters that serve as index sets or domains, and so must be ranges. */
  readonly ranges = new Map<string, Extent>();
  private readonly indices = new Map<string, readonly Extent[]>();
  private readonly resolving = new Set<string>();

  constructor(
    private readonly sketch: Sketch,
    private readonly parameters: readonly ProblemParameter[],
    private readonly declarations: ReadonlyMap<string, Declaration>,
    private readonly samples: readonly Data[],
  ) {
    for (const { name, type, dimensions, set } of parameters) {
      if ((type !== 'int' && type !== 'float') || dimensions > 0 || set) continue;
      const values = samples.map((sample) => numberOf(sample.get(name)));
      this.scalars.set(name, sketch.addScalar(sketch.nameOf(name), values));
    }
  }

  extentOf(text: string): Extent | undefined {
    const meaning = translate(text, this);
    return isExtent(meaning) ? meaning : undefined;
  }

  meaningOf(name: string): Meaning | undefined {
    const scalar = this.scalars.get(name);
    if (scalar) {
      scalar.isSize = true;
      return scalar.quantity;
    }
    const declaration = this.declarations.get(name);
    if (!declaration || declaration.indexSets.length > 0 || this.resolving.has(name)) return undefined;
    if (declaration.kind === 'enum') {
      const members = this.membersOf(name);
      return members && between(1, members.length);
    }
    if (declaration.definition === undefined) return declaration.set ? this.rangeParameter(name) : undefined;
    this.resolving.add(name);
    const meaning = translate(declaration.definition, this);
    this.resolving.delete(name);
    return meaning;
  }

  indicesOf(array: string): readonly Extent[] | undefined {
    const declaration = this.declarations.get(array);
    if (!declaration || declaration.indexSets.length === 0 || this.resolving.has(array)) return undefined;
    if (!this.parameters.some(({ name }) => name === array)) return undefined;
    this.resolving.add(array);
    const indices =
      this.indices.get(array) ?? declaration.indexSets.map((text, dimension) => this.indexSet(array, text, dimension));
    this.resolving.delete(array);
    this.indices.set(array, indices);
    return indices;
  }

  /** An enum's members: the model's own, or else those of the sample with the fewest. */
  membersOf(name: string): readonly string[] | undefined {
    const { definition } = this.declarations.get(name) ?? {};
    if (definition !== undefined) return listedMembers(definition);
    const [fewest] = this.samples
      .map((sample) => sample.get(name))
      .flatMap((value) => (isKind(value, 'enumSet') ? [value.members] : []))
      .sort((a, b) => a.length - b.length);
    if (fewest?.every(isEssenceName)) return fewest;
    return inventedMembers(name, fewest?.length);
  }

  private indexSet(array: string, text: string, dimension: number): Extent {
    const declared = text === 'int' ? undefined : this.extentOf(text);
    if (declared) return declared;
    if (text !== 'int') {
      this.sketch.doubts.push(
        `the index set ${text} of ${array} is beyond the draft, so its size is a guess that must agree with the model.`,
      );
    }
    return this.extentLike(
      this.samples.map((sample) => dimensionOf(sample.get(array), dimension)),
      array,
    );
  }

  private rangeParameter(name: string): Extent {
    const extent =
      this.ranges.get(name) ??
      this.extentLike(
        this.samples.map((sample) => rangeOf(sample.get(name))),
        name,
        [...this.scalars.values()],
      );
    this.ranges.set(name, extent);
    return extent;
  }

  /** A range as long as these in each sample: from a parameter that says how long, or else from a new given. */
  private extentLike(
    seen: readonly { first: number; size: number }[],
    owner: string,
    scalars = this.sketch.scalars,
  ): Extent {
    const first = seen[0]?.first ?? 1;
    const matches = (size: Quantity): boolean =>
      seen.length > 0 && seen.every((each, sample) => each.size === valueIn(size, sample));
    const sizesFirst = scalars.toSorted((a, b) => Number(b.isSize) - Number(a.isSize));
    for (const offset of [0, 1, -1]) {
      const scalar = sizesFirst.find(
        ({ quantity }) => (offset === 0 || varies(quantity)) && matches(combine(quantity, '+', constant(offset))),
      );
      if (!scalar) continue;
      scalar.isSize = true;
      return { low: constant(first), high: combine(scalar.quantity, '+', constant(first + offset - 1)) };
    }
    const name = this.sketch.freshName(`n_${owner.replaceAll(/\W/g, '')}`);
    return extentFrom(
      first,
      this.sketch.addScalar(
        name,
        seen.map(({ size }) => size),
        true,
      ).quantity,
    );
  }
}
