import type { Range } from '../../solver/model.js';
import { rangesContain, unionOf } from '../../solver/ranges.js';
import { InputError } from '../../support/errors.js';
import { type Budget, COST, exact } from '../budget.js';
import type { Clause, DomainTerm, Term, TermOf } from '../checking/term.js';
import { isScalar } from '../checking/type.js';
import { BooleanDomain } from '../domains/boolean.js';
import { collectAttributes, compoundDomain } from '../domains/construction.js';
import type { Domain } from '../domains/domain.js';
import { EnumDomain } from '../domains/enumeration.js';
import { IntegerDomain } from '../domains/integer.js';
import { movedPoints } from '../domains/permutation.js';
import type { Ranges, Slice } from '../ranges.js';
import type { Span } from '../syntax/tree.js';
import { expectUndefined, ifDefined, undefinedValue } from '../undefined.js';
import {
  ascending,
  type Collection,
  distinctAscending,
  elementsOf,
  listValue,
  mappingValue,
  oneTo,
  ordinal,
  positionOf,
  sameValue,
  type Value,
  type ValueOf,
} from '../value.js';
import { bindValue, type Frame } from './frame.js';
import { CHEAP, functionValue, OPERATORS, partitionValue } from './operators.js';

/** A term is walked once to make a closure, which is then called for each set of values. */
export type Staged<Result = Value> = (frame: Frame) => Result;

type Loop = (frame: Frame, visit: () => void) => void;

/** A Boolean term is false when it is undefined. Any other term then calls `undefinedValue`. */
export function stageValue(term: Term): Staged {
  const staged = stageNode(term);
  if (term.type.kind !== 'bool' || term.kind === 'value') return staged;
  return (frame) => {
    try {
      return staged(frame);
    } catch (error) {
      expectUndefined(error);
      frame.budget.spend(COST.undefined);
      return false;
    }
  };
}

function stageNode(term: Term): Staged {
  switch (term.kind) {
    case 'value': {
      const { value } = term;
      return () => value;
    }
    case 'name': {
      const { slot } = term;
      return (frame) => frame.values[slot] ?? undefinedValue();
    }
    case 'invariant': {
      const staged = stageValue(term.term);
      const { slot } = term;
      return (frame) => {
        frame.values[slot] ??= staged(frame);
        return frame.values[slot];
      };
    }
    case 'apply':
      return stageApply(term);
    case 'build':
      return stageBuild(term);
    case 'index':
      return stageIndex(term);
    case 'component': {
      const target = stageValue(term.target);
      const { position } = term;
      return (frame) => (target(frame) as ValueOf<'tuple'>).items[position];
    }
    case 'tagged': {
      const item = stageValue(term.item);
      return (frame) => ({ kind: 'variant', name: term.name, item: item(frame) });
    }
    case 'option':
    case 'active': {
      const target = stageValue(term.target);
      return (frame) => {
        const { name, item } = target(frame) as ValueOf<'variant'>;
        if (name !== term.name) undefinedValue();
        return term.kind === 'active' || item;
      };
    }
    case 'project':
      return stageProjection(term);
    case 'comprehension': {
      const loop = stageLoop(term.clauses);
      const body = stageValue(term.body);
      return (frame) => {
        const items: Value[] = [];
        loop(frame, () => {
          frame.budget.spend(COST.item);
          items.push(body(frame));
        });
        return listValue(items);
      };
    }
    case 'members': {
      const domain = stageDomain(term.domain);
      let last = listValue([]);
      return (frame) => {
        const items = domain(frame).members(frame.budget);
        if (last.items !== items) last = listValue(items);
        return last;
      };
    }
  }
}

function stageApply({ operator, operands }: TermOf<'apply'>): Staged {
  const [list] = operands;
  if (list.kind === 'comprehension' && (operator === 'and' || operator === 'or' || operator === 'sum')) {
    return stageQuantifier(operator, list);
  }
  const isLookup =
    CHEAP.has(operator) || (operator === 'in' && ['set', 'mset', 'relation'].includes(operands[1].type.kind));
  const [first, second, third] = operands.map(isLookup ? stageValue : stageCharged) as Staged<never>[];
  switch (operator) {
    case 'both':
      return (frame) => first(frame) && second(frame);
    case 'either':
      return (frame) => first(frame) || second(frame);
    case 'implies':
      return (frame) => !first(frame) || second(frame);
    case 'catchUndef':
      return (frame) => {
        frame.budget.spend(COST.undefined);
        return ifDefined(first, frame) ?? second(frame);
      };
    default: {
      const evaluate = OPERATORS[operator];
      return (frame) => evaluate(first(frame), second?.(frame), third?.(frame), frame.budget);
    }
  }
}

