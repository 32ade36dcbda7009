// Makes a new instance from a sample. It settles the sizes, drops and clones members, changes values, and repairs the
// rules.

import { totalOf } from '../../instance/numbers.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import { TooLargeError } from '../../support/errors.js';
import type { Random } from '../../support/random.js';
import { spreadOver } from '../rules/set-ranges.js';
import { settleCounts } from './counts.js';
import type { Freedom } from './freedom.js';
import { inheritCells } from './inherit.js';
import { Lineage } from './lineage.js';
import { borrowMembers, removeClues, rewire } from './perturb.js';
import { rescale } from './rescale.js';
import { restoreRules } from './restore.js';

/** An instance with more values than this is refused before it is built, so that it cannot exhaust the memory. */
const MOST_CELLS = 20_000_000;

export interface Variation {
  readonly sample: Tables;
  /** The values wanted for sizes and other scalars. The others stay as in the sample, or follow those that are set. */
  readonly asked: ReadonlyMap<Field, number>;
  /** The fields in `asked` that may not be moved to suit the rules. */
  readonly firm: ReadonlySet<Field>;
  /** From 0 to 1: the share of members whose values change. */
  readonly change: number;
  /** Horizons and capacities are divided by this. */
  readonly tightness: number;
  /** Every member keeps its place and only values change, as in a neighbour of `sample`. */
  readonly inPlace?: boolean;
}

/** Returns a new instance that obeys every rule, or else a sentence that says why none could be made. */
export function vary(
  freedom: Freedom,
  { sample, asked, firm, change, tightness, inPlace = false }: Variation,
  random: Random,
): Tables | string {
  const { analysis } = freedom;
  const instance = sample.copy();
  for (const [field, value] of asked) if (freedom.settable.has(field)) instance.set(field, [value]);
  if (!inPlace) settleCounts(freedom, sample, instance, asked, firm);
  const cells = totalOf(
    analysis.fields.map((field) =>
      instance.sizes(field).reduce((a, b) => a * b, field.indicator ? instance.targetOf(field).size : 1),
    ),
  );
  if (cells > MOST_CELLS)
    throw new TooLargeError(`an instance of these sizes would have more than ${MOST_CELLS} values`);
  // Values are varied on the sample's own scale, and are then mapped onto any range that the user has set. A neighbour
  // needs no mapping, because its parent's values are in those ranges already.
  const spreads = inPlace ? [] : [...analysis.ranges];
  const asSampled =
    spreads.length > 0 ? { ...freedom, analysis: { ...analysis, profile: analysis.sampleProfile } } : freedom;
  const lineage = new Lineage(asSampled, sample, instance, change, inPlace, random);
  const empty = analysis.free.find(
    (field) => sample.cells(field).length === 0 && instance.sizes(field).every((size) => size > 0),
  );
  if (empty) return `${empty.name} is empty in this sample, so there is nothing to make its values from`;
  inheritCells(asSampled, lineage, sample, instance, random);
  if (change > 0) {
    borrowMembers(asSampled, sample, instance, change, random);
    rewire(freedom, instance, change, random);
  }
  removeClues(freedom, sample, instance, change, random);
  for (const [field, range] of spreads)
    instance.set(field, spreadOver(range, field, analysis.sampleProfile(field), instance.numbers(field), random));
  const lost = restoreRules(freedom, instance, firm, random, () =>
    rescale(freedom, sample, instance, tightness, asked),
  );
  return lost ? `a rule of the samples cannot be kept at these sizes: ${lost.text}` : instance;
}
