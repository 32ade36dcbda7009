import { FALSE, TRUE } from './cnf.js';
import type { Context } from './context.js';
import { allDifferent } from './globals.js';
import { BinaryInteger, type Integer } from './integers.js';

/** Order-encoded positions cost clauses by the cube of the number of nodes. */
const MOST_ORDERED_NODES = 40;

/** Each node of the tour comes one position after its predecessor, except the first, which rules out a second cycle. */
export function circuit(context: Context, successors: readonly Integer[], first: number, partial: boolean): void {
  const { cnf } = context;
  const count = successors.length;
  for (const successor of successors) context.restrict(successor, [[first, first + count - 1]]);
  allDifferent(context, successors);
  const positions = successors.map(() =>
    count <= MOST_ORDERED_NODES ? context.integer([[0, count - 1]]) : new BinaryInteger(cnf, [[0, count - 1]]),
  );
  let noneEarlier = TRUE;
  for (const [node, position] of positions.entries()) {
    const loop = successors[node].equals(first + node);
    if (!partial && count > 1) cnf.add([-loop]);
    const skipped = partial ? loop : FALSE;
    const isFirst = cnf.and(noneEarlier, -skipped);
    noneEarlier = cnf.and(noneEarlier, skipped);
    cnf.add([-isFirst, -position.atLeast(1)]);
    for (const [from, successor] of successors.entries()) {
      if (from !== node)
        context.relate(position, '=', positions[from], cnf.and(successor.equals(first + node), -isFirst), 1);
    }
  }
}
