// Searches a small grammar for relations between amounts. Such a rule has no repair of its own: the solver finds the
// nearest values that obey its term.

import { spanOf } from '../../instance/numbers.js';
import { type Entity, type Space, upTo } from '../../instance/structure/fields.js';
import type { Evidence, Finder, Rule, Sizing } from '../rules/rule.js';
import { evaluate, isTrue } from '../terms/evaluate.js';
import { fieldsIn, forAll, operation, type Term } from '../terms/term.js';
import { candidatesIn } from './candidates.js';
import { Prover } from './implication.js';
import { Observations, Trials } from './observations.js';
import { Plausibility } from './plausibility.js';
import { type Quantity, scopesOf } from './quantities.js';
import { computedBy, orderIn, overRows, quantitiesIn, type Relation, termOf, textOf } from './relation.js';
import { inOrder, standingOf } from './standing.js';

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
    const candidates = inOrder(candidatesIn(observations), observations, plausibility).slice(0, MOST_CANDIDATES);
    const known: Relation[] = [];
    /** Of two quantities that are equal, the written or the earlier one stands for both from then on. */
    const twins = new Set<Quantity>();
    let [proofs, kept] = [0, 0];
    for (const candidate of candidates) {
      if (proofs === MOST_PROOFS || kept === MOST_RULES) return;
      if (!candidate.isSuggested && quantitiesIn(candidate.relation).some((quantity) => twins.has(quantity))) continue;
      const standing = standingOf(candidate, known, observations);
      if (!standing) continue;
      const relation = this.fitted(candidate.relation, axes);
      const term = termOf(relation, axes);
      if (!evidence.samples.every((sample) => isTrue(term, sample))) continue;
      known.push(relation);
      if (relation.comparison === '=')
        twins.add(quantitiesIn(relation).reduce((a, b) => (b.along || !a.along ? b : a)));
      proofs++;
      if (this.prover.implies([...this.given, ...this.found.map((rule) => rule.term)], term)) continue;
      kept++;
      this.found.push({ ...this.ruleOf(relation, axes, term), ...standing });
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

  private ruleOf(relation: Relation, axes: readonly Space[], term: Term): Found {
    const quantities = quantitiesIn(relation);
    const fields = fieldsIn(term);
    const sizes = this.evidence.entities.filter(({ size }) => fields.includes(size));
    const rest = quantities.find(({ part }) => part === 'rest');
    const isOnSizes =
      quantities.every(({ kind }) => kind === 'size' || kind === 'constant') ||
      (relation.comparison === 'mod' && quantities[0].kind === 'size' && quantities[1].kind === 'scalar');
    return {
      text: textOf(relation),
      fields,
      term,
      holds: (instance) => isTrue(term, instance),
      stage: 'amounts',
      order: orderIn(relation),
      computes: computedBy(relation),
      ...(rest && {
        computedCells: forAll(axes, (...at) => quantities[0].term(at)),
        lines: { axis: rest.along?.[0] ?? 0 },
      }),
      countsEntries: !relation.left.arithmetic && quantities.some(({ isCount }) => isCount),
      equates: relation.comparison === '=' && quantities.filter(({ kind }) => kind === 'cell').length > 1,
      fitSizes: isOnSizes ? (sizing) => fitSize(term, sizes, sizing) : undefined,
    };
  }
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
