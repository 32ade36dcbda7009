// Finds how two fields that refer to one entity overlap, in each row or overall. The members that they name may be
// disjoint, may be nested, or may together cover the entity.

import { ascending, groupBy, totalOf } from '../../instance/numbers.js';
import { axesKey, type Field, type Space, type Tables, upTo } from '../../instance/structure/fields.js';
import { pick, type Random, shuffled } from '../../support/random.js';
import { cell, fold, foldWhere, forAll, holds, operation, type Term } from '../terms/term.js';
import { graphRules } from './graphs.js';
import { memberConditions } from './membership.js';
import { ownershipRules } from './ownership.js';
import { declared, type Evidence, type Rule, unkeyed } from './rule.js';
import { evidenceText, isUnlikely } from './significance.js';

/** Pairs are looked for among at most this many fields that refer to one entity, to bound the time. */
const MOST_FIELDS = 8;
/** A repair draws this many random members when it looks for one to replace a wrong reference. */
const DRAWS = 30;

/**
 * `within` says that the second field names whatever the first does. `cover` says that each member is named by at least
 * one of the two.
 */
type Relation = 'disjoint' | 'within' | 'cover';

export function overlapRules(evidence: Evidence): Rule[] {
  const graphs = declared(evidence.found(graphRules), 'graph');
  const owning = evidence.found(ownershipRules).map(({ fields }) => fields[0]);
  const graphOf = (field: Field) => graphs.find(({ fields }) => fields.includes(field));
  // This repair may not change a graph or a ragged list, which have repairs of their own. Nor may it change a scalar
  // such as `depot`, whose member was chosen on purpose.
  const mayChange = (field: Field) => !graphOf(field) && !owning.includes(field) && !isScalarReference(field);
  const references = unkeyed(evidence).filter(({ target, kind }) => target && (kind === 'number' || kind === 'set'));
  const groups = groupBy(references, ({ target }) => `${target?.key} from ${JSON.stringify(target?.first)}`);
  return [...groups.values()].flatMap((all) =>
    all.slice(0, MOST_FIELDS).flatMap((a, at, fields) =>
      fields.slice(at + 1).flatMap((b) => {
        if (!mayChange(a) && !mayChange(b)) return [];
        const overall = new Pair([a, b], false, mayChange, evidence).relations();
        if (axesKey(a) !== axesKey(b) || a.axes.length === 0) return overall.map(({ rule }) => rule);
        const inRows = new Pair([a, b], true, mayChange, evidence).relations();
        // Only the stronger of two rules is kept. Fields that are disjoint overall are disjoint in each row, and fields
        // that are nested or cover the entity in each row do so overall.
        const unless = (own: typeof inRows, others: typeof inRows, isDisjoint: boolean) =>
          own.filter(
            ({ relation }) =>
              (relation === 'disjoint') !== isDisjoint || !others.some((one) => one.relation === relation),
          );
        return [...unless(overall, inRows, false), ...unless(inRows, overall, true)].map(({ rule }) => rule);
      }),
    ),
  );
}

function isScalarReference({ axes, kind }: Field): boolean {
  return axes.length === 0 && kind === 'number';
}

/** Two fields, seen as the members that each names: in each row, or in a single row for the whole field. */
class Pair {
  private readonly target: Space;

  constructor(
    private readonly fields: readonly [Field, Field],
    private readonly byRow: boolean,
    private readonly mayChange: (field: Field) => boolean,
    private readonly evidence: Evidence,
  ) {
    this.target = fields[0].target as Space;
  }

  /** The relations that every sample has, and that are no accident. */
  relations(): { relation: Relation; rule: Rule }[] {
    const { fields, byRow, mayChange, evidence } = this;
    const reversed = new Pair([fields[1], fields[0]], byRow, mayChange, evidence);
    const tried: [Pair, Relation][] = [
      [this, 'disjoint'],
      [this, 'within'],
      [reversed, 'within'],
      [this, 'cover'],
    ];
    return tried.flatMap(([pair, relation]) => {
      const rule = evidence.samples.every((sample) => pair.holds(relation, sample)) && pair.rule(relation);
      return rule ? [{ relation, rule }] : [];
    });
  }

  private rule(relation: Relation): Rule | undefined {
    const { fields, byRow, evidence } = this;
    const [a, b] = fields;
    const logChance = totalOf(evidence.samples.map((sample) => this.logChance(relation, sample)));
    // Some rules are assumed however few rows show them. A member that a scalar names stays inside or outside the other
    // field, and two columns of one table never name the same member in a row.
    const isAssumed =
      logChance < 0 &&
      (relation === 'disjoint'
        ? fields.some(isScalarReference) || (byRow && a.item === b.item && a.kind === 'number')
        : relation === 'within' && isScalarReference(a));
    const canGrow = fields.some((field) => field.kind === 'set' && this.mayChange(field));
    if (!(isAssumed || isUnlikely(logChance)) || (relation === 'cover' && !canGrow)) return undefined;
    const text = {
      disjoint: `${a.name} and ${b.name} name no member in common`,
      within: `${b.name} names every member that ${a.name} names`,
      cover: `${a.name} and ${b.name} together name every member`,
    }[relation];
    return {
      text: byRow ? `in each row, ${text}` : text,
      fields,
      holds: (instance) => this.holds(relation, instance),
      mend: (instance, random) => this.mend(relation, instance, random),
      term: this.term(relation),
      evidence: evidenceText(
        totalOf(evidence.samples.map((sample) => sample.flat(a).length + sample.flat(b).length)),
        'reference',
        logChance,
      ),
    };
  }

