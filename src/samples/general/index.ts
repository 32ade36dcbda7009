// Searches a small grammar for relations between amounts. Such a rule has no repair of its own: the solver finds the
// nearest values that obey its term.

import { spanOf } from '../../instance/numbers.js';
import { type Entity, type Field, type Space, upTo } from '../../instance/structure/fields.js';
import type { Evidence, Finder, Rule, Sizing } from '../rules/rule.js';
import { evaluate, isTrue } from '../terms/evaluate.js';
import { fieldsIn, operation, type Term } from '../terms/term.js';
import { candidatesIn } from './candidates.js';
import { evidenceFor, MARGIN, namingBits } from './chance.js';
import { Prover } from './implication.js';
import { Observations, Trials } from './observations.js';
import { canBeShown, Plausibility } from './plausibility.js';
import { type Quantity, scopesOf } from './quantities.js';
import { computedBy, overRows, quantitiesIn, type Relation, termOf, textOf } from './relation.js';

/**
 * An order that the model suggests is kept only if its left side reaches this share of the right somewhere. A total
 * must come nearer, and a sum of two or of squares must nearly fill its room.
 */
const LEAST_REACH = { single: 0.15, total: 0.35, pair: 0.9 };
/** With fewer bits of evidence than this it is a minor rule. An equality that the model suggests needs them to be kept. */
const SUGGESTED_BITS = 2;
/** A bound on a difference is read off the samples only if chance would break it in this share of the rows. */
const FITTED_FAILURE_RATE = 0.2;
/** An order between two columns is a minor rule, however few rows show it, if chance would break it in this share. */
const PLAIN_FAILURE_RATE = 0.08;
/** These keep the time of the search within bounds, however many fields there are. The simplest candidates come first. */
const MOST_CANDIDATES = 1500;
const MOST_PROOFS = 60;
const MOST_RULES = 16;
/** A size moves by at most this much to obey a rule. */
const FARTHEST_SIZE = 64;

/** Gives the finder. It proposes nothing that the rules of the `earlier` finders imply. */
export function generalRules(earlier: readonly Finder[]): Finder {
  return (evidence) => {
    const search = new Search(
      evidence,
      earlier.flatMap(evidence.found).flatMap(({ term }) => term ?? []),
    );
    const trials = new Trials(evidence.samples);
    for (const scope of scopesOf(evidence)) search.within(new Observations(scope, trials));
    return search.withoutImplied();
  };
}

type Found = Rule & { readonly term: Term };

class Search {
  private readonly found: Found[] = [];
  private readonly prover: Prover;
  private readonly plausibility: Plausibility;

  constructor(
    private readonly evidence: Evidence,
    private readonly given: readonly Term[],
  ) {
    this.prover = new Prover(evidence);
    this.plausibility = new Plausibility(evidence);
  }

  within(observations: Observations): void {
    const { plausibility, evidence } = this;
    const { axes } = observations.scope;
    const candidates = candidatesIn(observations)
      .flatMap((relation) => {
        const isSuggested = plausibility.isSuggested(relation);
        if (!isSuggested && !canBeShown(relation)) return [];
        return {
          relation,
          isSuggested,
          needed: isSuggested ? SUGGESTED_BITS : namingBits(relation, observations) + MARGIN,
        };
      })
      .sort((a, b) => rankOf(a.relation, a.isSuggested) - rankOf(b.relation, b.isSuggested) || a.needed - b.needed)
      .slice(0, MOST_CANDIDATES);
    const known: Relation[] = [];
    /** Quantities that equal another, which stands for them from then on. */
    const twins = new Set<Quantity>();
    let [proofs, kept] = [0, 0];
    for (const { relation: proposed, isSuggested, needed } of candidates) {
      if (proofs === MOST_PROOFS || kept === MOST_RULES) return;
      if (!isSuggested && quantitiesIn(proposed).some((quantity) => twins.has(quantity))) continue;
      const { bits, failureRate, reach, text } = evidenceFor(proposed, known, observations, isSuggested);
      const isSignificant = bits >= needed && (!proposed.isFitted || failureRate >= FITTED_FAILURE_RATE);
      const isOrder = proposed.comparison === '<=';
      if (
        isOrder && isSuggested
          ? reach < leastReach(proposed)
          : !isSignificant && !(isPlainOrder(proposed) && failureRate >= PLAIN_FAILURE_RATE)
      )
        continue;
      const relation = this.fitted(proposed, axes);
      const term = termOf(relation, axes);
      if (!evidence.samples.every((sample) => isTrue(term, sample))) continue;
      known.push(relation);
      if (relation.comparison === '=')
        twins.add(quantitiesIn(relation).reduce((a, b) => (b.along || !a.along ? b : a)));
      proofs++;
      if (this.prover.implies([...this.given, ...this.found.map((rule) => rule.term)], term)) continue;
      kept++;
      const reasons = [
        text,
        isSuggested && "The model's constraints suggest it.",
        !isSignificant && 'Chance could explain it.',
      ];
      this.found.push(
        this.ruleOf(relation, term, !isSignificant || isRising(relation), reasons.filter(Boolean).join(' ')),
      );
    }
  }