/** Charges for an operand that its operator will walk through. */
export function stageCharged(term: Term): Staged {
  const staged = stageValue(term);
  if (isScalar(term.type)) return staged;
  return (frame) => {
    const value = staged(frame);
    charge(value, frame.budget);
    return value;
  };
}

/** Parts that a value shares are charged each time, as a walk through it would meet them. */
function charge(value: Value, budget: Budget): void {
  if (typeof value !== 'object' || value.kind === 'enum') return;
  for (const parts of 'images' in value
    ? [value.arguments, value.images]
    : ['item' in value ? [value.item] : value.items]) {
    budget.spend(parts.length);
    if (typeof parts[0] === 'object' || value.kind === 'tuple' || value.kind === 'record')
      for (const part of parts) charge(part, budget);
  }
}

/** Folds a comprehension without building it. The loops run to their end, since a later generator may be undefined. */
function stageQuantifier(operator: 'and' | 'or' | 'sum', { clauses, body: term }: TermOf<'comprehension'>): Staged {
  const loop = stageLoop(clauses);
  const body = stageValue(term);
  if (operator === 'sum') {
    return (frame) => {
      let total = 0;
      loop(frame, () => {
        total = exact(total + (body(frame) as number));
      });
      return total;
    };
  }
  const neutral = operator === 'and';
  return (frame) => {
    let result: Value = neutral;
    loop(frame, () => {
      if (result === neutral) result = body(frame);
    });
    return result;
  };
}

function stageLoop(clauses: readonly Clause[]): Loop {
  return clauses.reduceRight<Loop>(
    (rest, clause) => {
      if (clause.kind === 'condition') {
        const condition = stageValue(clause.term);
        return (frame, visit) => {
          if (condition(frame)) rest(frame, visit);
        };
      }
      const { binder } = clause;
      const { place } = clause.kind === 'over' ? clause.domain : clause.term;
      const source = stageSource(clause);
      return (frame, visit) => {
        const values = source(frame);
        frame.budget.spend(2 * values.length);
        for (let at = 0; at < values.length; at++) {
          bindValue(frame, binder, values[at], place);
          rest(frame, visit);
        }
      };
    },
    (_, visit) => visit(),
  );
}

/** The values that a clause binds in turn. A letting binds one, which may be undefined. */
export function stageSource(clause: Exclude<Clause, { kind: 'condition' }>): Staged<readonly (Value | undefined)[]> {
  if (clause.kind === 'over') {
    const domain = stageDomain(clause.domain);
    return (frame) => domain(frame).members(frame.budget);
  }
  const staged = stageValue(clause.term);
  return clause.kind === 'letting'
    ? (frame) => [ifDefined(staged, frame)]
    : (frame) => elementsOf(staged(frame) as Collection);
}

/** The indices of a matrix literal. */
export function stageIndices({ index, items, place }: TermOf<'build'>): Staged<readonly Value[]> {
  const domain = index && stageDomain(index);
  let fromOne: readonly Value[] | undefined;
  return (frame) => {
    const indices = domain?.(frame);
    if (!indices || (indices instanceof IntegerDomain && isOpenFromOne(indices.ranges))) {
      fromOne ??= oneTo(items.length);
      return fromOne;
    }
    if (indices.bound === items.length) return indices.members(frame.budget);
    const count = Number.isFinite(indices.bound) ? indices.bound : 'infinitely many';
    throw new InputError(`this matrix has ${items.length} items but ${count} indices`, place);
  };
}

function isOpenFromOne(ranges: Ranges): boolean {
  return ranges.length === 1 && ranges[0][0] === 1 && ranges[0][1] === Infinity;
}

function stageBuild(term: TermOf<'build'>): Staged {
  const { type, place } = term;
  const staged = term.items.map(stageValue);
  const indices = stageIndices(term);
  return (frame) => {
    frame.budget.spend(COST.item / 2 + 2 * staged.length);
    const items = staged.map((item) => item(frame));
    switch (type.kind) {
      case 'matrix':
        return { kind: 'matrix', indices: indices(frame), items };
      case 'record':
        return { kind: 'record', names: type.names, items };
      case 'set':
      case 'relation':
        return { kind: type.kind, items: distinctAscending(items) };
      case 'mset':
        return { kind: 'mset', items: ascending(items) };
      case 'function':
        return functionValue(items);
      case 'partition':
        return partitionValue(items as ValueOf<'set'>[]);
      case 'permutation': {
        const mapping = mappingValue('permutation', ascending(items));
        if (distinctAscending(mapping.arguments).length === items.length) return movedPoints(mapping);
        throw new InputError('a point appears twice in the cycles of this permutation', place);
      }
      default:
        return { kind: type.kind === 'sequence' ? 'sequence' : 'tuple', items };
    }
  };
}

