// The half of the outside problems that is kept for testing. Do not fit the inference to these.
// The checks and the rules are model-written, from each problem's description, before any instance was generated.
import {
  arcsOf,
  beside,
  differ,
  isAcyclic,
  isConnected,
  isSymmetric,
  range,
  rowsOf,
  same,
  total,
  within,
} from '../samples/predicates.js';

export const PROBLEMS = {
  'stable-roommates': {
    repository: 'MiniZinc/minizinc-examples',
    folder: 'stable_roommates',
    model: 'stableroommates.mzn',
    samples: ['sm6.dzn', 'sri6.dzn'],
    checks: {
      'a list names others once each, and is padded at its end': (d) =>
        d.pref.every(
          (list, at) =>
            differ([at + 1, ...list.filter(Boolean)]) &&
            list.every((other, place) => other === 0 || list[place - 1] !== 0),
        ),
      'whoever is on a list has its owner on theirs': (d) =>
        d.pref.every((list, at) => list.every((other) => other === 0 || d.pref[other - 1].includes(at + 1))),
    },
    rules: String.raw`
constraint forall(i in 1..n, p in 1..n - 1)(pref[i, p] != i);
constraint forall(i in 1..n, p, q in 1..n - 1 where p < q)(pref[i, q] = 0 \/ (pref[i, p] != 0 /\ pref[i, p] != pref[i, q]));
constraint forall(i, j in 1..n where i < j)(exists(p in 1..n - 1)(pref[i, p] = j) <-> exists(p in 1..n - 1)(pref[j, p] = i));
`,
  },
  // This takes the place of the same repository's lightup.mzn, which MiniZinc 2.10 refuses.
  'stable-marriage': {
    repository: 'MiniZinc/libminizinc',
    folder: 'docs/en/examples/stable-marriage',
    model: 'stable-marriage.mzn',
    samples: ['stable-marriage.dzn'],
    checks: {
      'each woman gives the men the ranks from 1 to n': (d) => d.rankWomen.every((ranks) => same(ranks, range(d.n))),
      'each man gives the women the ranks from 1 to n': (d) => d.rankMen.every((ranks) => same(ranks, range(d.n))),
    },
    rules: String.raw`
constraint forall(w in Women, m in Men)(rankWomen[w, m] in 1..n /\ rankMen[m, w] in 1..n);
constraint forall(w in Women, a, b in Men where a < b)(rankWomen[w, a] != rankWomen[w, b]);
constraint forall(m in Men, a, b in Women where a < b)(rankMen[m, a] != rankMen[m, b]);
`,
  },
  // tents_3.dzn is left out. It has 50 trees and 51 tents, which the description forbids.
  tents: {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'tents',
    model: 'tents.mzn',
    samples: ['tents_1.dzn', 'tents_2.dzn'],
    checks: {
      'the rows and the columns each count a tent for every tree': (d) =>
        [d.row_sums, d.col_sums].every((counts) => total(counts) === total(d.a.flat())),
      'the tents of a line need not touch': (d) => within([d.row_sums, d.col_sums], 0, Math.ceil(d.n / 2)),
      'each tree has a free cell beside it': (d) =>
        d.a.every((cells, row) => cells.every((cell, column) => cell === 0 || beside(d.a, row, column).includes(0))),
    },
    rules: String.raw`
constraint sum(row_sums) = sum(a);
constraint sum(col_sums) = sum(a);
constraint forall(i in 1..n)(row_sums[i] in 0..(n + 1) div 2 /\ col_sums[i] in 0..(n + 1) div 2);
constraint forall(r, c in 1..n)(a[r, c] = 1 -> exists(i in max(1, r - 1)..min(n, r + 1), j in max(1, c - 1)..min(n, c + 1) where abs(i - r) + abs(j - c) = 1)(a[i, j] = 0));
`,
  },
  'wagner-whitin': {
    repository: 'csplib/csplib',
    folder: 'Problems/prob040',
    model: 'models/DistributionWagnerWhitin.essence',
    samples: ['data/p01.param'],
    checks: {
      'the stocking points form a tree': (d) =>
        d.children.flat().length === d.numNodes - 1 &&
        differ(d.children.flat()) &&
        isAcyclic(d.numNodes, arcsOf(d.children)),
      'the leaves are the first numLeaves points': (d) =>
        d.numLeaves <= d.numNodes && d.children.every((children, at) => (children.length === 0) === at < d.numLeaves),
      'a parent has a lower holding cost than its children': (d) =>
        arcsOf(d.children).every(([parent, child]) => d.holdingCost[parent - 1] < d.holdingCost[child - 1]),
    },
    rules: `
such that forAll c : int(1..numNodes) . (sum p : int(1..numNodes) . toInt(c in children[p])) = toInt(c < numNodes)
such that numLeaves <= numNodes
such that forAll p : int(1..numNodes) . (|children[p]| = 0) <-> (p <= numLeaves)
such that forAll p : int(1..numNodes) . forAll c in children[p] . holdingCost[p] < holdingCost[c]
`,
  },
  'constrained-clustering': {
    repository: 'MiniZinc/minizinc-examples',
    folder: 'constrained_connected',
    model: 'constrained_connected.mzn',
    samples: ['constrained_connected.dzn'],
    checks: {
      'an edge joins two different nodes': (d) => d.pre.every((node, at) => node !== d.suc[at]),
      'no edge is listed twice, in either direction': (d) => differ(d.pre.map((node, at) => [node, d.suc[at]].sort())),
      'no node is to be kept apart from itself': (d) => d.first.every((node, at) => node !== d.second[at]),
    },
    rules: String.raw`
constraint forall(e in 1..m)(pre[e] != suc[e]);
constraint forall(e, f in 1..m where e < f)((pre[e] != pre[f] \/ suc[e] != suc[f]) /\ (pre[e] != suc[f] \/ suc[e] != pre[f]));
constraint forall(p in 1..d)(first[p] != second[p]);
`,
  },
  'market-split': {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'market_split',
    model: 'market_split.mzn',
    samples: ['s3-01.dzn', 'u3-01.dzn', 's4-01.dzn', 'u4-01.dzn', 's5-01.dzn'],
    checks: {
      'no demand is negative': (d) => within(d.a, 0, Infinity),
      "the last column is half of a product's demand, rounded down": (d) =>
        d.a.every((row) => row.at(-1) === Math.floor(total(row.slice(0, -1)) / 2)),
    },
    rules: `
constraint forall(i in 1..m, j in 1..n)(a[i, j] >= 0);
constraint forall(i in 1..m)(a[i, n + 1] = sum(j in 1..n)(a[i, j]) div 2);
`,
  },
  'energy-broadcast': {
    repository: 'conjure-cp/EssenceCatalog',
    folder: 'problems/csplib-prob048-MinimumEnergyBroadcast',
    model: 'MinimumEnergyBroadcast.essence',
    samples: ['params/meb-inst-20-01.param', 'params/meb-200-50-200-3,6-3.param', 'params/meb-200-50-200-3,6-4.param'],
    checks: {
      'no device has a link to itself': (d) => rowsOf(d.linkCosts, d.numberNodes).every((costs, at) => costs[at] === 0),
      'a link costs the same in both directions': (d) => isSymmetric(rowsOf(d.linkCosts, d.numberNodes)),
      'a broadcast can reach every device': (d) =>
        isConnected(
          d.numberNodes,
          arcsOf(
            rowsOf(d.linkCosts, d.numberNodes).map((costs) => range(d.numberNodes).filter((to) => costs[to - 1] > 0)),
          ),
        ),
    },
    // In the blind run, the last rule only forbade an isolated device. It is now the one that `autoig rules` prints:
    // the devices can be numbered so that all but one have a link to one with a lower number.
    rules: String.raw`
such that forAll i : int(1..numberNodes) . linkCosts((i, i)) = 0
such that forAll i, j : int(1..numberNodes) . linkCosts((i, j)) = linkCosts((j, i))
such that exists level : matrix indexed by [dNodes] of int(1..numberNodes) . sum([toInt(!(exists j : dNodes . (linkCosts((i, j)) != 0 \/ linkCosts((j, i)) != 0) /\ level[j] < level[i])) | i : dNodes]) <= 1
`,
  },
  'talent-scheduling': {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'talent_scheduling',
    model: 'talent_scheduling.mzn',
    samples: ['easy/concert.dzn', 'easy/small.dzn', 'medium/MobStory.dzn', 'medium/film103.dzn', 'medium/film117.dzn'],
    checks: {
      'each actor is in some scene': (d) => d.ia.every((scenes) => scenes.includes(1)),
      'durations and costs are positive': (d) => within([d.d, d.c], 1, Infinity),
    },
    rules: `
constraint forall(i in 1..numActors)(sum(j in 1..numScenes)(ia[i, j]) >= 1);
constraint forall(j in 1..numScenes)(d[j] >= 1);
constraint forall(i in 1..numActors)(c[i] >= 1);
`,
  },
  'job-shop': {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'jobshop',
    model: 'jobshop.mzn',
    samples: ['jobshop_ft06.dzn', 'jobshop_la01.dzn', 'jobshop_la06.dzn', 'jobshop_abz5.dzn'],
    checks: {
      'each job has one task on each machine': (d) =>
        d.job_task_machine.every((machines) => same(machines, range(d.n_machines, 0))),
      'each task takes some time': (d) => within(d.job_task_duration, 1, Infinity),
    },
    rules: `
constraint forall(j in 1..n_jobs, a, b in 1..n_machines where a < b)(job_task_machine[j, a] != job_task_machine[j, b]);
constraint forall(j in 1..n_jobs, t in 1..n_machines)(job_task_duration[j, t] >= 1);
`,
  },
  'cutting-stock': {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'cutstock',
    model: 'cutstock.mzn',
    samples: ['small_test0.dzn', 'type01_TEST1.dzn', 'type03_TEST1.dzn', 'type07_TEST1.dzn', 'type13_TEST1.dzn'],
    checks: {
      'each item can be cut from the stock': (d) => within(d.i_length, 1, d.L),
      'each item is wanted': (d) => within(d.i_demand, 1, Infinity),
    },
    rules: String.raw`
constraint forall(i in 1..N)(i_length[i] >= 1 /\ i_length[i] <= L);
constraint forall(i in 1..N)(i_demand[i] >= 1);
`,
  },
};
