import type { Constraint, Literal, Variable } from '../../solver/model.js';
import { sizeOf } from '../../solver/ranges.js';
import { complementRanges, highest, intersectRanges, lowest, type Ranges } from '../ranges.js';
import { BOOLEAN, type Builder } from './builder.js';
import { type Bool, type Formula, not } from './formula.js';
import { add, type Int, type Linear, linear, linearConstraint, linearKey, scale, single } from './linear.js';

type Signed = readonly [formula: Formula, positive: boolean];

/** A disjunction is distributed over a conjunction only while that copies few literals. */
const MAX_ESCAPES = 3;
const NO_ESCAPES: readonly Literal[] = [];

/** Makes a condition hold in every solution. */
export function post(builder: Builder, condition: Bool): void {
  if (condition === false) builder.failed = true;
  else if (condition !== true) enforce(builder, condition, true, NO_ESCAPES);
}

/** Gives the formula this truth value unless one of the escapes is true. */
function enforce(builder: Builder, formula: Formula, positive: boolean, escapes: readonly Literal[]): void {
  builder.budget.spend(1);
  if (formula.kind === 'not') enforce(builder, formula.operand, !positive, escapes);
  else if (formula.literal !== undefined || !enforceDirectly(builder, formula, positive, escapes)) {
    postClause(builder, [...escapes, signedLiteral(builder, [formula, positive])]);
  }
}

function enforceDirectly(builder: Builder, formula: Formula, positive: boolean, escapes: readonly Literal[]): boolean {
  if (formula.kind === 'and' || formula.kind === 'or') {
    if ((formula.kind === 'or') === positive) enforceDisjunction(builder, formula, positive, escapes);
    else if (escapes.length > MAX_ESCAPES) return false;
    else for (const part of formula.parts) enforce(builder, part, positive, escapes);
    return true;
  }
  if (formula.kind === 'member') {
    if (escapes.length > 0) return false;
    builder.restrict(formula.variable, positive ? formula.ranges : complementRanges(formula.ranges));
    return true;
  }
  if (formula.kind === 'iff') {
    const left = literalOf(builder, formula.left);
    const right = signedLiteral(builder, [formula.right, positive]);
    if (escapes.length === 0 && left < 0 === right < 0)
      builder.merge(left < 0 ? ~left : left, right < 0 ? ~right : right);
    else {
      postClause(builder, [...escapes, ~left, right]);
      postClause(builder, [...escapes, left, ~right]);
    }
    return true;
  }
  if (escapes.length > 1) return false;
  let constraint: Constraint;
  if (formula.kind === 'constraint' && positive) constraint = formula.constraint;
  else if (formula.kind === 'compare') {
    const { form, relation } = formula;
    if (escapes.length === 0 && positive && relation === '=' && isDifference(form)) {
      builder.merge(form.variables[0], form.variables[1]);
      return true;
    }
    if (positive) constraint = linearConstraint(form, relation);
    else constraint = relation === '=' ? linearConstraint(form, '!=') : linearConstraint(opposite(form), '<=');
  } else return false;
  builder.emit(escapes.length > 0 ? { kind: 'imply', literal: ~escapes[0], constraint } : constraint);
  return true;
}

/** All disjuncts but one become literals. That one is enforced when they are false, and so needs no variable. */
function enforceDisjunction(builder: Builder, formula: Formula, positive: boolean, escapes: readonly Literal[]): void {
  const disjuncts = disjunctsOf(builder, formula, positive, []);
  const last = disjuncts.findLast(([part]) => part.literal === undefined && part.kind !== 'member');
  const literals = [...escapes];
  for (const disjunct of disjuncts) {
    if (disjunct === last) continue;
    const literal = signedLiteral(builder, disjunct);
    const truth = builder.truth(literal);
    if (truth) return;
    if (truth === undefined) literals.push(literal);
  }
  if (last) enforce(builder, last[0], last[1], literals);
  else postClause(builder, literals);
}

function disjunctsOf(builder: Builder, formula: Formula, positive: boolean, disjuncts: Signed[]): Signed[] {
  builder.budget.spend(4);
  if (formula.kind === 'not') return disjunctsOf(builder, formula.operand, !positive, disjuncts);
  if (formula.literal === undefined && formula.kind === (positive ? 'or' : 'and') && 'parts' in formula) {
    for (const part of formula.parts) disjunctsOf(builder, part, positive, disjuncts);
  } else disjuncts.push([formula, positive]);
  return disjuncts;
}

/** The distinct undecided literals of a clause, or nothing when it is already true. */
export function openLiterals(builder: Builder, literals: readonly Literal[]): Literal[] | undefined {
  const open = new Set<Literal>();
  for (const written of literals) {
    const literal = written < 0 ? ~builder.root(~written) : builder.root(written);
    const truth = builder.truth(literal);
    if (truth || open.has(~literal)) return undefined;
    if (truth === undefined) open.add(literal);
  }
  return [...open];
}

