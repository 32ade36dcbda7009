import type { Corpus } from './corpus.js';
import { type Combination, combinationRules } from './rules/combinations.js';
import { matrixKeys, specialEnds } from './rules/dependence.js';
import { findDerivations } from './rules/derivations.js';
import { findGraphs, type GraphFacts } from './rules/graphs.js';
import { groupOwnerships } from './rules/groups.js';
import { intervalRules } from './rules/intervals.js';
import { findLimits, type Limit } from './rules/limits.js';
import { findInequalities, type Inequality } from './rules/linear.js';
import { type LineRule, lineRules, nameRules } from './rules/lines.js';
import { type MatrixRule, matrixRules } from './rules/matrices.js';
import { cardinalityRules, type Multiplicity, multiplicityRules } from './rules/multiplicities.js';
import { findOwnerships, type Ownership } from './rules/ownership.js';
import { type Profile, profileOf } from './rules/profile.js';
import type { Derivation, Evidence, Rule } from './rules/rule.js';
import type { Entity, Field } from './structure/fields.js';
import { structureOf } from './structure/structure.js';

/** What a problem's samples have in common. */
export interface Analysis extends Evidence {
  readonly derivations: readonly Derivation[];
  readonly ownerships: readonly Ownership[];
  /** References that a square matrix may follow. */
  readonly keys: readonly Field[];
  readonly graphs: readonly GraphFacts[];
  readonly lines: readonly LineRule[];
  readonly matrices: readonly MatrixRule[];
  readonly multiplicities: readonly Multiplicity[];
  readonly combinations: readonly Combination[];
  /** All but the inequalities, in the order in which to mend them. */
  readonly rules: readonly Rule[];
  readonly inequalities: readonly Inequality[];
  readonly limits: readonly Limit[];
  readonly ends: ReadonlyMap<Entity, readonly [first: boolean, last: boolean]>;
}

/** Needs one sample at least. */
export function analyse(corpus: Corpus): Analysis {
  const structure = structureOf(corpus);
  const derivations = findDerivations(structure);
  const derived = new Set(derivations.map(({ field }) => field));
  const profiles = new Map<Field, Profile>();
  const evidence: Evidence = {
    ...structure,
    free: structure.fields.filter((field) => !derived.has(field) && !field.hidden),
    profile: (field) =>
      profiles.get(field) ?? (profiles.set(field, profileOf(field, structure.samples)).get(field) as Profile),
  };
  const keys = matrixKeys(evidence);
  const unkeyed = { ...evidence, free: evidence.free.filter((field) => !keys.includes(field)) };
  const graphs = findGraphs(unkeyed);
  const ragged = findOwnerships(structure, derivations);
  const ownerships = [...ragged, ...groupOwnerships(graphs, ragged, evidence)];
  const isOwning = (rule: Rule): boolean => ownerships.some(({ field }) => rule.fields[0] === field);
  const lines = lineRules(evidence).filter((rule) => !isOwning(rule));
  const matrices = matrixRules(evidence);
  const multiplicities = multiplicityRules(unkeyed, graphs);
  const combinations = combinationRules(unkeyed, graphs, ownerships);
  return {
    ...evidence,
    derivations,
    ownerships,
    keys,
    graphs,
    lines,
    matrices,
    multiplicities,
    combinations,
    rules: [
      ...nameRules(evidence),
      ...multiplicities,
      ...cardinalityRules(evidence, graphs, multiplicities),
      ...graphs.flatMap(({ rules }) => rules),
      ...combinations,
      ...lines,
      ...intervalRules(evidence, lines),
      ...matrices,
    ],
    inequalities: findInequalities(evidence),
    limits: findLimits(evidence, graphs),
    ends: new Map(structure.entities.map((entity) => [entity, specialEnds(entity, evidence)])),
  };
}

/** The data that some index set reads in a way that the analysis cannot follow. It has to stay as it is. */
export function rigidItems({ entities, ownerships }: Analysis): Set<string> {
  const unexplained = entities.filter((entity) => !ownerships.some(({ owned }) => owned === entity));
  return new Set(unexplained.flatMap(({ needs }) => needs.map((name) => name.replace(/[.#].*/, ''))));
}
