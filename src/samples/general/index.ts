// The general search, which looks through a small grammar for relations between amounts, such as
// `release + length <= due`. Its rules have no repair of their own: the solver finds the nearest values that obey their
// terms.
//
// The search takes one scope at a time, which is a list of axes such as "for each task". It lists the relations that
// hold (candidates.ts), keeps those that are unlikely to be coincidences (acceptance.ts), and drops those that other
// rules imply (implication.ts).

import { spanOf } from '../../instance/numbers.js';
import { type Entity, type Space, upTo } from '../../instance/structure/fields.js';
import type { Evidence, Finder, Rule, Sizing } from '../rules/rule.js';
import { evaluate, isTrue } from '../terms/evaluate.js';
import { fieldsIn, forAll, operation, type Term } from '../terms/term.js';
import { classify, rankedCandidates } from './acceptance.js';
import { candidatesIn } from './candidates.js';
import { Prover } from './implication.js';
import { Observations, SearchSamples } from './observations.js';
import { Plausibility } from './plausibility.js';
import { type Quantity, scopesOf } from './quantities.js';
import { computedBy, orderIn, overRows, quantitiesIn, type Relation, termOf, textOf } from './relation.js';

/**
 * At most this many candidates are judged in each scope, the simplest first, so that many fields do not make the search
 * slow.
 */
const MOST_CANDIDATES = 1500;
/** At most this many candidates of each scope are tested for being implied, since each test runs the solver. */
const MOST_PROOFS = 60;
/** The search of a scope stops once it has kept this many rules, which also bounds its time. */
const MOST_RULES = 16;
/** To obey a rule on sizes, an entity gains or loses at most this many members. */
const MOST_SIZE_CHANGE = 64;
/** An offset is rounded to this many decimal places, which removes the noise of floating-point subtraction. */
const OFFSET_DECIMALS = 6;

/** Returns the finder of the general search. It proposes nothing that the rules of the `earlier` finders imply. */
export function generalRules(earlier: readonly Finder[]): Finder {
  return (evidence) => {
    const search = new Search(
      evidence,
      earlier.flatMap(evidence.found).flatMap(({ term }) => term ?? []),
    );
    const searchSamples = new SearchSamples(evidence.samples);
    for (const scope of scopesOf(evidence)) search.within(new Observations(scope, searchSamples));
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
    const candidates = rankedCandidates(candidatesIn(observations), observations, plausibility).slice(
      0,
      MOST_CANDIDATES,
    );
    const known: Relation[] = [];
    /**
     * When two quantities turn out to be equal, later candidates need only one of them, and the other goes in this set.
     * A value that the data writes out is preferred to an aggregate, and otherwise the earlier quantity is preferred.
     */
    const redundant = new Set<Quantity>();
    let [proofs, kept] = [0, 0];
    for (const candidate of candidates) {
      if (proofs === MOST_PROOFS || kept === MOST_RULES) return;
      if (!candidate.isSuggested && quantitiesIn(candidate.relation).some((quantity) => redundant.has(quantity)))
        continue;
      const verdict = classify(candidate, known, observations);
      if (!verdict) continue;
      const relation = this.fitted(candidate.relation, axes);
      const term = termOf(relation, axes);
      if (!evidence.samples.every((sample) => isTrue(term, sample))) continue;
      known.push(relation);
      if (relation.comparison === '=')
        redundant.add(quantitiesIn(relation).reduce((a, b) => (b.along || !a.along ? b : a)));
      proofs++;
      if (this.prover.implies([...this.given, ...this.found.map((rule) => rule.term)], term)) continue;
      kept++;
      this.found.push({ ...this.ruleOf(relation, axes, term), ...verdict });
    }
  }

  /**
   * Drops each rule that the others imply, which rules found after it may do. A repair may give up a minor rule, so
   * minor rules are not used to imply one that is not minor.
   */
  withoutImplied(): Rule[] {
    let rules = this.found;
    for (const rule of this.found.slice(0, -1)) {
      const others = rules.filter((other) => other !== rule);
      const premises = others.filter(({ minor }) => rule.minor || !minor).map(({ term }) => term);
      if (this.prover.implies([...this.given, ...premises], rule.term)) rules = others;
    }
    return rules;
  }

  /** Fits an offset again, to all rows of all samples, because the search looked at only some of them. */
  private fitted(relation: Relation, axes: readonly Space[]): Relation {
    if (!relation.isFitted || relation.comparison !== '<=') return relation;
    const excess = overRows('max', relation, axes, (left, right) => operation('-', left, right));
    const offset = spanOf(this.evidence.samples.map((sample) => evaluate(excess, sample)))[1];
    return { ...relation, offset: Number(offset.toFixed(OFFSET_DECIMALS)) };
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

/**
 * Moves one size to the nearest value that obeys a rule on sizes. The solver's repair comes too late for such a rule,
 * because sizes are settled before the instance has any values.
 */
function fitSize(term: Term, entities: readonly Entity[], { instance, isMovable, resize }: Sizing): void {
  if (isTrue(term, instance)) return;
  for (const steps of upTo(MOST_SIZE_CHANGE, 1).flatMap((distance) => [distance, -distance])) {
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
