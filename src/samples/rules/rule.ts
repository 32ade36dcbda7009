// Defines what a rule is, and what a finder of rules is given. CONTRIBUTING.md explains how to add a rule.

import type { Comparisons } from '../../instance/comparisons.js';
import { totalOf } from '../../instance/numbers.js';
import type { Entity, Field, Tables } from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import type { Random } from '../../support/random.js';
import type { Term } from '../terms/term.js';
import type { Derivation } from './derivations.js';
import type { GraphKind } from './graph-mending.js';
import type { Limit } from './limits.js';
import type { Ownership } from './ownership.js';
import type { Profile } from './profile.js';

/** Something that is true of every sample, and that new instances should keep. */
export interface Rule extends Facts {
  /** The rule in words, for the user. */
  readonly text: string;
  /** The data that it is about. The first field is its subject. */
  readonly fields: readonly Field[];
  /**
   * A minor rule is obvious or weakly supported. It is left out of the summary, and a candidate that still breaks it
   * after the repair is kept, unless the rule computes a derived field.
   */
  readonly minor?: boolean;
  /** Whether an instance obeys the rule. A rule that only guides variation, such as a limit, has no such test. */
  holds?(instance: Tables): boolean;
  /**
   * Repairs the instance, changing as little as it can. That may break other rules, which get their turn afterwards.
   * Rules that share one `mend` function are repaired together, by one call in each round. A rule of the stage
   * `amounts` needs no `mend`, because the solver finds the nearest values that obey its `term`.
   */
  mend?(instance: Tables, random: Random, repair: Repair): void;
  /**
   * The stage of a round in which the rule is repaired. `structure` is the default and comes first, and is for order
   * and references. Then `amounts` are adjusted. Last, the `derived` fields are computed again, whether or not they are
   * wrong.
   */
  readonly stage?: 'structure' | 'amounts' | 'derived';
  /** Moves the sizes of a new instance to ones at which the rule can hold, before the instance has any values. */
  fitSizes?(sizing: Sizing): void;
  /**
   * The rule as a condition on the data, which is true exactly when `holds` is. A guess that constrains nothing has no
   * term.
   */
  readonly term?: Term;
  /**
   * Why the samples make the rule believable, as in "It holds in all 120 rows, and would fail in about 40 by chance."
   */
  readonly evidence?: string;
}

/** What a rule may declare about its subject. Variation reads these to avoid breaking the rule in the first place. */
interface Facts {
  /** The cells on each line along this axis depend on one another. They may be in order, or all differ. */
  readonly lines?: { readonly axis: number; readonly sorted?: boolean; readonly distinct?: boolean };
  /** The field refers to each member of its target between `least` and `most` times. */
  readonly mentions?: { readonly least: number; readonly most: number };
  /** The field is a square matrix with one value all along its diagonal. */
  readonly constantDiagonal?: boolean;
  /** The field is a square matrix of distances, none of which is longer than a detour. */
  readonly metric?: boolean;
  readonly derivation?: Derivation;
  readonly graph?: GraphKind;
  readonly limit?: Limit;
  /** The values of a field follow a scalar, as times follow a horizon, and exceed it by at most `margin`. */
  readonly follows?: { readonly field: Field; readonly bound: Field; readonly margin: number };
  /** The rule is an equation between the cells of each row. */
  readonly equates?: boolean;
  /** The rule is about how many cells are 0, so its repair may fill or empty a cell. */
  readonly countsEntries?: boolean;
  /** The rule is a formula for this scalar. The user may still set it, and the data then follows. */
  readonly computes?: Field;
  /**
   * The rule is a formula for the cells that this term reads. A repair changes those cells before any others of the
   * field.
   */
  readonly computedCells?: Term;
  /** In each row, the first of these columns does not exceed the second. */
  readonly order?: readonly [earlier: Field, later: Field];
  readonly ownership?: Ownership;
}

/** The repair that a call of `mend` is part of. */
export interface Repair {
  /** All the rules in force. */
  readonly rules: readonly Rule[];
  isMovable(field: Field): boolean;
}

/** A new instance whose sizes are being chosen, and the sample that it is made from. */
export interface Sizing {
  readonly sample: Tables;
  readonly instance: Tables;
  isMovable(entity: Entity | undefined): entity is Entity;
  resize(entity: Entity, size: number): void;
}

/** Finds the rules of one kind that are true of every sample. */
export type Finder = (evidence: Evidence) => readonly Rule[];

/** What the search for rules starts from. */
export interface Evidence extends Structure {
  /** The fields that are written in the data and do not follow from others. */
  readonly free: readonly Field[];
  /**
   * The references on which a square matrix may depend, as travel times between tasks depend on each task's location.
   * They change only when their whole row is dropped or cloned, so most finders skip them.
   */
  readonly keys: readonly Field[];
  profile(field: Field): Profile;
  readonly comparisons: Comparisons;
  /** The rules of another finder. Each finder runs once, when it is first asked for. */
  found(finder: Finder): readonly Rule[];
  /**
   * Whether the user keeps a rule, which is recognised by its `term`. `found` leaves out the rules that are not kept. A
   * finder whose rules share a repair or a fact must also call this itself, or the shared repair would still enforce a
   * dropped rule.
   */
  keeps(rule: Pick<Rule, 'term'>): boolean;
}

/** The rules that hold in every sample. */
export function always({ samples }: Structure, rules: readonly Rule[]): Rule[] {
  return rules.filter((rule) => samples.every((sample) => rule.holds?.(sample) ?? true));
}

/** Everything that some rules declare under one key. */
export function declared<Key extends keyof Facts>(rules: readonly Rule[], key: Key): NonNullable<Rule[Key]>[] {
  return rules.map((rule) => rule[key]).filter((fact) => fact !== undefined && fact !== null);
}

/** The free fields other than the keys of matrices. */
export function unkeyed({ free, keys }: Evidence): Field[] {
  return free.filter((field) => !keys.includes(field));
}

export function cellCount({ samples }: Structure, field: Field): number {
  return totalOf(samples.map((sample) => sample.cells(field).length));
}
