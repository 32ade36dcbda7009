import type { Constraint, Literal, Of, Range, Variable } from '../../solver/index.js';
import { clip, complement, hull, sizeOf, valuesOf } from '../../solver/ranges.js';
import { InputError, TooLargeError } from '../../support/errors.js';
import { FLATZINC_FILE } from '../report.js';
import type { ConstraintBody, ConstraintProto, LinearExpression } from './proto.js';

/** Beyond every sum that CP-SAT accepts, and exact both as a double and as a 64-bit integer. */
const FAR = 2 ** 62;
const MAX_POWER_TABLE = 1_000_000;

export const term = (variable: Variable, offset = 0): LinearExpression => ({ vars: [variable], coeffs: [1], offset });
export const terms = (variables: readonly Variable[]): LinearExpression[] => variables.map((v) => term(v));
const minus = (variable: Variable): LinearExpression => ({ vars: [variable], coeffs: [-1] });

/** Writes our constraints as CP-SAT's. `when` is a list of literals: the constraint must hold if all are true. */
export class ProtoWriter {
  readonly constraints: ConstraintProto[] = [];
  private readonly equalities = new Map<string, Literal>();

  /** Our variables keep their numbers; helpers are added after them. */
  constructor(readonly domains: (readonly Range[])[]) {}

  variable(domain: readonly Range[]): Variable {
    return this.domains.push(domain) - 1;
  }

  /** Returns the constraint's index, by which an interval is known. */
  add(body: ConstraintBody, when: readonly Literal[] = []): number {
    return this.constraints.push({ ...body, enforcementLiteral: when }) - 1;
  }

  sumIn(vars: readonly Variable[], coeffs: readonly number[], ranges: readonly Range[], when: readonly Literal[] = []) {
    if (ranges.length === 0) this.add({ boolOr: { literals: [] } }, when);
    else this.add({ linear: { vars, coeffs, domain: ranges.flat() } }, when);
  }

  /** The literal of `variable = value`, shared with the model's own when it has one. */
  equality(variable: Variable, value: number): Literal {
    let literal = this.equalities.get(`${variable}=${value}`);
    if (literal === undefined) {
      literal = this.variable([[0, 1]]);
      this.post({
        kind: 'reify',
        literal,
        constraint: { kind: 'linear', coefficients: [1], variables: [variable], relation: '=', constant: value },
      });
    }
    return literal;
  }

  post(constraint: Constraint, when: readonly Literal[] = []): void {
    switch (constraint.kind) {
      case 'linear':
        this.sumIn(constraint.variables, constraint.coefficients, allowedSums(constraint), when);
        break;
      case 'member':
        this.sumIn([constraint.variable], [1], constraint.ranges, when);
        break;
      case 'clause':
        this.add({ boolOr: { literals: constraint.literals } }, when);
        break;
      case 'xor':
        this.xor(constraint.literals, when);
        break;
      case 'and':
        for (const part of constraint.constraints) this.post(part, when);
        break;
      case 'imply':
        this.post(constraint.constraint, [...when, constraint.literal]);
        break;
      case 'reify':
        if (when.length === 0) this.noteEquality(constraint.literal, constraint.constraint);
        this.post(constraint.constraint, [...when, constraint.literal]);
        this.deny(constraint.constraint, [...when, ~constraint.literal]);
        break;
      case 'product':
        this.add(
          { intProd: { target: term(constraint.result), exprs: terms([constraint.left, constraint.right]) } },
          when,
        );
        break;
      case 'power':
        this.power(constraint, when);
        break;
      case 'divide':
      case 'modulo':
        this.divide(constraint, when);
        break;
      case 'absolute': {
        const { operand, result } = constraint;
        this.add({ linMax: { target: term(result), exprs: [term(operand), minus(operand)] } }, when);
        break;
      }
      case 'minimum':
      case 'maximum': {
        const signed = (variable: Variable) => (constraint.kind === 'maximum' ? term(variable) : minus(variable));
        this.add({ linMax: { target: signed(constraint.result), exprs: constraint.variables.map(signed) } }, when);
        break;
      }
      case 'element': {
        const linearIndex = term(constraint.index, -constraint.firstIndex);
        this.add(
          { element: { linearIndex, linearTarget: term(constraint.result), exprs: terms(constraint.variables) } },
          when,
        );
        break;
      }
      case 'table':
        this.table(constraint.variables, constraint.tuples, false, when);
        break;
      case 'allDifferent':
        if (constraint.except !== undefined) refuse('allDifferent with an exception');
        this.add({ allDiff: { exprs: terms(constraint.variables) } }, when);
        break;
      default:
        refuse(constraint.kind);
    }
  }

