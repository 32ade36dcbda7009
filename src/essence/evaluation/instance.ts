import { InputError, type Place } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { atPlace, type Budget, COST } from '../budget.js';
import { DECISION, type Step } from '../checking/term.js';
import { printType } from '../checking/type.js';
import { EnumDomain } from '../domains/enumeration.js';
import { quoteValue } from '../printing.js';
import { ifDefined } from '../undefined.js';
import { type Bindings, type EnumValue, enumMembers, oneTo, type ValueOf } from '../value.js';
import { stageCharged, stageDomain, stageValue } from './expressions.js';
import { type Frame, newFrame } from './frame.js';
import { hasType } from './typing.js';

export interface Violation {
  readonly place: Place;
  readonly reason: string;
}

/** Carries out one statement, and says what is wrong if anything is. */
type Action = (frame: Frame, bindings: Bindings) => string | undefined;

const actions = new WeakMap<Step, Action>();

/** Evaluates everything that does not depend on a find, as far as the first violation. */
export function bindParameters(
  steps: readonly Step[],
  bindings: Bindings,
  budget: Budget,
): { frame: Frame; violation?: Violation } {
  const frame = newFrame(budget);
  return {
    frame,
    violation: perform(
      steps.filter((step) => !needsSolution(step)),
      frame,
      bindings,
    ),
  };
}

/** Binds the finds in a frame that holds the parameters, and evaluates the rest. */
export function bindSolution(steps: readonly Step[], frame: Frame, solution: Bindings): Violation | undefined {
  return perform(steps.filter(needsSolution), frame, solution);
}

function needsSolution(step: Step): boolean {
  if (step.kind === 'letting') return step.term.level === DECISION;
  return step.kind === 'find' || step.kind === 'constraint' || step.kind === 'minimize' || step.kind === 'maximize';
}

export function perform(steps: readonly Step[], frame: Frame, bindings: Bindings): Violation | undefined {
  for (const step of steps) {
    const action = actions.get(step) ?? stageStep(step);
    actions.set(step, action);
    const reason = atPlace(step.place, () => action(frame, bindings));
    if (reason) return { place: step.place, reason };
  }
  return undefined;
}

function stageStep(step: Step): Action {
  const binding =
    (bind: (frame: Frame) => void): Action =>
    (frame) => {
      bind(frame);
      return undefined;
    };
  switch (step.kind) {
    case 'given':
    case 'find': {
      const { kind, name, slot, place } = step;
      const staged = stageDomain(step.domain);
      return (frame, bindings) => {
        const value = bindings.get(name);
        if (value === undefined) {
          if (kind === 'find') return `the solution has no value for "${name}"`;
          throw missing(name, bindings, place);
        }
        if (!hasType(value, step.domain.type))
          return `"${name}" must be ${printType(step.domain.type)}, not ${quoteValue(value)}`;
        frame.values[slot] = value;
        const domain = ifDefined(staged, frame);
        const fault = domain ? domain.fault(value, frame.budget) : 'a bound of that domain is undefined';
        return fault && `"${name}" is outside its domain: ${fault}`;
      };
    }
    case 'givenEnum':
      return (frame, bindings) => {
        const { name, slot, place } = step;
        const value = bindings.get(name);
        if (value === undefined) throw missing(name, bindings, place);
        if (!hasType(value, { kind: 'set', item: { kind: 'enum', name, ordered: true } }))
          return `"${name}" must be a new enumerated type`;
        frame.domains[slot] = new EnumDomain((value as ValueOf<'set'>).items as readonly EnumValue[]);
        return undefined;
      };
    case 'enum': {
      const domain = new EnumDomain(step.members);
      return binding(({ domains }) => {
        domains[step.slot] = domain;
      });
    }
    case 'unnamed': {
      const staged = stageValue(step.term);
      return binding((frame) => {
        const size = ifDefined(staged, frame) as number | undefined;
        if (size === undefined) return;
        frame.budget.spend(COST.variable * Math.max(0, size));
        frame.domains[step.slot] = new EnumDomain(
          enumMembers(
            step.name,
            oneTo(size).map((number) => `${step.name}_${number}`),
          ),
        );
      });
    }
    case 'domain': {
      const staged = stageDomain(step.domain);
      return binding((frame) => {
        frame.domains[step.slot] = ifDefined(staged, frame);
      });
    }
    case 'letting': {
      const staged = stageCharged(step.term);
      return binding((frame) => {
        frame.values[step.slot] = ifDefined(staged, frame);
      });
    }
    case 'minimize':
    case 'maximize': {
      const staged = stageValue(step.term);
      return (frame) => {
        frame.objective = ifDefined(staged, frame) as number | undefined;
        return frame.objective === undefined ? 'the objective is undefined' : undefined;
      };
    }
    default: {
      const staged = stageValue(step.term);
      const reason = step.kind === 'where' ? 'this where condition is false' : 'this constraint is violated';
      return (frame) => (staged(frame) ? undefined : reason);
    }
  }
}

function missing(name: string, bindings: Bindings, place: Place): InputError {
  return new InputError(`the given "${name}" has no value.${didYouMean(name, bindings.keys())}`, place);
}