export function stageSlice({ from, to }: Span<Term>): Staged<Slice> {
  const [first, last] = [from, to].map((bound) => bound && stageValue(bound));
  return (frame) => ({
    kind: 'slice',
    from: first ? ordinal(first(frame)) : -Infinity,
    to: last ? ordinal(last(frame)) : Infinity,
  });
}

function itemAt(matrix: Value, index: Value): Value {
  const { indices, items } = matrix as ValueOf<'matrix'>;
  const position = positionOf(indices, index);
  return position < 0 ? undefinedValue() : items[position];
}

function stageIndex(term: TermOf<'index'>): Staged {
  const target = stageValue(term.target);
  if (term.subscripts.every((subscript) => subscript.kind !== 'span')) {
    return term.subscripts
      .map(stageValue)
      .reduce((matrix, index) => (frame) => itemAt(matrix(frame), index(frame)), target);
  }
  const staged = term.subscripts.map((subscript) =>
    subscript.kind === 'span' ? stageSlice(subscript) : stageValue(subscript),
  );
  return (frame) => {
    const subscripts = staged.map((subscript) => subscript(frame));
    const pick = (value: Value, depth: number): Value => {
      if (depth === subscripts.length) return value;
      const subscript = subscripts[depth];
      if (typeof subscript !== 'object' || subscript.kind !== 'slice') return pick(itemAt(value, subscript), depth + 1);
      const { indices, items } = value as ValueOf<'matrix'>;
      frame.budget.spend(items.length);
      const kept = (_: Value, at: number): boolean =>
        rangesContain([[subscript.from, subscript.to]], ordinal(indices[at]));
      return {
        kind: 'matrix',
        indices: indices.filter(kept),
        items: items.filter(kept).map((item) => pick(item, depth + 1)),
      };
    };
    return pick(target(frame), 0);
  };
}

function stageProjection(term: TermOf<'project'>): Staged {
  const target = stageCharged(term.target);
  const columns = term.columns.map((column) => column && stageValue(column));
  return (frame) => {
    const rows = (target(frame) as ValueOf<'relation'>).items as readonly ValueOf<'tuple'>[];
    const wanted = columns.map((column) => column?.(frame));
    const matching = rows.filter(({ items }) =>
      wanted.every((value, at) => value === undefined || sameValue(value, items[at])),
    );
    return {
      kind: 'relation',
      items: matching.map(({ items }) => ({ kind: 'tuple', items: items.filter((_, at) => !columns[at]) })),
    };
  };
}

export function stageDomain(term: DomainTerm): Staged<Domain> {
  switch (term.kind) {
    case 'bool':
      return () => new BooleanDomain();
    case 'named':
      return (frame) => frame.domains[term.slot] ?? undefinedValue();
    case 'int': {
      const ranges = stageRanges(term.ranges);
      return (frame) => new IntegerDomain(ranges(frame));
    }
    case 'enum': {
      const base = stageDomain(term.base);
      const staged = stageRanges(term.ranges);
      return (frame) => {
        const { values } = base(frame) as EnumDomain;
        const ranges = staged(frame);
        frame.budget.spend(values.length);
        return new EnumDomain(values.filter(({ position }) => rangesContain(ranges, position)));
      };
    }
    default: {
      const parts = term.parts.map(stageDomain);
      const attributes = term.attributes.map(({ name, value }) => ({ name, value: value && stageValue(value) }));
      return (frame) => {
        frame.budget.spend(COST.item);
        const written = attributes.map(({ name, value }) => [name, Number(value?.(frame))] as const);
        return compoundDomain(
          term.type,
          parts.map((part) => part(frame)),
          collectAttributes(written),
        );
      };
    }
  }
}

function stageRanges(terms: readonly (Term | Span<Term>)[]): Staged<Ranges> {
  const parts = terms.map((term): Staged<Range[]> => {
    if (term.kind === 'span') {
      const slice = stageSlice(term);
      return (frame) => {
        const { from, to } = slice(frame);
        return [[from, to]];
      };
    }
    const staged = stageCharged(term);
    const values: Staged<readonly Value[]> = isScalar(term.type)
      ? (frame) => [staged(frame)]
      : (frame) => elementsOf(staged(frame) as Collection);
    return (frame) => values(frame).map((value) => [ordinal(value), ordinal(value)]);
  });
  return (frame) => unionOf(parts.length === 1 ? parts[0](frame) : parts.flatMap((part) => part(frame)));
}
