// Runs every finder of rules on a problem's samples, and collects what they find in one `Analysis`.

import { Comparisons } from '../instance/comparisons.js';
import type { Corpus } from '../instance/data.js';
import type { Identity } from '../instance/identity.js';
import { remembered } from '../instance/numbers.js';
import type { Entity, Field } from '../instance/structure/fields.js';
import { type Structure, structureOf } from '../instance/structure/structure.js';
import { FINDERS } from './finders.js';
import { matrixKeys, specialEnds } from './rules/dependence.js';
import { derivationRules } from './rules/derivations.js';
import type { GraphKind } from './rules/graph-mending.js';
import { hasLevels } from './rules/levels.js';
import type { Limit } from './rules/limits.js';
import type { Ownership } from './rules/ownership.js';
import { type Profile, profileOf } from './rules/profile.js';
import { declared, type Evidence, type Finder, type Rule } from './rules/rule.js';
import { profileWithin, rangeRule, type SetRange } from './rules/set-ranges.js';

/** What a problem's samples have in common. */
export interface Analysis extends Evidence, Identity {
  readonly rules: readonly Rule[];
  /** The rules whose subject, which is the first of their `fields`, is this field. */
  rulesOn(field: Field): readonly Rule[];
  /** `graphs`, `limits` and `ownerships` collect the facts of those kinds from all the rules. */
  readonly graphs: readonly GraphKind[];
  readonly limits: readonly Limit[];
  readonly ownerships: readonly Ownership[];
  /** Whether the first and the last member of each entity are unlike the others. */
  readonly ends: ReadonlyMap<Entity, readonly [first: boolean, last: boolean]>;
  /** The arrays whose range the user has set. For these arrays, `profile` describes the range that was set. */
  readonly ranges: ReadonlyMap<Field, SetRange>;
  /** Describes the values that a field has in the samples, whatever range the user has set. */
  sampleProfile(field: Field): Profile;
  /** What the user has dropped, corrected or set, in words. */
  readonly overruled: readonly string[];
}

interface Options extends Partial<Pick<Evidence, 'keeps'>> {
  readonly finders?: readonly Finder[];
  /** The ranges that the user has set, keyed by the name of the field. */
  readonly ranges?: ReadonlyMap<string, SetRange>;
}

/** The corpus must have at least one sample. */
export function analyse(corpus: Corpus, finders = FINDERS): Analysis {
  return analyseStructure(structureOf(corpus), { finders });
}

export function analyseStructure(structure: Structure, options: Options = {}): Analysis {
  const { finders = FINDERS, keeps = () => true } = options;
  const ranges = new Map(
    structure.fields.flatMap((field) =>
      [options.ranges?.get(field.name) ?? []].flat().map((range) => [field, range] as const),
    ),
  );
  const sampleProfile = remembered((field: Field) => profileOf(field, structure.samples));
  // Derivations are found first, because the other finders leave the derived fields alone.
  const derivations = derivationRules(structure).filter(keeps);
  const free = structure.fields.filter(
    (field) => !field.hidden && !derivations.some(({ fields }) => fields[0] === field),
  );
  const evidence: Evidence = {
    ...structure,
    free,
    keys: matrixKeys({ ...structure, free }),
    profile: remembered((field) => {
      const range = ranges.get(field);
      return range ? profileWithin(range, field, sampleProfile(field)) : sampleProfile(field);
    }),
    comparisons: new Comparisons(structure),
    keeps,
    found: remembered((finder) => (finder === derivationRules ? derivations : finder(evidence).filter(keeps))),
  };
  const rules = [...finders.flatMap(evidence.found), ...[...ranges].map(([field, range]) => rangeRule(field, range))];
  return {
    ...evidence,
    profile: remembered((field) => {
      const own = evidence.profile(field);
      return own.levels && !own.bounds && !hasLevels(field, evidence) ? { ...own, levels: undefined } : own;
    }),
    rules,
    ranges,
    sampleProfile,
    overruled: [],
    identifying: free.filter((field) => field.kind !== 'other' || !rules.some(({ fields }) => fields.includes(field))),
    rulesOn: remembered((field) => rules.filter(({ fields }) => fields[0] === field)),
    graphs: declared(rules, 'graph'),
    limits: declared(rules, 'limit'),
    ownerships: declared(rules, 'ownership'),
    ends: new Map(structure.entities.map((entity) => [entity, specialEnds(entity, evidence)])),
  };
}

/**
 * Returns the names of the data that must not change. An index set is computed from each of them by an expression that
 * the analysis cannot follow, so a change could give an array the wrong size.
 */
export function rigidItems({ entities, ownerships }: Analysis): Set<string> {
  const unexplained = entities.filter((entity) => !ownerships.some(({ owned }) => owned === entity));
  return new Set(unexplained.flatMap(({ needs }) => needs.map((name) => name.replace(/[.#].*/, ''))));
}