  private deny(constraint: Constraint, when: readonly Literal[]): void {
    switch (constraint.kind) {
      case 'linear':
        this.sumIn(constraint.variables, constraint.coefficients, complement(allowedSums(constraint), -FAR, FAR), when);
        break;
      case 'member':
        this.sumIn([constraint.variable], [1], complement(constraint.ranges, -FAR, FAR), when);
        break;
      case 'clause':
        this.add({ boolAnd: { literals: constraint.literals.map((literal) => ~literal) } }, when);
        break;
      case 'xor':
        if (constraint.literals.length > 0) this.xor(constraint.literals.with(0, ~constraint.literals[0]), when);
        break;
      case 'table':
        this.table(constraint.variables, constraint.tuples, true, when);
        break;
      case 'and': {
        const literals = constraint.constraints.map((part) => {
          const broken = this.variable([[0, 1]]);
          this.deny(part, [broken]);
          return broken;
        });
        this.add({ boolOr: { literals } }, when);
        break;
      }
      default:
        refuse(`reified ${constraint.kind}`);
    }
  }

  private noteEquality(literal: Literal, constraint: Constraint): void {
    if (constraint.kind !== 'linear' || constraint.relation === '<=' || constraint.variables.length !== 1) return;
    const value = constraint.constant / constraint.coefficients[0];
    this.equalities.set(`${constraint.variables[0]}=${value}`, constraint.relation === '=' ? literal : ~literal);
  }

  /** Two literals become clauses, which CP-SAT learns from better than from its parity propagator. */
  private xor(literals: readonly Literal[], when: readonly Literal[]): void {
    if (literals.length > 2) {
      this.add({ boolXor: { literals } }, when);
      return;
    }
    this.add({ boolOr: { literals } }, when);
    if (literals.length === 2) this.add({ boolOr: { literals: literals.map((literal) => ~literal) } }, when);
  }

  private table(
    variables: readonly Variable[],
    tuples: readonly (readonly number[])[],
    negated: boolean,
    when: readonly Literal[],
  ) {
    if (tuples.length > 0) this.add({ table: { exprs: terms(variables), values: tuples.flat(), negated } }, when);
    else if (!negated) this.add({ boolOr: { literals: [] } }, when);
  }

  /**
   * CP-SAT truncates and wants a positive divisor, so this divides by the magnitude. The division itself is never
   * conditional: CP-SAT 9.15 loses solutions of a conditional one with a negative dividend.
   */
  private divide({ kind, rounding, left, right, result }: Of<'divide' | 'modulo'>, when: readonly Literal[]): void {
    if (rounding === 'floor' || when.length > 0) refuse(`flooring or reified ${kind}`);
    const domain = this.domains[right];
    const magnitudes = clip([...domain, ...domain.map(([min, max]): Range => [-max, -min])], 1, FAR);
    if (magnitudes.length === 0) {
      this.add({ boolOr: { literals: [] } });
      return;
    }
    const divisor = this.variable(magnitudes);
    this.post({ kind: 'absolute', operand: right, result: divisor });
    const exprs = terms([left, divisor]);
    if (kind === 'modulo') this.add({ intMod: { target: term(result), exprs } });
    else if (hull(domain)[0] >= 0) this.add({ intDiv: { target: term(result), exprs } });
    else {
      const [least, greatest] = hull(this.domains[left]);
      const quotient = this.variable([[Math.min(least, 0), Math.max(greatest, 0)]]);
      const positive = this.variable([[0, 1]]);
      this.add({ intDiv: { target: term(quotient), exprs } });
      for (const [sign, literal] of [
        [1, positive],
        [-1, ~positive],
      ]) {
        this.sumIn([right, divisor], [1, -sign], [[0, 0]], [literal]);
        this.sumIn([result, quotient], [1, -sign], [[0, 0]], [literal]);
      }
    }
  }

  private power({ left, right, result }: Of<'product' | 'power'>, when: readonly Literal[]): void {
    const exponents = clip(this.domains[right], 0, FAR);
    const [least, greatest] = hull(this.domains[right]);
    if (least === greatest && least >= 2 && least <= 4) {
      this.add({ intProd: { target: term(result), exprs: terms(new Array<Variable>(least).fill(left)) } }, when);
      return;
    }
    if (sizeOf(this.domains[left]) * sizeOf(exponents) > MAX_POWER_TABLE) {
      throw new TooLargeError(`a power has more than ${MAX_POWER_TABLE} pairs of base and exponent`);
    }
    const tuples = valuesOf(this.domains[left]).flatMap((base) =>
      valuesOf(exponents)
        .filter((exponent) => Math.abs(base) ** exponent < 2 ** 54)
        .map((exponent) => [base, exponent, Number(BigInt(base) ** BigInt(exponent))]),
    );
    this.table([left, right, result], tuples, false, when);
  }
}

function allowedSums({ relation, constant }: Of<'linear'>): Range[] {
  if (relation === '!=') return complement([[constant, constant]], -FAR, FAR);
  return [[relation === '=' ? constant : -FAR, constant]];
}

function refuse(what: string): never {
  throw new InputError(`ortools has no ${what} constraint; flatten the model with its own library`, {
    file: FLATZINC_FILE,
  });
}