  /** A later rule may imply an earlier one. A minor rule may be given up, so it replaces no other kind. */
  withoutImplied(): Rule[] {
    let rules = this.found;
    for (const rule of this.found.slice(0, -1)) {
      const others = rules.filter((other) => other !== rule);
      const premises = others.filter(({ minor }) => rule.minor || !minor).map(({ term }) => term);
      if (this.prover.implies([...this.given, ...premises], rule.term)) rules = others;
    }
    return rules;
  }

  /** The search saw only some rows, so an extreme is read again off all of them. */
  private fitted(relation: Relation, axes: readonly Space[]): Relation {
    if (!relation.isFitted || relation.comparison !== '<=') return relation;
    const excess = overRows('max', relation, axes, (left, right) => operation('-', left, right));
    const offset = spanOf(this.evidence.samples.map((sample) => evaluate(excess, sample)))[1];
    return { ...relation, offset: Number(offset.toFixed(6)) };
  }

  private ruleOf(relation: Relation, term: Term, minor: boolean, evidence: string): Found {
    const quantities = quantitiesIn(relation);
    const fields = fieldsIn(term);
    const sizes = this.evidence.entities.filter(({ size }) => fields.includes(size));
    const isOnSizes =
      quantities.every(({ kind }) => kind === 'size' || kind === 'constant') ||
      (relation.comparison === 'mod' && quantities[0].kind === 'size' && quantities[1].kind === 'scalar');
    return {
      text: textOf(relation),
      fields,
      minor,
      term,
      evidence,
      holds: (instance) => isTrue(term, instance),
      stage: 'amounts',
      order: orderIn(relation),
      computes: computedBy(relation),
      countsEntries: !relation.left.arithmetic && quantities.some(({ isCount }) => isCount),
      equates: relation.comparison === '=' && quantities.filter(({ kind }) => kind === 'cell').length > 1,
      fitSizes: isOnSizes ? (sizing) => fitSize(term, sizes, sizing) : undefined,
    };
  }
}

/** An equality implies the orders between its sides, and a fitted bound implies the plain one, so they come first. */
function rankOf(relation: Relation, isSuggested: boolean): number {
  const { length } = quantitiesIn(relation);
  // Where two scalars are equal, their product reads better than a square.
  const isSquare = relation.right.operands[0] === relation.right.operands[1];
  if (relation.comparison === '=') return (length + Number(isSquare)) / 10;
  return length + (relation.isFitted ? 0 : isSuggested ? 0.3 : 0.6);
}

function leastReach({ left, right }: Relation): number {
  const [{ kind, fields }] = left.operands;
  if (kind === 'constant') return 0;
  if (left.arithmetic === '+' || fields[0] === fields[1]) return LEAST_REACH.pair;
  const isTotal = kind === 'sum' || kind === 'products' || left.arithmetic || right.arithmetic;
  return isTotal ? LEAST_REACH.total : LEAST_REACH.single;
}

/** That a line is in order is a rule of its own, so this only adds that it has no ties. */
function isRising(relation: Relation): boolean {
  const [first, second, third] = quantitiesIn(relation);
  return relation.comparison === '<=' && !third && first.fields[0] === second.fields[0];
}

/** One column never exceeds another, as a window opens before it closes. */
function isPlainOrder(relation: Relation): boolean {
  return !relation.isFitted && !relation.left.arithmetic && orderIn(relation) !== undefined;
}

/** The two columns of which a relation says that one never exceeds the other. */
function orderIn(relation: Relation): readonly [Field, Field] | undefined {
  const { left, right, comparison, offset } = relation;
  const isOrder = comparison === '<=' && offset <= 1 && !right.arithmetic && left.arithmetic !== '*';
  if (!isOrder || quantitiesIn(relation).some(({ kind }) => kind !== 'cell')) return undefined;
  return [left.operands[0].fields[0], right.operands[0].fields[0]];
}

/** Sizes are settled before there are any values, so a rule on them alone moves one to the nearest value that obeys it. */
function fitSize(term: Term, entities: readonly Entity[], { instance, isMovable, resize }: Sizing): void {
  if (isTrue(term, instance)) return;
  for (const steps of upTo(FARTHEST_SIZE, 1).flatMap((distance) => [distance, -distance])) {
    for (const entity of entities.filter(isMovable)) {
      const [tried, size] = [instance.copy(), instance.scalar(entity.size) + steps];
      tried.set(entity.size, [size]);
      if (size > 1 && isTrue(term, tried)) {
        resize(entity, size);
        return;
      }
    }
  }
}
