import type { Random } from '../../support/random.js';
import { totalOf } from '../numbers.js';
import type { Cell, Field, Instance } from '../structure/fields.js';
import type { Structure } from '../structure/structure.js';
import type { Profile } from './profile.js';

/** How a rule is written as an Essence constraint. */
export interface Notation {
  /** `forAll` over the axes of a field, whose counters `body` gets. */
  forAll(field: Field, body: (...counters: string[]) => string): string;
  /** One cell. A field with fewer axes than `over` takes the counters of those that it has. */
  cell(field: Field, counters: readonly string[], over?: Field): string;
  /** Whether a set holds a member, or a reference is to it. */
  holds(field: Field, counters: readonly string[], member: string): string;
  /** The indices of one axis of a field, or those that it refers to. */
  domain(field: Field, axis: number | 'target'): string;
  /** Declares an auxiliary array of integers over what a field refers to, and gives its name. */
  levels(field: Field): string;
  /** Names for counters that `forAll` does not use. */
  readonly spare: readonly string[];
}

interface Described {
  readonly text: string;
  /** Absent when Essence has no short way to say it. */
  statement?(notation: Notation): string;
}

/** Something that holds in every sample. */
export interface Rule extends Described {
  readonly fields: readonly Field[];
  holds(instance: Instance): boolean;
  /** Changes as little as it can. That may break other rules, which get their turn afterwards. */
  mend(instance: Instance, random: Random): void;
  /** It is too plain or too weakly supported to tell the user about, or to give up a candidate for. */
  readonly minor?: boolean;
}

/** A field that follows from others in every sample. */
export interface Derivation extends Described {
  readonly field: Field;
  readonly sources: readonly Field[];
  /** It is computed group by group, and this field says who is in which. */
  readonly within?: Field;
  compute(instance: Instance): Cell[];
}

/** What the search for rules starts from. */
export interface Evidence extends Structure {
  /** The fields that no derivation gives. */
  readonly free: readonly Field[];
  profile(field: Field): Profile;
}

export function always<Checked extends Pick<Rule, 'holds'>>(
  { samples }: Structure,
  rules: readonly Checked[],
): Checked[] {
  return rules.filter((rule) => samples.every((sample) => rule.holds(sample)));
}

export function cellCount({ samples }: Structure, field: Field): number {
  return totalOf(samples.map((sample) => sample.cells(field).length));
}