function postClause(builder: Builder, written: readonly Literal[]): void {
  const literals = written.length === 1 ? written : openLiterals(builder, written);
  if (!literals) return;
  if (literals.length === 0) builder.failed = true;
  else if (literals.length === 1) builder.assert(literals[0]);
  else builder.emit({ kind: 'clause', literals });
}

function isDifference({ coefficients, constant }: Linear): boolean {
  return constant === 0 && coefficients.length === 2 && coefficients[0] === -coefficients[1];
}

/** `form > 0` is `opposite(form) <= 0`. */
function opposite(form: Linear): Linear {
  return add(scale(-1, form), 1) as Linear;
}

function signedLiteral(builder: Builder, [formula, positive]: Signed): Literal {
  const literal = literalOf(builder, formula);
  return positive ? literal : ~literal;
}

/** A literal that is true exactly when the condition holds. */
export function literalOf(builder: Builder, condition: Bool): Literal {
  if (typeof condition === 'boolean') return builder.constant(Number(condition));
  condition.literal ??= reify(builder, condition);
  return condition.literal;
}

function reify(builder: Builder, formula: Formula): Literal {
  switch (formula.kind) {
    case 'literal':
      return formula.literal;
    case 'not':
      return ~literalOf(builder, formula.operand);
    case 'deferred':
      return literalOf(builder, formula.force());
    case 'member':
      return reifyMember(builder, builder.root(formula.variable), formula.ranges);
    case 'constraint':
      return reified(builder, formula.constraint);
    case 'compare': {
      // A comparison and its mirror image share one literal: the one whose lowest variable has a positive weight.
      const { form, relation } = formula;
      const lead = form.variables.reduce((best, variable, at) => (variable < form.variables[best] ? at : best), 0);
      if (form.coefficients[lead] > 0) return reifyLinear(builder, form, relation);
      return relation === '='
        ? reifyLinear(builder, scale(-1, form) as Linear, '=')
        : ~reifyLinear(builder, opposite(form), '<=');
    }
    case 'iff': {
      const literals = [~literalOf(builder, formula.left), literalOf(builder, formula.right)];
      return builder.share(`xor${literals}`, () => reified(builder, { kind: 'xor', literals }));
    }
    default: {
      const positive = formula.kind === 'or';
      const disjuncts = disjunctsOf(builder, formula, positive, []).map((disjunct) => signedLiteral(builder, disjunct));
      const literal = reifyClause(builder, openLiterals(builder, disjuncts));
      return positive ? literal : ~literal;
    }
  }
}

function reified(builder: Builder, constraint: Constraint): Literal {
  const literal = builder.variable(BOOLEAN);
  builder.emit({ kind: 'reify', literal, constraint });
  return literal;
}

function reifyClause(builder: Builder, literals: Literal[] | undefined): Literal {
  if (!literals || literals.length === 0) return builder.constant(literals ? 0 : 1);
  if (literals.length === 1) return literals[0];
  return builder.share(`or${literals.sort((a, b) => a - b)}`, () => reified(builder, { kind: 'clause', literals }));
}

function reifyLinear(builder: Builder, form: Linear, relation: '<=' | '='): Literal {
  return builder.share(relation + linearKey(form), () => reified(builder, linearConstraint(form, relation)));
}

function reifyMember(builder: Builder, variable: Variable, ranges: Ranges): Literal {
  const domain = builder.domain(variable);
  const inside = intersectRanges(domain, ranges);
  const outside = intersectRanges(domain, complementRanges(ranges));
  if (inside.length === 0 || outside.length === 0) return builder.constant(Number(outside.length === 0));
  if (lowest(domain) === 0 && highest(domain) === 1) return lowest(inside) === 1 ? variable : ~variable;
  const compared = (relation: '<=' | '=', value: number): Literal =>
    builder.share(`${variable}${relation}${value}`, () =>
      reified(builder, linearConstraint(add(single(variable), -value) as Linear, relation)),
    );
  if (highest(inside) < lowest(outside)) return compared('<=', highest(inside));
  if (highest(outside) < lowest(inside)) return ~compared('<=', highest(outside));
  if (sizeOf(inside) === 1) return compared('=', lowest(inside));
  if (sizeOf(outside) === 1) return ~compared('=', lowest(outside));
  return builder.share(`${variable}in${inside}`, () => reified(builder, { kind: 'member', variable, ranges: inside }));
}

export function toInt(builder: Builder, condition: Bool): Int {
  if (typeof condition === 'boolean') return Number(condition);
  const literal = literalOf(builder, condition);
  return literal < 0 ? linear([-1], [~literal], 1) : single(literal);
}

/** The condition, or its value if its literal has been decided since it was made. */
export function settled(builder: Builder, condition: Bool): Bool {
  if (typeof condition === 'boolean') return condition;
  if (condition.kind === 'not' && typeof settled(builder, condition.operand) === 'boolean') {
    return not(settled(builder, condition.operand));
  }
  return condition.literal === undefined ? condition : (builder.truth(condition.literal) ?? condition);
}
