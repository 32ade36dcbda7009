import type { Range } from '../solver/model.js';
import { hullOf, unionOf } from '../solver/ranges.js';
import { asInput, atPlace, Budget } from './budget.js';
import {
  CONSTANT,
  type DomainTerm,
  definitionOf,
  type Slot,
  type Step,
  type Term,
  type TermOf,
} from './checking/term.js';
import type { EnumDomain } from './domains/enumeration.js';
import type { IntegerDomain } from './domains/integer.js';
import { stageDomain, stageValue } from './evaluation/expressions.js';
import { newFrame } from './evaluation/frame.js';
import { perform } from './evaluation/instance.js';
import { highest, lowest, type Ranges } from './ranges.js';
import { ifDefined } from './undefined.js';
import type { EnumValue } from './value.js';

const UNBOUNDED: Range = [-Infinity, Infinity];

export interface Hull {
  /** For an integer with bounds. Where they depend on earlier givens, the widest they can be. */
  readonly ranges?: Ranges;
  /** For a value of an enumerated type whose members the specification lists. */
  readonly members?: readonly EnumValue[];
}

/** The values that each given can take before any of them is known, by interval arithmetic. */
export function hullsOfGivens(steps: readonly Step[]): Map<string, Hull> {
  const frame = newFrame(new Budget());
  const intervals = new Map<Slot, Range>();

  const intervalOf = (term: Term): Range => {
    if (term.type.kind !== 'int') return UNBOUNDED;
    if (term.level === CONSTANT) {
      const value = ifDefined(stageValue(term), frame);
      return typeof value === 'number' ? [value, value] : UNBOUNDED;
    }
    if (term.kind === 'name') return intervals.get(term.slot) ?? UNBOUNDED;
    return term.kind === 'apply' ? applyToIntervals(term, intervalOf) : UNBOUNDED;
  };

  const rangesOf = (written: DomainTerm): Ranges => {
    if (written.level === CONSTANT)
      return (ifDefined(stageDomain(written), frame) as IntegerDomain | undefined)?.ranges ?? [];
    const domain = definitionOf(written);
    if (domain.kind !== 'int') return [UNBOUNDED];
    return unionOf(
      domain.ranges.map((range): Range => {
        if (range.kind !== 'span') return intervalOf(range);
        return [(range.from ? intervalOf(range.from) : UNBOUNDED)[0], (range.to ? intervalOf(range.to) : UNBOUNDED)[1]];
      }),
    );
  };

  const hulls = new Map<string, Hull>();
  const visit = (step: Step): void => {
    if (isConstantDeclaration(step)) perform([step], frame, new Map());
    else if (step.kind === 'letting') intervals.set(step.slot, intervalOf(step.term));
    else if (step.kind === 'given' && step.domain.type.kind === 'int') {
      const ranges = rangesOf(step.domain);
      if (ranges.length > 0) intervals.set(step.slot, [lowest(ranges), highest(ranges)]);
      if (ranges.flat().every(Number.isSafeInteger)) hulls.set(step.name, { ranges });
    } else if (step.kind === 'given' && step.domain.type.kind === 'enum') {
      let domain = definitionOf(step.domain);
      while (domain.kind === 'enum' && domain.level !== CONSTANT) domain = definitionOf(domain.base);
      const known = domain.level === CONSTANT ? ifDefined(stageDomain(domain), frame) : undefined;
      hulls.set(step.name, { members: (known as EnumDomain | undefined)?.values });
    }
  };
  for (const step of steps.slice(0, steps.findLastIndex(({ kind }) => kind === 'given') + 1)) {
    asInput(() => atPlace(step.place, () => visit(step)));
  }
  return hulls;
}

function isConstantDeclaration(step: Step): boolean {
  if (step.kind === 'domain') return step.domain.level === CONSTANT;
  return step.kind === 'enum' || ((step.kind === 'letting' || step.kind === 'unnamed') && step.term.level === CONSTANT);
}

function applyToIntervals({ operator, operands }: TermOf<'apply'>, intervalOf: (term: Term) => Range): Range {
  const [list] = operands;
  if ((operator === 'min' || operator === 'max') && list.kind === 'build' && list.items.length > 0) {
    const items = list.items.map(intervalOf);
    const side = operator === 'min' ? 0 : 1;
    return [hullOf(items.map(([min]) => min))[side], hullOf(items.map(([, max]) => max))[side]];
  }
  const [left, right] = operands.map(intervalOf);
  // Zero times an open end is zero, and so is one open end over another for the purpose of a hull.
  const corners = (others: readonly number[], combine: (a: number, b: number) => number): Range =>
    hullOf(left.flatMap((a) => others.map((b) => combine(a, b) || 0)));
  switch (operator) {
    case 'add':
      return [left[0] + right[0], left[1] + right[1]];
    case 'subtract':
      return [left[0] - right[1], left[1] - right[0]];
    case 'negate':
      return [0 - left[1], 0 - left[0]];
    case 'multiply':
      return corners(right, (a, b) => a * b);
    case 'divide': {
      const divisors = [...right, -1, 1].filter(
        (divisor) => divisor !== 0 && divisor >= right[0] && divisor <= right[1],
      );
      if (divisors.length === 0 || !right.every(Number.isFinite)) return UNBOUNDED;
      return corners(divisors, (a, b) => Math.floor(a / b));
    }
    case 'modulo':
      return [Math.min(0, right[0] + 1), Math.max(0, right[1] - 1)];
    case 'power':
      return left[0] >= 0 && right[0] >= 0 ? corners(right, (a, b) => (a === 1 ? 1 : a ** b)) : UNBOUNDED;
    case 'absolute':
      return [Math.max(0, left[0], -left[1]), Math.max(-left[0], left[1])];
    case 'toInt':
      return [0, 1];
    case 'cardinality':
      return [0, Infinity];
    default:
      return UNBOUNDED;
  }
}
