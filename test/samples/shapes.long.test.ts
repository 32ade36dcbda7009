// Each case plants a shape in random samples. Its own predicate, not the analysis, judges the variations.
import { expect, test } from 'vitest';
import { isTrue } from '../../src/samples/terms/evaluate.js';
import { hasNumbering } from '../../src/samples/terms/term.js';
import { seededRandom, shuffled } from '../../src/support/random.js';
import { dice, isAcyclic, isConnected, plain, range, sorted, studied } from './support.js';

const mixed = (roll, items) => shuffled(seededRandom(roll(1, 1e6)), items);
const costs = (count, roll) => range(count).map(() => roll(100, 900));
const arcsOf = (sets) => sets.flatMap((set, at) => set.map((to) => [at + 1, to]));
const setsOf = (n, arcs) => range(n).map((node) => new Set(arcs.filter(([from]) => from === node).map(([, to]) => to)));
const degree = (arcs, node, ends = [0, 1]) => arcs.filter((arc) => ends.some((end) => arc[end] === node)).length;
const isSimple = (edges) =>
  edges.every(([a, b]) => a !== b) && new Set(edges.map((edge) => String(sorted(edge)))).size === edges.length;
const isTree = (n, edges) => edges.length === n - 1 && isConnected(n, edges);
const isRooted = (n, arcs) => isTree(n, arcs) && range(n).every((node) => degree(arcs, node, [1]) <= 1);
const edgeList = (n, edge, roll) => ({ n, m: edge.length, edge, cost: costs(n, roll) });
const NODES = 'int: n; array[1..n] of int: cost;';
const EDGES = `${NODES} int: m; array[1..m, 1..2] of 1..n: edge;`;

/** Arcs from parents to children, with the nodes in random order. */
function tree(n, roll) {
  const order = mixed(roll, range(n));
  return range(n - 1).map((at) => [order[roll(0, at - 1)], order[at]]);
}

function grid(n) {
  const width = Math.ceil(Math.sqrt(n));
  const size = width * Math.ceil(n / width);
  const edges = range(size).flatMap((node) => [
    ...(node % width > 0 ? [[node, node + 1]] : []),
    ...(node + width <= size ? [[node, node + width]] : []),
  ]);
  return { size, edges };
}

const padded = (blankOf, isAtFront, domain = 'int') => ({
  what: `rows of ${domain} stay padded with ${blankOf(20)} at the ${isAtFront ? 'front' : 'end'}`,
  model: `int: n; int: w; array[1..n] of int: cost; array[1..n, 1..w] of ${domain}: item;`,
  sample(n, roll, w = 4 + (n % 3)) {
    const item = range(n).map(() => {
      const length = roll(2, w);
      const row = range(w).map((at) => (at > length ? blankOf(n) : domain === 'int' ? roll(40, 70) : roll(1, n)));
      return isAtFront ? row.toReversed() : row;
    });
    return { n, w, item, cost: costs(n, roll) };
  },
  sizes: (n) => ({ n, w: 3 + (n % 5) }),
  holds: ({ n, item }) =>
    item.every((row) => {
      const marks = row.map((value) =>
        value === blankOf(n) ? '.' : domain !== 'int' || (value >= 40 && value <= 70) ? 'x' : '?',
      );
      return (isAtFront ? /^\.*x+$/ : /^x+\.*$/).test(marks.join(''));
    }),
});

