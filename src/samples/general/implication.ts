// Tests whether some rules imply another. The solver looks for a counterexample: a tiny instance that obeys those rules
// and breaks the other. If a short search finds none, the rule counts as implied. That is our own heuristic, and not a
// proof.

import { productOf, spanOf } from '../../instance/numbers.js';
import { type Field, type Tables, upTo } from '../../instance/structure/fields.js';
import { Solver } from '../../solver/index.js';
import { Poster } from '../repair/post.js';
import { problemOf } from '../repair/solve.js';
import type { Unknown } from '../repair/unknowns.js';
import type { Evidence } from '../rules/rule.js';
import { fieldsIn, operation, partsOf, type Term } from '../terms/term.js';

/**
 * In the tiny instance, entities have this many members or one more, in turn, so that sizes are not all equal by
 * accident.
 */
const TINY_ENTITY_SIZE = 3;
/**
 * An amount may be as large as twice the largest constant in the rules plus this, which leaves room for a
 * counterexample.
 */
const VALUE_HEADROOM = 24;
/** No amount exceeds this, whatever constants the rules have, so that domains stay small. */
const LARGEST_VALUE = 5000;
/** A set may hold only this many of the members that it refers to, since each takes a variable. */
const MOST_SET_MEMBERS = 24;
/** A counterexample is nearly always found at once, so a search that meets this many dead ends counts as a proof. */
const DEAD_ENDS = 150;
/** A search also stops after this many steps of propagation, since propagation can run long without a dead end. */
const PROPAGATION_STEPS = 100_000;
/**
 * A rule that takes more steps than this to unroll is left out. It also limits the cells of each field in the tiny
 * instance.
 */
const MOST_UNROLLING_STEPS = 2000;

export class Prover {
  private readonly tiny: Tables;

  constructor(private readonly evidence: Evidence) {
    const { samples, entities, fields } = evidence;
    const tiny = samples[0].copy();
    for (const [at, { size, fixed }] of entities.entries())
      tiny.set(size, [Math.min(TINY_ENTITY_SIZE + (at % 2), fixed ? tiny.scalar(size) : Number.POSITIVE_INFINITY)]);
    for (const field of fields.filter(({ axes, target }) => axes.length > 0 || target)) {
      const { first, size } = tiny.targetOf(field);
      const filler = (at: number) => (field.target ? first + ((at + field.id) % Math.max(1, size)) : 1);
      const positions = upTo(Math.min(MOST_UNROLLING_STEPS, productOf(tiny.sizes(field))));
      tiny.set(field, field.kind === 'number' ? positions.map(filler) : positions.map(() => []));
    }
    this.tiny = tiny;
  }

  /**
   * Whether the terms in `all` imply the conclusion. Premises that contradict each other in so small an instance would
   * imply anything, so they must also have a solution together with the conclusion.
   */
  implies(all: readonly Term[], conclusion: Term): boolean {
    const own = fieldsIn(conclusion).filter((field) => this.isVariable(field));
    // Without data to vary, the sizes of the tiny instance would decide.
    if (own.length === 0) return false;
    const readsAnyOf = (fields: readonly Field[]) => (term: Term) =>
      fieldsIn(term).some((field) => fields.includes(field));
    const premises = all.filter(
      readsAnyOf([...own, ...all.filter(readsAnyOf(own)).flatMap(fieldsIn)].filter((field) => this.isVariable(field))),
    );
    const negation = operation('not', conclusion);
    if (this.hasModel(premises, negation) !== false) return false;
    return this.hasModel(premises, conclusion) === true;
  }

  private isVariable(field: Field): boolean {
    const isSize = field.hidden || this.evidence.entities.some(({ size }) => size === field);
    return !isSize && (field.kind === 'set' || (field.kind === 'number' && !field.target));
  }

  /**
   * Whether the solver finds values that obey the premises and the goal. It is undefined if the goal cannot be posted.
   */
  private hasModel(premises: readonly Term[], goal: Term): boolean | undefined {
    const terms = [...premises, goal];
    const largest = Math.min(LARGEST_VALUE, VALUE_HEADROOM + 2 * spanOf([0, ...terms.flatMap(constantsIn)])[1]);
    const fields = [...new Set(terms.flatMap(fieldsIn))].filter((field) => this.isVariable(field));
    const problem = problemOf(fields.flatMap((field) => this.unknownsOf(field, Math.ceil(largest))));
    const poster = new Poster(problem, this.tiny);
    if (!poster.require(goal, MOST_UNROLLING_STEPS)) return undefined;
    for (const premise of premises) poster.require(premise, MOST_UNROLLING_STEPS);
    // Two searches are tried. Random values break most orders, and the small values of the default search suit
    // equations.
    const solver = new Solver(problem.model);
    const random = [{ variables: problem.variables, variableOrder: 'random', valueOrder: 'random' }] as const;
    return [{ phases: random, restarts: true }, {}].some(
      (options) => solver.solve({ ...options, failureLimit: DEAD_ENDS, stepLimit: PROPAGATION_STEPS }).solutions > 0,
    );
  }

  /**
   * Gives a field its variables. An amount keeps the sign that it has in the samples, but is not held to their range.
   */
  private unknownsOf(field: Field, largest: number): Unknown[] {
    const unknown = (cell: number, min: number, max: number, member?: number): Unknown => ({
      ...{ field, cell, member, origin: 0, step: 1, current: min },
      ...{ usual: [min, max], domain: [[min, max]] },
    });
    const cells = upTo(this.tiny.cells(field).length);
    if (field.kind === 'set') {
      const { first, size } = field.target ? this.tiny.targetOf(field) : { first: 1, size: TINY_ENTITY_SIZE };
      return cells.flatMap((cell) =>
        upTo(Math.min(size, MOST_SET_MEMBERS), first).map((member) => unknown(cell, 0, 1, member)),
      );
    }
    const { min, markers } = this.evidence.profile(field);
    const least = min < 0 ? -largest : min >= 1 && !markers.has(0) ? 1 : 0;
    return cells.map((cell) => (field.shape.base === 'bool' ? unknown(cell, 0, 1) : unknown(cell, least, largest)));
  }
}

/**
 * The absolute values of a term's constants. Filters are skipped, because their constants are markers and not amounts.
 */
function constantsIn(term: Term): number[] {
  if (typeof term === 'number') return [Math.abs(term)];
  if (term.kind === 'among') return term.values.map(Math.abs);
  return term.kind === 'fold' ? constantsIn(term.body) : partsOf(term).flatMap(constantsIn);
}
