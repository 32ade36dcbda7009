import type { Range } from '../../solver/model.js';
import { sizeOf, unionOf, valuesOf } from '../../solver/ranges.js';
import { InputError, type Place } from '../../support/errors.js';
import { COST } from '../budget.js';
import { type Binder, type Clause, DECISION, type DomainTerm, type Term, type TermOf } from '../checking/term.js';
import { stageIndices, stageSlice, stageSource, stageValue } from '../evaluation/expressions.js';
import { bindValue, type Frame, patternMismatch } from '../evaluation/frame.js';
import type { Builder } from '../symbolic/builder.js';
import { functional, listOf, named, partitioned } from '../symbolic/collections.js';
import { asBag, type Collection, contains, counted, matches } from '../symbolic/comparison.js';
import { and, any, type Bool, implies, not, or } from '../symbolic/formula.js';
import { atMost, boundsOf, type Int, normalize } from '../symbolic/linear.js';
import { type Attempt, attempt, definedIf } from '../symbolic/partiality.js';
import { settled, toInt } from '../symbolic/posting.js';
import { type Subscript, select, subscripted } from '../symbolic/selection.js';
import {
  Bag,
  columnsOf,
  type Entry,
  fixedList,
  isInt,
  isScalar,
  lift,
  present,
  type Symbolic,
  type Tuple,
  tuple,
  Unsupported,
  type Variant,
} from '../symbolic/values.js';
import { ifDefined, undefinedValue } from '../undefined.js';
import { ordinal } from '../value.js';
import { OPERATORS } from './operators.js';

/** Adds the names that depend on decision variables to the evaluator's frame. */
export interface SymbolicFrame extends Frame {
  readonly builder: Builder;
  readonly symbols: (Attempt<Symbolic> | undefined)[];
}

/** A term is walked once to make a closure, which a loop then calls for each of its turns. */
export type Staged<Result = Symbolic> = (frame: SymbolicFrame) => Result;

/** One run of a comprehension. */
interface Run {
  /** Called for each combination of the generators, with the condition under which it counts. */
  readonly visit: (guard: Bool) => void;
  /** Whether every generator so far has drawn in a known order. */
  sorted: boolean;
}
type Loop = (frame: SymbolicFrame, guard: Bool, run: Run) => void;

export function stageCondition(term: Term): Staged<Bool> {
  return stageTerm(term) as Staged<Bool>;
}

export function stageTerm(term: Term): Staged {
  if (term.level !== DECISION) {
    const evaluate = stageValue(term);
    return term.type.kind === 'int' || term.type.kind === 'bool'
      ? (evaluate as Staged)
      : (frame) => lift(evaluate(frame), frame.budget);
  }
  const raw = stageRaw(term);
  if (term.type.kind !== 'bool') return raw;
  return (frame) => {
    const { value, defined } = attempt(frame.builder, raw, frame);
    return defined !== false && and(defined, value as Bool);
  };
}

/** Flattens a term, leaving it to the caller to deal with its being undefined. */
export function stageRaw(term: Term): Staged {
  return term.kind === 'name' ? stageNode(term) : located(stageNode(term), term.place);
}

export function located<Result>(staged: Staged<Result>, place: Place): Staged<Result> {
  return (frame) => {
    try {
      return staged(frame);
    } catch (error) {
      if (error instanceof RangeError) throw new InputError('this is built from too long a chain of lettings', place);
      throw error instanceof Unsupported ? new InputError(`${error.message} is not supported`, place) : error;
    }
  };
}