const CASES = [
  {
    what: 'sets of children stay a tree',
    model: `${NODES} array[1..n] of set of 1..n: children;`,
    sample: (n, roll) => ({ n, cost: costs(n, roll), children: setsOf(n, tree(n, roll)) }),
    holds: ({ n, children }) => isRooted(n, arcsOf(children)),
  },
  {
    what: 'one list of undirected edges stays a tree',
    model: EDGES,
    counts: [15],
    sample: (n, roll) =>
      edgeList(
        n,
        tree(n, roll).map((edge) => mixed(roll, edge)),
        roll,
      ),
    holds: ({ n, edge }) => isTree(n, edge),
  },
  {
    what: 'a list of arcs stays a tree below the root that a scalar names',
    model: `${EDGES} 1..n: root;`,
    sample: (n, roll, arcs = tree(n, roll)) => ({ ...edgeList(n, arcs, roll), root: arcs[0][0] }),
    sizes: (m) => ({ m }),
    holds: ({ n, edge, root }) => isRooted(n, edge) && degree(edge, root, [1]) === 0,
  },
  {
    what: 'parents stay a tree whose named root is its own parent',
    model: `${NODES} array[1..n] of 1..n: parent; 1..n: root;`,
    sample(n, roll, arcs = tree(n, roll)) {
      const parent = range(n).map((node) => arcs.find(([, to]) => to === node)?.[0] ?? node);
      return { n, cost: costs(n, roll), parent, root: arcs[0][0] };
    },
    holds: ({ n, parent, root }) =>
      parent[root - 1] === root &&
      isTree(
        n,
        parent.map((to, at) => [at + 1, to]).filter(([from, to]) => from !== to),
      ),
  },
  {
    what: 'the leaves that come first and have their own data stay the only leaves',
    model: `${NODES} int: leaves; array[1..leaves] of int: yield; array[1..n] of set of 1..n: children;`,
    sample(leaves, roll) {
      const [open, children] = [range(leaves), range(leaves).map(() => new Set())];
      while (open.length > 1) open.push(children.push(new Set(open.splice(0, roll(1, 4)))));
      return { n: children.length, leaves, children, cost: costs(children.length, roll), yield: costs(leaves, roll) };
    },
    sizes: (n) => (n % 2 ? { n } : { leaves: n }),
    holds: ({ n, leaves, children }) =>
      isRooted(n, arcsOf(children)) && children.every((set, at) => (set.length === 0) === at < leaves),
  },
  {
    what: 'the edges of a grid leave each node two to four neighbours',
    model: EDGES,
    counts: [30, 42, 64],
    sample: (n, roll, { size, edges } = grid(n)) => edgeList(size, edges, roll),
    holds: ({ n, edge }) =>
      isSimple(edge) &&
      isConnected(n, edge) &&
      range(n).every((node) => degree(edge, node) >= 2 && degree(edge, node) <= 4),
  },
  {
    what: 'a cubic graph that is written as sets of neighbours stays cubic',
    model: `${NODES} array[1..n] of set of 1..n: near;`,
    counts: [12, 18, 30],
    sample(n, roll, order = mixed(roll, range(n))) {
      const arcs = order.flatMap((node, at) => [1, n / 2, n - 1].map((step) => [node, order[(at + step) % n]]));
      return { n, cost: costs(n, roll), near: setsOf(n, arcs) };
    },
    sizes: (n) => ({ n: 2 * n }),
    holds: ({ near }) =>
      near.every(
        (set, at) => set.length === 3 && set.every((other) => other !== at + 1 && near[other - 1].includes(at + 1)),
      ),
  },
  {
    what: 'a list of edges stays regular',
    model: EDGES,
    counts: [21],
    sample: (n, roll, order = mixed(roll, range(n))) =>
      edgeList(
        n,
        order.flatMap((node, at) => [1, 3].map((step) => mixed(roll, [node, order[(at + step) % n]]))),
        roll,
      ),
    sizes: (n) => ({ n: n + 4 }),
    holds: ({ n, edge }) => isSimple(edge) && range(n).every((node) => degree(edge, node) === 4),
  },
  {
    what: 'tails and heads stay on different sides',
    model: EDGES,
    sample(n, roll, order = mixed(roll, range(n)), half = n >> 1) {
      const arcs = order.slice(0, half).flatMap((from) =>
        mixed(roll, order.slice(half))
          .slice(0, roll(1, 4))
          .map((to) => [from, to]),
      );
      return edgeList(n, arcs, roll);
    },
    holds: ({ edge }) => edge.every(([from]) => degree(edge, from, [1]) === 0),
  },
  {
    what: 'arcs lead from one layer to the next',
    model: `${NODES} array[1..n] of int: layer; array[1..n] of set of 1..n: next;`,
    sample(n, roll, layer = mixed(roll, range(n)).map((at) => at % 4)) {
      const arcs = range(n).flatMap((from) =>
        range(n).flatMap((to) => (layer[to - 1] === layer[from - 1] + 1 && roll(1, n) <= 7 ? [[from, to]] : [])),
      );
      return { n, cost: costs(n, roll), layer, next: setsOf(n, arcs) };
    },
    holds: ({ layer, next }) => arcsOf(next).every(([from, to]) => layer[to - 1] === layer[from - 1] + 1),
  },
  {
    what: 'columns that lie apart form a graph',
    model: `${NODES} int: m; array[1..m] of 1..n: early; array[1..m] of 1..n: witness; array[1..m] of 1..n: late;`,
    sample(n, roll, order = mixed(roll, range(n)), m = 2 * n + roll(3, 9)) {
      const arcs = mixed(
        roll,
        order.flatMap((from, at) => order.slice(at + 1).map((to) => [from, to])),
      ).slice(0, m);
      const [early, late] = [0, 1].map((end) => arcs.map((arc) => arc[end]));
      return { n, m, cost: costs(n, roll), early, witness: arcs.map(() => roll(1, n)), late };
    },
    holds: ({ n, early, late }) =>
      isAcyclic(
        n,
        early.map((from, row) => [from, late[row]]),
      ),
  },
  {
    what: 'two rows are enough to keep anyone from being paired with themselves',
    model: EDGES,
    counts: [16],
    sample: (n, roll) =>
      edgeList(
        n,
        [
          [3, 9],
          [12, 5],
        ],
        roll,
      ),
    sizes: (n) => ({ n: 4 + (n % 3), m: 2 + (n % 2) }),
    holds: ({ edge }) => isSimple(edge),
  },
  {
    what: 'the start of a tour gets no predecessor',
    model: `${EDGES} 1..n: start;`,
    counts: [9],
    sample: (n, roll) => ({
      ...edgeList(
        n,
        [
          [5, 2],
          [6, 1],
          [1, 8],
          [4, 8],
        ],
        roll,
      ),
      start: 5,
    }),
    holds: ({ n, edge, start }) => isAcyclic(n, edge) && degree(edge, start, [1]) === 0,
  },
  {
    what: 'no order is sent to the depot',
    model: `${NODES} 1..n: depot; int: m; array[1..m] of 1..n: site; array[1..m] of int: weight;`,
    counts: [9],
    sample: (n, roll) => ({
      n,
      cost: costs(n, roll),
      depot: 4,
      m: 6,
      site: [3, 9, 5, 3, 1, 7],
      weight: costs(6, roll),
    }),
    holds: ({ depot, site }) => !site.includes(depot),
  },
  {
    what: 'two sets stay a partition, and sets in each row stay disjoint or nested',
    model: `${NODES} set of 1..n: left; set of 1..n: right; int: m; array[1..m] of set of 1..n: may;
      array[1..m] of set of 1..n: must; array[1..m] of set of 1..n: never;`,
    sample(n, roll, order = mixed(roll, range(n)), m = 5 + (n % 6)) {
      const rows = range(m).map(() => mixed(roll, range(n)));
      const part = (from, to) => rows.map((row) => new Set(row.slice(from, to())));
      const [left, right] = [new Set(order.slice(0, n >> 1)), new Set(order.slice(n >> 1))];
      return {
        n,
        cost: costs(n, roll),
        left,
        right,
        m,
        may: part(0, () => roll(4, 6)),
        must: part(0, () => roll(0, 3)),
        never: part(6, () => roll(8, 11)),
      };
    },
    sizes: (n) => ({ n: n + 6 }),
    holds: ({ n, left, right, may, must, never }) =>
      String(sorted([...left, ...right])) === String(range(n)) &&
      may.every(
        (set, row) => must[row].every((own) => set.includes(own)) && !never[row].some((own) => set.includes(own)),
      ),
  },
  padded(() => 0, true),
  padded(() => 99, false),
  padded(() => -1, true),
  padded((n) => n + 1, false, '1..n + 1'),
  {
    what: 'levels stay discrete',
    model: 'int: n; array[1..n] of int: seats; array[1..n] of int: cost;',
    sample: (n, roll) => ({ n, cost: costs(n, roll), seats: range(n).map(() => [4, 6, 9, 12, 16][roll(0, 4)]) }),
    holds: ({ seats }) => seats.every((own) => [4, 6, 9, 12, 16].includes(own)),
  },
  {
    what: 'no two products have the same features',
    model: `${NODES} int: w; array[1..n, 1..w] of 0..1: has;`,
    sample: (n, roll, w = n > 20 ? 6 : 5) => ({
      n,
      w,
      cost: costs(n, roll),
      has: mixed(roll, range(2 ** w - 1))
        .slice(0, n)
        .map((bits) => range(w, 0).map((bit) => (bits >> bit) & 1)),
    }),
    holds: ({ n, has }) => new Set(has.map(String)).size === n,
  },
  {
    what: 'a matrix stays triangular, and another says who of two plays at home',
    model: 'int: n; array[1..n, 1..n] of int: flow; array[1..n, 1..n] of int: venue;',
    sample(n, roll, coins = range(n).map(() => range(n).map(() => roll(1, 2)))) {
      const square = (value) => range(n, 0).map((i) => range(n, 0).map((j) => value(i, j)));
      return {
        n,
        flow: square((i, j) => (i < j ? roll(100, 900) : 0)),
        venue: square((i, j) => (i === j ? 0 : i < j ? coins[i][j] : 3 - coins[j][i])),
      };
    },
    holds: ({ flow, venue }) =>
      flow.every((row, i) =>
        row.every((own, j) => (i < j || own === 0) && (i === j || venue[i][j] + venue[j][i] === 3)),
      ),
  },
];

