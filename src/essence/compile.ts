import type { Model, Variable } from '../solver/model.js';
import { InputError } from '../support/errors.js';
import { atPlace, Budget, type Limits } from './budget.js';
import { DECISION, type Step } from './checking/term.js';
import type { Domain, Representation } from './domains/domain.js';
import { stageDomain } from './evaluation/expressions.js';
import { bindParameters } from './evaluation/instance.js';
import { stageConstraint } from './flattening/constraints.js';
import { type SymbolicFrame, stageLetting, stageTerm } from './flattening/expressions.js';
import type { Specification } from './specification.js';
import { Builder } from './symbolic/builder.js';
import { compact } from './symbolic/compaction.js';
import { type Int, variableOf } from './symbolic/linear.js';
import { toInt } from './symbolic/posting.js';
import { resemblance } from './symbolic/resemblance.js';
import { ifDefined } from './undefined.js';
import type { Bindings, Value } from './value.js';

export interface CompiledFind {
  readonly name: string;
  /** Absent when a bound of the domain is undefined, which leaves the model without solutions. */
  readonly domain?: Domain;
  /** Each value of the find has exactly one assignment of these. Finds that must be equal may share variables. */
  readonly variables: readonly Variable[];
  /** Takes a solution, indexed by variable, and reads only this find's variables. */
  decode(values: ArrayLike<number>): Value;
}

export interface Compiled {
  readonly model: Model;
  readonly finds: readonly CompiledFind[];
  /** For each of the `wanted` bindings, 0/1 variables that say in which parts the finds have those values. */
  readonly resemblances: readonly (readonly Variable[])[];
}

interface DeclaredFind {
  readonly name: string;
  readonly domain?: Domain;
  readonly variables: readonly Variable[];
  readonly representation?: Representation;
}

/** Throws InputError for bindings that the specification forbids, and TooLargeError or DeadlineError at a limit. */
export function compile(
  specification: Specification,
  bindings: Bindings,
  limits?: Limits,
  wanted: readonly Bindings[] = [],
): Compiled {
  const budget = new Budget(limits);
  const { frame: known, violation } = bindParameters(specification.steps, bindings, budget);
  if (violation) throw new InputError(violation.reason, violation.place);
  const builder = new Builder(budget);
  const frame: SymbolicFrame = { ...known, builder, symbols: [] };

  const finds = specification.steps.flatMap((step) =>
    step.kind === 'find' ? [atPlace(step.place, () => declare(step, frame))] : [],
  );
  let objective: Variable | undefined;
  for (const step of specification.steps) {
    if (!builder.failed) objective = atPlace(step.place, () => flatten(step, frame)) ?? objective;
  }

  const resemblances = wanted.map((values) =>
    finds.flatMap(({ name, representation }) => {
      const value = values.get(name);
      const conditions =
        representation && value !== undefined ? resemblance(builder, representation.symbol, value) : [];
      return conditions.map((condition) => variableOf(builder, toInt(builder, condition)));
    }),
  );

  const { model, renumbered } = compact(builder);
  const { sense } = specification;
  if (sense) model.objective = { sense, variable: objective === undefined ? model.constant(0) : renumbered[objective] };
  return {
    model,
    finds: finds.map((find) => finish(find, renumbered)),
    resemblances: resemblances.map((variables) => variables.map((variable) => renumbered[variable])),
  };
}

function declare(
  { name, slot, domain: term }: Step & { kind: 'given' | 'find' | 'domain' },
  frame: SymbolicFrame,
): DeclaredFind {
  const { builder } = frame;
  const domain = ifDefined(stageDomain(term), frame);
  const start = builder.declared.length;
  const representation = domain?.declare(builder, true);
  if (representation) frame.symbols[slot] = { value: representation.symbol, defined: true };
  else builder.failed = true;
  return { name, domain, variables: builder.declared.slice(start), representation };
}

/** Returns the objective's variable, if this is the objective. */
function flatten(step: Step, frame: SymbolicFrame): Variable | undefined {
  if (step.kind === 'constraint') stageConstraint(step.term)(frame);
  if (step.kind === 'letting' && step.term.level === DECISION) stageLetting(step.slot, step.term)(frame);
  if (step.kind !== 'minimize' && step.kind !== 'maximize') return undefined;
  const value = ifDefined(stageTerm(step.term), frame);
  if (value === undefined) frame.builder.failed = true;
  return variableOf(frame.builder, (value ?? 0) as Int);
}

function finish({ name, domain, variables, representation }: DeclaredFind, renumbered: Int32Array): CompiledFind {
  // Taken apart here so that the result does not keep the symbolic value, and all it refers to, alive.
  const decode = representation?.decode;
  return {
    name,
    domain,
    variables: [...new Set(variables.map((variable) => renumbered[variable]))],
    decode(values) {
      if (!decode) throw new Error(`"${name}" has no values to decode`);
      return decode((variable) => values[renumbered[variable]]);
    },
  };
}