  private members(instance: Tables): number[] {
    const first = instance.value(this.target.first);
    return instance.members(this.target).flatMap((isMember, at) => (isMember ? [first + at] : []));
  }

  private named(instance: Tables): Set<number>[][] {
    const members = new Set(this.members(instance));
    return this.fields.map((field) =>
      (this.byRow ? instance.lists(field) : [instance.flat(field)]).map(
        (list) => new Set(list.filter((value) => members.has(value))),
      ),
    );
  }

  /** For each row, the members that break a relation. */
  private *violations(relation: Relation, instance: Tables): Generator<number[]> {
    const [[left, right], members] = [this.named(instance), this.members(instance)];
    for (const [row, own] of left.entries())
      yield relation === 'cover'
        ? members.filter((member) => !own.has(member) && !right[row].has(member))
        : [...own].filter((member) => right[row].has(member) === (relation === 'disjoint'));
  }

  private holds(relation: Relation, instance: Tables): boolean {
    for (const { length } of this.violations(relation, instance)) if (length > 0) return false;
    return true;
  }

  /**
   * The logarithm of the chance of a relation if each field named its members at random, which is our own model. Each
   * relation says that d members, drawn without replacement from n, all fall among r allowed ones. That has the
   * hypergeometric probability `choose(r, d) / choose(n, d)`.
   */
  private logChance(relation: Relation, sample: Tables): number {
    const [[left, right], { length: size }] = [this.named(sample), this.members(sample)];
    const chances = left.map(({ size: own }, row) => {
      const other = right[row].size;
      const [drawn, room] = { disjoint: [own, size - other], within: [own, other], cover: [size - other, own] }[
        relation
      ];
      return totalOf(upTo(drawn).map((at) => Math.log((room - at) / (size - at))));
    });
    return totalOf(chances);
  }

  private term(relation: Relation): Term {
    const { fields, byRow, target } = this;
    const [a, b] = fields;
    const names = (field: Field, at: readonly Term[], member: Term): Term =>
      byRow
        ? holds(cell(field, ...at), member)
        : fold('exists', field.axes, (...own) => holds(cell(field, ...own), member));
    return forAll(byRow ? a.axes : [], (...at) =>
      foldWhere('forall', [target], (member) => {
        const both = [names(a, at, member), names(b, at, member)];
        const body =
          relation === 'disjoint'
            ? operation('not', operation('and', ...both))
            : operation(relation === 'within' ? 'implies' : 'or', ...both);
        return { body, where: memberConditions(target, member) };
      }),
    );
  }

  /**
   * Repairs a relation by changing one of the two fields. For nested sets, the outer one grows if it may change. For
   * disjoint fields and covers, the field is chosen at random among those that may change.
   */
  private mend(relation: Relation, instance: Tables, random: Random): void {
    const { fields, byRow } = this;
    const changeable = fields.filter(
      (field) => this.mayChange(field) && (relation !== 'cover' || field.kind === 'set'),
    );
    const field =
      relation === 'within'
        ? (changeable.find((one) => one === fields[1] && one.kind === 'set' && fields[0].kind === 'set') ??
          changeable[0])
        : pick(random, changeable);
    const side = fields.indexOf(field);
    const [named, members] = [this.named(instance), this.members(instance)];
    const lists = instance.lists(field).map((list) => [...list]);
    const isAdding = relation === 'cover' || (relation === 'within' && side === 1);
    for (const [row, wrong] of [...this.violations(relation, instance)].entries()) {
      if (wrong.length === 0) continue;
      const [own, other] = [named[side][row], named[1 - side][row]];
      const cells = byRow ? [lists[row]] : lists;
      if (isAdding && field.kind === 'set')
        for (const member of cells.length > 0 ? wrong : []) pick(random, cells).push(member);
      else if (isAdding) {
        const spare = shuffled(random, cells).filter(([value]) => !other.has(value));
        for (const [at, list] of spare.slice(0, wrong.length).entries()) list[0] = wrong[at];
      } else {
        const choices = relation === 'within' ? [...other] : members;
        const isAllowed = (member: number) => relation === 'within' || !other.has(member);
        // Each wrong member gets one replacement, which is if possible a member that the field does not name yet.
        const replacements = new Map(
          wrong.map((member) => {
            const drawn =
              choices.length > 0
                ? upTo(DRAWS)
                    .map(() => pick(random, choices))
                    .filter(isAllowed)
                : [];
            const replacement =
              drawn.find((one) => !own.has(one)) ?? (field.kind === 'number' ? (drawn[0] ?? member) : undefined);
            if (replacement !== undefined) own.add(replacement);
            return [member, replacement === undefined ? [] : [replacement]];
          }),
        );
        for (const list of cells)
          for (const value of list.splice(0)) list.push(...(replacements.get(value) ?? [value]));
      }
    }
    instance.set(
      field,
      field.kind === 'set' ? lists.map((list) => ascending(new Set(list))) : lists.map(([value]) => value),
    );
  }
}
