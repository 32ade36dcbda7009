export { Budget, DeadlineError, type Limits } from './budget.js';
export { printType, type Type } from './checking/type.js';
export { type Compiled, type CompiledFind, compile } from './compile.js';
export { isDense } from './domains/declaration.js';
export type { Domain } from './domains/domain.js';
export { EnumDomain } from './domains/enumeration.js';
export { FunctionDomain } from './domains/function.js';
export { IntegerDomain } from './domains/integer.js';
export { MatrixDomain } from './domains/matrix.js';
export { RecordDomain } from './domains/record.js';
export { RelationDomain } from './domains/relation.js';
export { SetDomain } from './domains/set.js';
export { TupleDomain } from './domains/tuple.js';
export type { Violation } from './evaluation/instance.js';
export { findsNeededBy, type MemberRules, memberRules } from './members.js';
export { parseLettings, parseParameters, parseSomeParameters, parseValue } from './parameters.js';
export { asGivens, without } from './parts.js';
export { printParameters, printValue } from './printing.js';
export { checkSolution, type Instance, instantiate, type SolutionCheck, violation } from './referee.js';
export { withGivensFixed } from './shared.js';
export {
  type Declaration,
  type Given,
  parseSpecification,
  readSpecification,
  type Specification,
} from './specification.js';
export { printDomain, printExpression, printStatement } from './syntax/printer.js';
export type { Attribute, DomainSyntax, Expression, Span, Statement } from './syntax/tree.js';
export type { Bindings, EnumValue, Value } from './value.js';