function stageNode(term: Term): Staged {
  switch (term.kind) {
    case 'name':
    case 'invariant': {
      const { slot } = term;
      const staged = term.kind === 'invariant' && stageTerm(term.term);
      return (frame) => {
        const { symbols, builder } = frame;
        if (staged) symbols[slot] ??= attempt(builder, staged, frame);
        const { value, defined } = symbols[slot] ?? undefinedValue();
        definedIf(builder, defined);
        return value as Symbolic;
      };
    }
    case 'apply':
      return stageApply(term);
    case 'build':
      return stageBuild(term);
    case 'index': {
      const target = stageTerm(term.target);
      const subscripts = term.subscripts.map(
        (subscript): Staged<Subscript> => (subscript.kind === 'span' ? stageSlice(subscript) : stageTerm(subscript)),
      );
      return (frame) =>
        subscripted(
          frame.builder,
          target(frame),
          subscripts.map((subscript) => subscript(frame)),
        );
    }
    case 'component': {
      const target = stageTerm(term.target);
      return (frame) => (target(frame) as Tuple).items[term.position];
    }
    case 'tagged': {
      const item = stageTerm(term.item);
      return (frame) => ({ kind: 'variant', options: new Map([[term.name, present(item(frame))]]) });
    }
    case 'option':
    case 'active': {
      const target = stageTerm(term.target);
      return (frame) => {
        const { when, item } = (target(frame) as Variant).options.get(term.name) ?? undefinedValue();
        if (term.kind === 'active') return when;
        definedIf(frame.builder, when);
        return item;
      };
    }
    case 'project': {
      const target = stageTerm(term.target);
      const columns = term.columns.map((column) => column && stageTerm(column));
      return (frame) => {
        const relation = counted(frame.builder, target(frame) as Bag);
        const rows = matches(
          frame.builder,
          relation,
          columns.map((column) => column?.(frame)),
        );
        const free = (item: Symbolic): Tuple => tuple(columnsOf(item).filter((_, at) => !columns[at]));
        return new Bag(
          rows.map(({ when, item }) => ({ when, item: free(item) })),
          'none',
          relation.sorted,
        );
      };
    }
    case 'comprehension':
      return stageComprehension(term);
    default:
      return stageTerm(term);
  }
}

function stageApply({ operator, operands, type }: TermOf<'apply'>): Staged {
  const [first, second, third] = operands.map(stageTerm) as Staged<never>[];
  switch (operator) {
    case 'both':
      return (frame) => {
        const left: Bool = first(frame);
        return left !== false && and(left, second(frame));
      };
    case 'either':
    case 'implies':
      return (frame) => {
        const left = operator === 'either' ? first(frame) : not(first(frame));
        return left === true || or(left, second(frame));
      };
    case 'catchUndef':
      return (frame) => {
        const { builder } = frame;
        const main = attempt<SymbolicFrame, Symbolic>(builder, first, frame);
        if (main.value === undefined) return second(frame);
        if (main.defined === true) return main.value;
        const fallback = attempt<SymbolicFrame, Symbolic>(builder, second, frame);
        definedIf(builder, or(main.defined, fallback.defined));
        return select(builder, toInt(builder, main.defined), [fallback.value ?? main.value, main.value]);
      };
    default: {
      const flatten = OPERATORS[operator];
      return (frame) => flatten(frame.builder, first(frame), second?.(frame), third?.(frame), type);
    }
  }
}

function stageBuild(term: TermOf<'build'>): Staged {
  const { type } = term;
  const staged = term.items.map(stageTerm);
  const indices = stageIndices(term);
  return (frame) => {
    const { builder } = frame;
    frame.budget.spend(staged.length);
    const items = staged.map((item) => item(frame));
    switch (type.kind) {
      case 'tuple':
      case 'record':
        return tuple(items);
      case 'matrix':
        return { kind: 'matrix', indices: indices(frame).map(ordinal), items };
      case 'sequence':
        return new Bag(
          items.map((item, at) => present(tuple([at + 1, item]))),
          'none',
          true,
        );
      case 'function':
        return functional(builder, new Bag(items.map(present), 'ignored'));
      case 'partition':
        return partitioned(builder, items as Bag[]);
      default:
        return new Bag(items.map(present), type.kind === 'mset' ? 'counted' : 'ignored');
    }
  };
}

function stageComprehension({ body: term, clauses }: TermOf<'comprehension'>): Staged {
  const loop = stageLoop(clauses);
  const body = stageTerm(term);
  return (frame) => {
    const entries: Entry[] = [];
    const visit = (when: Bool): void => {
      const item = under(frame, when, body);
      frame.budget.spend(2 * COST.item);
      if (item !== undefined) entries.push({ when, item });
    };
    const run = { visit, sorted: true };
    loop(frame, true, run);
    return listOf(entries, run.sorted);
  };
}

/** Flattens something that has to be defined only when a guard holds. */
function under<Result>(frame: SymbolicFrame, guard: Bool, staged: Staged<Result>): Result | undefined {
  if (guard === true) return staged(frame);
  const { value, defined } = attempt(frame.builder, staged, frame);
  definedIf(frame.builder, implies(guard, defined));
  return value;
}

export function stageLoop(clauses: readonly Clause[]): Loop {
  return clauses.reduceRight<Loop>(
    (rest, clause) => stageClause(clause, rest),
    (_, guard, run) => run.visit(guard),
  );
}