test.each(CASES)('$what', async ({ model, sample, counts = [12, 17, 31], sizes = (n) => ({ n }), holds }) => {
  const originals = counts.map((n) => sample(n, dice(n)));
  const { analysis, data, varied } = await studied(model, originals);
  for (const [at, original] of originals.entries()) {
    expect(holds(plain(original))).toBe(true);
    expect(data({}, { change: 0, sample: at })).toEqual(plain(original));
  }
  for (const seed of range(40)) {
    const asked = sizes(5 + ((seed * 13) % 50));
    const instance = data(asked, { seed });
    expect(instance).toMatchObject(asked);
    expect(holds(instance), JSON.stringify(instance)).toBe(true);
  }

  // Each rule's term agrees with its test, also on instances with a few damaged cells.
  const rules = analysis.rules.filter(({ term, holds }) => holds && term !== undefined && !hasNumbering(term));
  const verdicts = range(30).flatMap((seed) => {
    const [instance, roll] = [varied(sizes(8), { seed }), dice(seed)];
    for (const field of analysis.free.filter(({ axes }) => axes.length > 0)) {
      const cells = instance.cells(field);
      const other = () => cells[roll(0, cells.length - 1)];
      const { first, size } = instance.targetOf(field);
      const stranger = () => (field.target ? roll(first, first + size - 1) : Number(other()) + 1);
      const damaged = () => (field.kind === 'number' && roll(0, 1) ? stranger() : other());
      instance.set(
        field,
        cells.map((own) => (roll(1, 6) > 1 ? own : damaged())),
      );
    }
    for (const rule of rules) expect(isTrue(rule.term, instance), rule.text).toBe(rule.holds(instance));
    return rules.map((rule) => rule.holds(instance));
  });
  expect(verdicts).toContain(false);
});

test('the early nodes of a long chain of tasks get their predecessors back, though few tasks come before them', async () => {
  const [n, roll] = [6000, dice(1)];
  const after = range(n).map((task) => new Set([task + 1, task + roll(1, 50)].filter((next) => next <= n)));
  const { data } = await studied('int: n; array[1..n] of set of 1..n: after; solve satisfy;', [{ n, after }]);
  for (const seed of range(4)) {
    const varied = data({ n }, { seed }).after;
    const followers = new Set(varied.flat());
    expect(range(n - 1, 2).filter((task) => !followers.has(task))).toEqual([]);
    expect(varied.every((set, at) => set.length <= 2 && set.every((next) => next > at + 1))).toBe(true);
  }
});
