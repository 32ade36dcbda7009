const GIVEN = 'given n : int(1..10000000)\nletting Node be domain int(1..n)\n';
const ORDER = `${GIVEN}find order : matrix indexed by [Node] of Node\nsuch that allDiff(order)`;
const ARCS = `${GIVEN}find arcs : relation (size 10 * n) of (Node * Node)\n`;

export const LARGE_GENERATORS: Readonly<Record<string, { readonly text: string; readonly n: number }>> = {
  permutation: { n: 10_000, text: ORDER },
  'permutation, in MiniZinc': {
    n: 10_000,
    text: 'include "all_different.mzn"; 1..10000000: n; array[1..n] of var 1..n: order; constraint all_different(order);',
  },
  'bijection without fixed points': {
    n: 10_000,
    text: `${GIVEN}find next : function (total, bijective) Node --> Node\nsuch that forAll i : Node . next(i) != i`,
  },
  'permutation that keeps parity': { n: 10_000, text: `${ORDER}, forAll i : Node . order[i] % 2 = i % 2` },
  'permutation within 5 places': { n: 10_000, text: `${ORDER}, forAll i : Node . |order[i] - i| <= 5` },
  'injection into a grid': {
    n: 10_000,
    text: `${GIVEN}find at : function (total, injective) Node --> (int(1..1000), int(1..1000))`,
  },
  'graph of 10 n edges': { n: 5000, text: `${GIVEN}find edges : set (size 10 * n) of set (size 2) of Node` },
  'relation of 10 n arcs': { n: 5000, text: ARCS },
  'the same, at most 20 apart': { n: 5000, text: `${ARCS}such that forAll (a, b) in arcs . |a - b| <= 20` },
  'the same, rising in level': {
    n: 5000,
    text: `${ARCS}find level : matrix indexed by [Node] of int(1..20)\nsuch that forAll (a, b) in arcs . level[a] < level[b]`,
  },
  'n ascending pairs': {
    n: 6400,
    text: `${GIVEN}find pairs : set (size n) of (Node, Node)\nsuch that forAll (a, b) in pairs . a < b`,
  },
};
