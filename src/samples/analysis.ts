import type { Corpus } from '../instance/data.js';
import type { Identity } from '../instance/identity.js';
import { remembered } from '../instance/numbers.js';
import type { Entity, Field } from '../instance/structure/fields.js';
import { structureOf } from '../instance/structure/structure.js';
import { matrixKeys, specialEnds } from './rules/dependence.js';
import { derivationRules } from './rules/derivations.js';
import type { GraphKind } from './rules/graph-mending.js';
import { FINDERS } from './rules/index.js';
import type { Limit } from './rules/limits.js';
import type { Ownership } from './rules/ownership.js';
import { profileOf } from './rules/profile.js';
import { declared, type Evidence, type Rule } from './rules/rule.js';

/** What a problem's samples have in common. */
export interface Analysis extends Evidence, Identity {
  readonly rules: readonly Rule[];
  /** The rules whose subject is this field. */
  rulesOn(field: Field): readonly Rule[];
  /** These three list what the rules declare. */
  readonly graphs: readonly GraphKind[];
  readonly limits: readonly Limit[];
  readonly ownerships: readonly Ownership[];
  /** Whether the first and the last member of each entity are unlike the others. */
  readonly ends: ReadonlyMap<Entity, readonly [first: boolean, last: boolean]>;
}

/** The corpus must have at least one sample. */
export function analyse(corpus: Corpus, finders = FINDERS): Analysis {
  const structure = structureOf(corpus);
  // Derivations are found first, because the other finders leave the derived fields alone.
  const derivations = derivationRules(structure);
  const free = structure.fields.filter(
    (field) => !field.hidden && !derivations.some(({ fields }) => fields[0] === field),
  );
  const evidence: Evidence = {
    ...structure,
    free,
    keys: matrixKeys({ ...structure, free }),
    profile: remembered((field) => profileOf(field, structure.samples)),
    keeps: () => true,
    found: remembered((finder) => (finder === derivationRules ? derivations : finder(evidence))),
  };
  const rules = finders.flatMap(evidence.found);
  return {
    ...evidence,
    rules,
    identifying: free.filter((field) => field.kind !== 'other' || !rules.some(({ fields }) => fields.includes(field))),
    rulesOn: remembered((field) => rules.filter(({ fields }) => fields[0] === field)),
    graphs: declared(rules, 'graph'),
    limits: declared(rules, 'limit'),
    ownerships: declared(rules, 'ownership'),
    ends: new Map(structure.entities.map((entity) => [entity, specialEnds(entity, evidence)])),
  };
}

/** The data that some index set reads in a way that the analysis cannot follow. It has to stay as it is. */
export function rigidItems({ entities, ownerships }: Analysis): Set<string> {
  const unexplained = entities.filter((entity) => !ownerships.some(({ owned }) => owned === entity));
  return new Set(unexplained.flatMap(({ needs }) => needs.map((name) => name.replace(/[.#].*/, ''))));
}
