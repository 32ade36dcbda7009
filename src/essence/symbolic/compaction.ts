import { type Constraint, type Literal, Model, type Variable } from '../../solver/model.js';
import type { Builder } from './builder.js';
import { linkCapsWithDemands } from './counting.js';
import { any, type Bool, literal, not } from './formula.js';
import { compareWithZero, linear } from './linear.js';
import { openLiterals, post } from './posting.js';

export interface Compacted {
  readonly model: Model;
  /** The model's variable for each of the builder's. */
  readonly renumbered: Int32Array;
}

/** Makes the final model. Merged variables become one, fixed ones become constants, and what they decide is dropped. */
export function compact(builder: Builder): Compacted {
  const pending = builder.constraints.splice(0);
  for (const constraint of pending) if (!builder.failed) simplify(builder, constraint);

  if (!builder.failed) linkCapsWithDemands(builder);

  const model = new Model();
  const renumbered = new Int32Array(builder.variableCount);
  for (let variable = 0; variable < renumbered.length; variable++) {
    const root = builder.root(variable);
    const value = builder.failed ? 0 : builder.fixedValue(variable);
    if (value !== undefined) renumbered[variable] = model.constant(value);
    else renumbered[variable] = root < variable ? renumbered[root] : model.sparseVariable(builder.domain(variable));
  }
  if (builder.failed) model.post({ kind: 'clause', literals: [model.constant(0)] });
  else for (const constraint of builder.constraints) model.post(renumber(constraint, renumbered));
  return { model, renumbered };
}

/** Puts a constraint back into the builder, in the light of what has become known since it was made. */
function simplify(builder: Builder, constraint: Constraint): void {
  const flag = 'literal' in constraint ? constraint.literal : undefined;
  const inner = 'constraint' in constraint ? constraint.constraint : constraint;
  const truth = flag === undefined || builder.truth(flag);
  if (truth === false && constraint.kind === 'imply') return;
  const condition =
    isStale(builder, inner) || (truth !== undefined && inner !== constraint) ? conditionOf(builder, inner) : undefined;
  if (condition !== undefined && truth !== undefined) post(builder, truth ? condition : not(condition));
  else if (typeof condition === 'boolean' && flag !== undefined) {
    if (!condition || constraint.kind === 'reify') builder.assert(condition ? flag : ~flag);
  } else builder.constraints.push(truth ? inner : constraint);
}

function isStale(builder: Builder, constraint: Constraint): boolean {
  const changed = (variable: Variable): boolean =>
    builder.root(variable) !== variable || builder.fixedValue(variable) !== undefined;
  if (constraint.kind === 'clause') return constraint.literals.some((signed) => changed(signed < 0 ? ~signed : signed));
  return constraint.kind === 'linear' && constraint.variables.some(changed);
}

function conditionOf(builder: Builder, constraint: Constraint): Bool | undefined {
  if (constraint.kind === 'clause') {
    const literals = openLiterals(builder, constraint.literals);
    return !literals || any(literals.map(literal));
  }
  if (constraint.kind !== 'linear') return undefined;
  const { coefficients, variables, constant, relation } = constraint;
  const condition = compareWithZero(
    builder,
    linear(coefficients, variables, 0 - constant),
    relation === '<=' ? '<=' : '=',
  );
  return relation === '!=' ? not(condition) : condition;
}

function renumber(constraint: Constraint, numbers: Int32Array): Constraint {
  const variable = (old: Variable): Variable => numbers[old];
  const signed = (old: Literal): Literal => (old < 0 ? ~numbers[~old] : numbers[old]);
  switch (constraint.kind) {
    case 'linear':
    case 'table':
    case 'allDifferent':
      return { ...constraint, variables: constraint.variables.map(variable) };
    case 'clause':
    case 'xor':
      return { kind: constraint.kind, literals: constraint.literals.map(signed) };
    case 'member':
      return { ...constraint, variable: variable(constraint.variable) };
    case 'product':
    case 'power':
    case 'divide':
    case 'modulo':
      return {
        ...constraint,
        left: variable(constraint.left),
        right: variable(constraint.right),
        result: variable(constraint.result),
      };
    case 'absolute':
      return { kind: 'absolute', operand: variable(constraint.operand), result: variable(constraint.result) };
    case 'minimum':
    case 'maximum':
      return {
        kind: constraint.kind,
        variables: constraint.variables.map(variable),
        result: variable(constraint.result),
      };
    case 'element': {
      const { variables, index, result } = constraint;
      return { ...constraint, variables: variables.map(variable), index: variable(index), result: variable(result) };
    }
    case 'lex':
      return { ...constraint, left: constraint.left.map(variable), right: constraint.right.map(variable) };
    case 'reify':
    case 'imply':
      return {
        kind: constraint.kind,
        literal: signed(constraint.literal),
        constraint: renumber(constraint.constraint, numbers),
      };
    default:
      throw new Error(`the Essence compiler never makes a ${constraint.kind} constraint`);
  }
}