function stageClause(clause: Clause, rest: Loop): Loop {
  if (clause.kind === 'condition') {
    const condition = stageCondition(clause.term);
    return (frame, guard, run) => {
      const narrower = and(guard, condition(frame));
      if (narrower !== false) rest(frame, narrower, run);
    };
  }
  const { binder } = clause;
  const { place, level } = clause.kind === 'over' ? clause.domain : clause.term;
  if (clause.kind === 'letting') {
    const bind = stageLetting(binder, clause.term);
    return (frame, guard, run) => {
      bind(frame);
      rest(frame, guard, run);
    };
  }
  if (level !== DECISION) {
    const source = stageSource(clause);
    return (frame, guard, run) => {
      for (const value of under(frame, guard, source) ?? []) {
        frame.budget.spend(2);
        bindValue(frame, binder, value, place);
        rest(frame, guard, run);
      }
    };
  }
  const source =
    clause.kind === 'over' ? stageOpenRanges(clause.domain) : (stageTerm(clause.term) as Staged<Collection>);
  return (frame, guard, run) => {
    const { entries, sorted } = counted(frame.builder, under(frame, guard, source) ?? new Bag([], 'none', true));
    run.sorted &&= sorted || entries.length <= 1;
    for (const { when, item } of entries) {
      frame.budget.spend(2);
      const narrower = and(guard, settled(frame.builder, when));
      if (narrower === false) continue;
      if (clause.kind === 'over') bindValue(frame, binder, item as number, place);
      else bindSymbolic(frame, binder, { value: item, defined: true }, place);
      rest(frame, narrower, run);
    }
  };
}

/** The integers that a domain with unknown bounds may hold, each present when it does. */
function stageOpenRanges(domain: DomainTerm): Staged<Bag> {
  const ranges = (domain.kind === 'int' ? domain.ranges : []).map((range) =>
    (range.kind === 'span' ? [range.from as Term, range.to as Term] : [range]).map(stageTerm),
  );
  return (frame) => {
    const { builder } = frame;
    const parts = ranges.map((staged): { hull: Range[]; has: (value: number) => Bool } => {
      const [from, to = from] = staged.map((bound) => bound(frame));
      if (isInt(from) && isInt(to)) {
        const has = (value: number): Bool => and(atMost(builder, from, value), atMost(builder, value, to));
        return { hull: [[boundsOf(builder, from)[0], boundsOf(builder, to)[1]]], has };
      }
      const bag = asBag(from as Collection);
      return {
        hull: bag.entries.map(({ item }) => boundsOf(builder, item as Int)),
        has: (value) => contains(builder, bag, value),
      };
    });
    const hull = unionOf(parts.flatMap((part) => part.hull));
    frame.budget.spend(COST.variable * sizeOf(hull));
    return new Bag(
      valuesOf(hull).map((item) => ({ when: any(parts.map(({ has }) => has(item))), item })),
      'none',
      true,
    );
  };
}

/** A letting is a macro: if it is undefined, so is each use of it, and nothing else. */
export function stageLetting(binder: Binder, term: Term): Staged<void> {
  if (term.level !== DECISION) {
    const evaluate = stageValue(term);
    return (frame) => bindValue(frame, binder, ifDefined(evaluate, frame), term.place);
  }
  const staged = stageTerm(term);
  return (frame) => {
    const { builder } = frame;
    const { value, defined } = attempt(builder, staged, frame);
    // Chains of lettings must not grow into deep formulas or long sums.
    const isCondition = value !== undefined && isScalar(value) && !isInt(value);
    const compact = isCondition
      ? named(builder, value)
      : value !== undefined && isInt(value)
        ? normalize(builder, value)
        : value;
    bindSymbolic(frame, binder, { value: compact, defined: named(builder, defined) }, term.place);
  };
}

function bindSymbolic(frame: SymbolicFrame, binder: Binder, { value, defined }: Attempt<Symbolic>, place: Place): void {
  if (typeof binder === 'number') {
    frame.symbols[binder] = { value, defined };
    return;
  }
  const whole = value as Tuple | Collection | undefined;
  const items = whole && (whole.kind === 'tuple' ? whole : fixedList(whole)).items;
  if (items && items.length !== binder.length) throw patternMismatch(binder, items, place);
  for (const [at, part] of binder.entries()) bindSymbolic(frame, part, { value: items?.[at], defined }, place);
}
