import { type Arguments, all, type Predicates } from '../../formats/flatzinc/index.js';
import type { Literal, Of, Range, Variable } from '../../solver/index.js';
import { clip, hull, valuesOf } from '../../solver/ranges.js';
import { type ProtoWriter, term, terms } from './writer.js';

/** Writes one global constraint, once every variable has its final domain. */
export type PendingGlobal = (writer: ProtoWriter) => void;

function interval(writer: ProtoWriter, start: Variable, size: Variable, when: readonly Literal[] = []): number {
  const [earliest, latest] = hull(writer.domains[start]);
  const [shortest, longest] = hull(writer.domains[size]);
  if (shortest < 0) writer.sumIn([size], [1], clip(writer.domains[size], 0, longest));
  if (shortest === longest) {
    const fixed = { vars: [], coeffs: [], offset: Math.max(shortest, 0) };
    return writer.add({ interval: { start: term(start), size: fixed, end: term(start, fixed.offset) } }, when);
  }
  const end = writer.variable([[earliest + shortest, latest + longest]]);
  writer.sumIn([start, size, end], [1, 1, -1], [[0, 0]]);
  return writer.add({ interval: { start: term(start), size: term(size), end: term(end) } }, when);
}

/** No literal when the sizes cannot be zero, and otherwise one that is true when none of them is. */
function presence(writer: ProtoWriter, sizes: readonly Variable[]): Literal[] {
  const zeros = sizes.filter((size) => hull(writer.domains[size])[0] <= 0).map((size) => writer.equality(size, 0));
  if (zeros.length <= 1) return zeros.map((zero) => ~zero);
  const present = writer.variable([[0, 1]]);
  writer.post({ kind: 'reify', literal: ~present, constraint: { kind: 'clause', literals: zeros } });
  return [present];
}

function disjunctive(a: Arguments, strict: boolean): PendingGlobal {
  const [starts, sizes] = a.columns(2);
  return (writer) => {
    const intervals = starts.map((start, i) =>
      interval(writer, start, sizes[i], presence(writer, strict ? [] : [sizes[i]])),
    );
    writer.add({ noOverlap: { intervals } });
  };
}

export function writeCumulative(writer: ProtoWriter, { starts, durations, demands, capacity }: Of<'cumulative'>): void {
  const intervals = starts.map((start, i) => interval(writer, start, durations[i]));
  writer.add({ cumulative: { capacity: term(capacity), intervals, demands: terms(demands) } });
}

function diffn(a: Arguments): PendingGlobal {
  const [xs, ys, widths, heights] = a.columns(4);
  const strict = a.int(4) === 1;
  return (writer) => {
    const present = xs.map((_, i) => presence(writer, strict ? [] : [widths[i], heights[i]]));
    const xIntervals = xs.map((x, i) => interval(writer, x, widths[i], present[i]));
    const yIntervals = ys.map((y, i) => interval(writer, y, heights[i], present[i]));
    writer.add({ noOverlap_2d: { xIntervals, yIntervals } });
  };
}

export function writeCircuit(writer: ProtoWriter, { successors, firstIndex, partial }: Of<'circuit'>): void {
  const arcs = { tails: [] as number[], heads: [] as number[], literals: [] as Literal[] };
  successors.forEach((successor, tail) => {
    const nodes = valuesOf(clip(writer.domains[successor], firstIndex, firstIndex + successors.length - 1));
    const literals = nodes.flatMap((node) => {
      if (!partial && node - firstIndex === tail) return [];
      const literal = writer.equality(successor, node);
      arcs.tails.push(tail);
      arcs.heads.push(node - firstIndex);
      arcs.literals.push(literal);
      return literal;
    });
    // CP-SAT ignores a node that has no arc at all.
    writer.add({ boolOr: { literals } });
  });
  if (arcs.literals.length > 0) writer.add({ circuit: arcs });
}

/**
 * The Boolean channelling that CP-SAT would expand its own inverse into. That expansion calls some satisfiable models
 * infeasible in 9.15, such as inverse([2, a, b], [1, c, d]) on shifted copies of the variables.
 */
function inverse(a: Arguments): PendingGlobal {
  const [direct, inverted] = a.columns(2);
  const [firstDirect, firstInverted] = [a.int(2), a.int(3)];
  return (writer) => {
    const channel = (from: readonly Variable[], firstFrom: number, to: readonly Variable[], firstTo: number) => {
      const images: Range = [firstTo, firstTo + to.length - 1];
      from.forEach((variable, i) => {
        writer.sumIn([variable], [1], [images]);
        for (const image of valuesOf(clip(writer.domains[variable], ...images))) {
          const literals = [~writer.equality(variable, image), writer.equality(to[image - firstTo], firstFrom + i)];
          writer.add({ boolOr: { literals } });
        }
      });
    };
    channel(direct, firstDirect, inverted, firstInverted);
    channel(inverted, firstInverted, direct, firstDirect);
  };
}

/** States and letters count from 1, and state 0 rejects. */
function regular(a: Arguments): PendingGlobal {
  const letters = a.int(1);
  const next = a.ints(2);
  const live = [...next.keys()].filter((cell) => next[cell] !== 0);
  const automaton = {
    exprs: terms(a.variables(0)),
    startingState: a.int(3),
    finalStates: [...a.set(4).keys()],
    transitionTail: live.map((cell) => Math.floor(cell / letters) + 1),
    transitionLabel: live.map((cell) => (cell % letters) + 1),
    transitionHead: live.map((cell) => next[cell]),
  };
  const hopeless = live.length === 0 || automaton.finalStates.length === 0;
  return (writer) => writer.add(hopeless ? { boolOr: { literals: [] } } : { automaton });
}

/** The predicates of mznlib/ortools that our own model has no kind for. Each call is queued on `pending`. */
export function globalPredicates(pending: PendingGlobal[]): Predicates {
  const queued = (arity: number, read: (args: Arguments) => PendingGlobal): Predicates[string] => [
    arity,
    (args) => {
      pending.push(read(args));
      return all([]);
    },
  ];
  return {
    fzn_disjunctive: queued(2, (a) => disjunctive(a, false)),
    fzn_disjunctive_strict: queued(2, (a) => disjunctive(a, true)),
    autoig_diffn: queued(5, diffn),
    autoig_inverse: queued(4, inverse),
    autoig_regular: queued(5, regular),
  };
}
