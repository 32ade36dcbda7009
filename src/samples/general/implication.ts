// Whether some rules imply another. The solver looks for a tiny instance that obeys them and breaks it.

import { productOf, spanOf } from '../../instance/numbers.js';
import { type Field, type Tables, upTo } from '../../instance/structure/fields.js';
import { Solver } from '../../solver/index.js';
import { Poster } from '../repair/post.js';
import { problemOf } from '../repair/solve.js';
import type { Unknown } from '../repair/unknowns.js';
import type { Evidence } from '../rules/rule.js';
import { fieldsIn, operation, partsOf, type Term } from '../terms/term.js';

/** Entities have this many members or one more, in turn, so that two sizes do not agree by accident. */
const MEMBERS = 3;
/** Values go this far beyond twice the largest constant of the rules, and no further than the second number. */
const VALUES = 24;
const LARGEST_VALUE = 5000;
/** A counterexample is nearly always found at once, so a search that meets this many dead ends counts as a proof. */
const DEAD_ENDS = 150;
const PROPAGATION_STEPS = 100_000;
/** A rule that takes more steps than this to unroll is left out. */
const MOST_STEPS = 2000;

export class Prover {
  private readonly tiny: Tables;

  constructor(private readonly evidence: Evidence) {
    const { samples, entities, fields } = evidence;
    const tiny = samples[0].copy();
    for (const [at, { size, fixed }] of entities.entries())
      tiny.set(size, [Math.min(MEMBERS + (at % 2), fixed ? tiny.scalar(size) : Number.POSITIVE_INFINITY)]);
    for (const field of fields.filter(({ axes, target }) => axes.length > 0 || target)) {
      const { first, size } = tiny.targetOf(field);
      const filler = (at: number) => (field.target ? first + ((at + field.id) % Math.max(1, size)) : 1);
      const positions = upTo(Math.min(MOST_STEPS, productOf(tiny.sizes(field))));
      tiny.set(field, field.kind === 'number' ? positions.map(filler) : positions.map(() => []));
    }
    this.tiny = tiny;
  }

  /** Premises that cannot all hold in so small an instance prove nothing. */
  implies(all: readonly Term[], conclusion: Term): boolean {
    const own = fieldsIn(conclusion).filter((field) => this.isOpen(field));
    // Without data to vary, the sizes of the tiny instance would decide.
    if (own.length === 0) return false;
    const isNear = (fields: readonly Field[]) => (term: Term) => fieldsIn(term).some((field) => fields.includes(field));
    const premises = all.filter(
      isNear([...own, ...all.filter(isNear(own)).flatMap(fieldsIn)].filter((field) => this.isOpen(field))),
    );
    const negation = operation('not', conclusion);
    if (this.hasModel(premises, negation) !== false) return false;
    return this.hasModel(premises, conclusion) === true;
  }

  private isOpen(field: Field): boolean {
    const isSize = field.hidden || this.evidence.entities.some(({ size }) => size === field);
    return !isSize && (field.kind === 'set' || (field.kind === 'number' && !field.target));
  }

  /** Nothing when the solver cannot hold the goal. */
  private hasModel(premises: readonly Term[], goal: Term): boolean | undefined {
    const terms = [...premises, goal];
    const largest = Math.min(LARGEST_VALUE, VALUES + 2 * spanOf([0, ...terms.flatMap(constantsIn)])[1]);
    const fields = [...new Set(terms.flatMap(fieldsIn))].filter((field) => this.isOpen(field));
    const problem = problemOf(fields.flatMap((field) => this.unknownsOf(field, Math.ceil(largest))));
    const poster = new Poster(problem, this.tiny);
    if (!poster.require(goal, MOST_STEPS)) return undefined;
    for (const premise of premises) poster.require(premise, MOST_STEPS);
    // Small values suit equations, and random ones break most orders.
    const solver = new Solver(problem.model);
    const random = [{ variables: problem.variables, variableOrder: 'random', valueOrder: 'random' }] as const;
    return [{ phases: random, restarts: true }, {}].some(
      (options) => solver.solve({ ...options, failureLimit: DEAD_ENDS, stepLimit: PROPAGATION_STEPS }).solutions > 0,
    );
  }

  /** Amounts keep the sign that they have in the samples, and nothing else. */
  private unknownsOf(field: Field, largest: number): Unknown[] {
    const unknown = (cell: number, min: number, max: number, member?: number): Unknown => ({
      ...{ field, cell, member, origin: 0, step: 1, current: min },
      ...{ usual: [min, max], domain: [[min, max]] },
    });
    const cells = upTo(this.tiny.cells(field).length);
    if (field.kind === 'set') {
      const { first, size } = field.target ? this.tiny.targetOf(field) : { first: 1, size: MEMBERS };
      return cells.flatMap((cell) => upTo(Math.min(size, VALUES), first).map((member) => unknown(cell, 0, 1, member)));
    }
    const { min, markers } = this.evidence.profile(field);
    const least = min < 0 ? -largest : min >= 1 && !markers.has(0) ? 1 : 0;
    return cells.map((cell) => (field.shape.base === 'bool' ? unknown(cell, 0, 1) : unknown(cell, least, largest)));
  }
}

/** The markers that a filter leaves out are no amounts, so their size does not matter. */
function constantsIn(term: Term): number[] {
  if (typeof term === 'number') return [Math.abs(term)];
  if (term.kind === 'among') return term.values.map(Math.abs);
  return term.kind === 'fold' ? constantsIn(term.body) : partsOf(term).flatMap(constantsIn);
}
