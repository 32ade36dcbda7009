import { describe, expect, it } from 'vitest';
import { checkSolution, compile, instantiate, printValue } from '../../src/essence/index.js';
import { Solver } from '../../src/solver/index.js';
import { bruteForce, parse, solutions } from './solving.js';

function evaluate(expression) {
  const text = `letting E be new type enum {north, east, south}\nletting it be ${expression}`;
  const value = instantiate(parse(text), new Map()).values.get('it');
  return value === undefined ? 'undefined' : printValue(value);
}

describe('an expression has the value that Essence gives it', () => {
  it.each([
    ['1 + 2 * 3 - 4 - 5', '-2'],
    [`0${' - 2'.repeat(5000)}`, '-10000'],
    [`0${' - 3 + 1'.repeat(5000)}`, '-10000'],
    [`{1, 2, 3}${' - {1}'.repeat(300)} - {3}`, '{2}'],
    [`mset(1, 1, 1)${' - mset(2)'.repeat(20)} - mset(1) - mset(1)`, 'mset(1)'],
    [`{1}${' union {2}'.repeat(300)}`, '{1, 2}'],
    [
      '({2, 3} ~< {1}, {1} ~< {1, 2}, {1, 3} ~< {1, 2}, {{1}} ~< {{2}}, mset(1, 2) ~< mset(1, 1))',
      '(true, true, true, true, true)',
    ],
    ['({1} .< {0, 1}, [1, 5] .< [2, 0], (2, true) .>= (2, true), {1} ~< {1})', '(true, true, true, false)'],
    ['(sequence(4, 5) = [4, 5; int(7..8)], [4] != sequence(4, 5))', '(true, true)'],
    ['-2 ** 2', '-4'],
    ['2 ** 3 ** 2', '512'],
    ['2 * 3!', '12'],
    ['0 ** 0 + (-1) ** 1000001', '0'],
    ['(7 / 2, -7 / 2, 7 / -2, -7 / -2)', '(3, -4, -4, 3)'],
    ['(7 % 2, -7 % 2, 7 % -2, -7 % -2, -4 % 2)', '(1, 1, -1, -1, 0)'],
    ['-9007199254740991 / 9007199254740990', '-2'],
    ['false = false \\/ true', 'true'],
    ['true \\/ true /\\ false', 'true'],
    ['false -> false /\\ false', 'true'],
    ['!false = true', 'true'],
    ['1 + 1 in {2} = true', 'true'],
    ['{1} union {2} intersect {3}', '{1}'],
    ['sum i : int(1..3) . i + 1', '9'],
    ['product i in {2, 3, 3} . i', '6'],
    ['forAll i, j : int(1..3), i < j . i + j > 2', 'true'],
    ['[i * 10 + j | {i, j} <- powerSet({3, 1, 2})]', '[12, 13, 23; int(1..3)]'],
    ['[p | p <- sequence(5, 4)]', '[(1, 5), (2, 4); int(1..2)]'],
    ['[y | i : int(1..3), letting y be i * i, y > 1]', '[4, 9; int(1..2)]'],
    ['[a + b | [a, b] <- [[1, 2], [3, 4]]]', '[3, 7; int(1..2)]'],
    ['[[1, 2], [3, 4]][.., 2]', '[2, 4; int(1..2)]'],
    ['[5, 6, 7][2..]', '[6, 7; int(2..3)]'],
    ['[0, 1] = [0, 1; int(0..1)]', 'false'],
    ['flatten([[[1], [2]], [[3], [4]]])', '[1, 2, 3, 4; int(1..4)]'],
    ['[1, 2] <lex [1, 2, 0]', 'true'],
    ['mset(1, 1, 2) union mset(1, 2, 2)', 'mset(1, 1, 2, 2)'],
    ['mset(1, 1, 2) intersect mset(1, 1, 1)', 'mset(1, 1)'],
    ['mset(1, 1, 2) - mset(1)', 'mset(1, 2)'],
    ['hist([3, 1, 3])', '[(1, 1), (3, 2); int(1..2)]'],
    ['preImage(function(1 --> 5, 2 --> 6, 3 --> 5), 5)', '{1, 3}'],
    ['restrict(function(1 --> 5, 2 --> 6), int(2..9))', 'function(2 --> 6)'],
    ['relation((1, 2), (1, 3), (2, 3))(1, _)', 'relation(tuple(2), tuple(3))'],
    ['(together({1, 7}, partition({1}, {2})), apart({1, 7}, partition({1}, {2})))', '(false, false)'],
    ['party(2, partition({1, 2}, {3}))', '{1, 2}'],
    ['compose(permutation((1, 2)), permutation((2, 3)))', 'permutation((1, 2, 3))'],
    ['image(permutation((1, 2)), 7)', '7'],
    ['(sequence(1, 1) subsequence sequence(1, 2, 1), sequence(1, 1) substring sequence(1, 2, 1))', '(true, false)'],
    ['(succ(east), max([north, east]), |`E`|)', '(south, east, 3)'],
    ['record {b = 1, a = 2}[a]', '2'],
    ['gcc([1, 2, 2], [2, 3], [2, 0]) /\\ atmost([1, 2, 2], [1], [1]) /\\ !atleast([1, 2, 2], [2], [1])', 'true'],
    ['1 / 0', 'undefined'],
    ['2 ** -1', 'undefined'],
    ['max([i | i : int(1..0)])', 'undefined'],
    ['function(1 --> 1, 1 --> 2)', 'undefined'],
    ['(1 / 0 = 1, 1 / 0 != 1, !(1 / 0 = 1))', '(false, false, true)'],
    ['[true][2] = false', 'true'],
    ['catchUndef(1 / 0, 9)', '9'],
    ['[i | i : int(0..1), letting q be 1 / i]', '[0, 1; int(1..2)]'],
    ['exists i : int(1..2) . exists j : int(1..[1][i]) . true', 'true'],
    ['or([true | i : int(1..2), j : int(1..[1][i])])', 'false'],
  ])('%s is %s', (expression, value) => {
    expect(evaluate(expression)).toBe(value);
  });
});

describe('a domain has as many values as combinatorics says', () => {
  it.each([
    ['set (size 3) of int(1..6)', 20],
    ['set (maxSize 2) of int(1..30)', 1 + 30 + 435],
    ['set of set of int(1..3)', 256],
    ['mset (size 3) of int(1..4)', 20],
    ['mset (size 2, maxOccur 1) of int(1..20)', 190],
    ['function int(1..3) --> int(1..3)', 64],
    ['function (total, surjective) int(1..4) --> int(1..3)', 36],
    ['function (injective) int(1..3) --> int(1..3)', 34],
    ['function (size 1) int(1..12) --> bool', 24],
    ['sequence (injective) of int(1..3)', 16],
    ['function int(1..0) --> partition from int(1..30)', 1],
    ['relation (equivalence) of (int(1..3) * int(1..3))', 5],
    ['relation (partialOrder) of (int(1..3) * int(1..3))', 19],
    ['relation (transitive) of (int(1..3) * int(1..3))', 171],
    ['relation (weakOrder) of (int(1..3) * int(1..3))', 13],
    ['relation (linearOrder) of (int(1..3) * int(1..3))', 6],
    ['relation (preOrder) of (int(1..3) * int(1..3))', 29],
    ['relation (connex, aSymmetric) of (int(1..3) * int(1..3))', 8],
    ['relation (serial) of (int(1..3) * int(1..3))', 343],
    ['relation (coreflexive) of (int(1..3) * int(1..3))', 8],
    ['relation (Euclidean) of (int(1..3) * int(1..3))', 39],
    ['partition from int(1..5)', 52],
    ['partition (numParts 2) from int(1..5)', 15],
    ['partition (regular) from int(1..6)', 27],
    ['permutation (numMoved 5) of int(1..5)', 44],
    ['variant {a : bool, b : set of int(1..2), c : int(1..0)}', 6],
    ['matrix indexed by [int(1..0)] of int(1..0)', 1],
  ])('%s has %i', (domain, count) => {
    expect(solutions(`find x : ${domain}`)).toHaveLength(count);
    expect(bruteForce(`find x : ${domain}`)).toHaveLength(count);
  });
});

describe('compiling', () => {
  const modelOf = (text) => compile(parse(text), new Map()).model;

  it('takes an attribute as a constraint', () => {
    expect(solutions('find f : function int(1..3) --> int(1..3) such that total(f), injective(f)')).toHaveLength(6);
    expect(solutions('find s : set of int(1..4) such that maxSize(s - {1}, 0)')).toEqual(['{1}', '{}']);
  });

  it('counts a small codomain whose estimate overflows', () => {
    expect(solutions('find f : function (surjective) bool --> partition (numParts 1) from int(1..150)')).toHaveLength(
      3,
    );
  });

  it('keeps the symmetric values of an unnamed type', () => {
    expect(solutions('letting U be new type of size 2 find x : U')).toEqual(['U_1', 'U_2']);
  });

  it('finds an optimum that the evaluator confirms', () => {
    const specification = parse('find s : set of int(1..6) such that sum(s) <= 10 maximising product(s)');
    const { model, finds } = compile(specification, new Map());
    const { values } = new Solver(model).solve({});
    expect(values[model.objective.variable]).toBe(30);
    expect(checkSolution(specification, new Map(), new Map([['s', finds[0].decode(values)]]))).toEqual({
      valid: true,
      objective: 30,
    });
  });

  it('turns unary constraints into domains and equal cells into one variable', () => {
    const model = modelOf(`find m : matrix indexed by [int(1..3), int(1..3)] of int(0..9)
      such that forAll i, j : int(1..3) . m[i, j] = m[j, i] /\\ (i = j -> m[i, j] = 0) /\\ 2 * m[i, j] < 9`);
    expect(model.constraints).toEqual([]);
    expect(model.domains).toEqual([[[0, 0]], [[0, 4]], [[0, 4]], [[0, 4]]]);
  });

  it('shares a repeated subexpression', () => {
    const model = modelOf('find x, y, z : int(1..9) such that x * y > z, y * x < z + 5');
    expect(model.constraints.filter(({ kind }) => kind === 'product')).toHaveLength(1);
  });

  it('refutes a surjection onto more values by counting', () => {
    expect(
      new Solver(modelOf('find f : function (total, surjective) int(1..30) --> int(1..31)')).solve({ nodeLimit: 1 }),
    ).toMatchObject({ stop: 'complete', solutions: 0 });
  });

  it.each(['function (total, surjective) int(1..30) --> int(1..28)', 'partition (numParts 28) from int(1..30)'])(
    'lets a search in order fill %s without a pigeonhole proof',
    (domain) => {
      const { model, finds } = compile(parse(`find x : ${domain}`), new Map());
      const phases = [{ variables: finds[0].variables, variableOrder: 'static', valueOrder: 'ascending' }];
      expect(new Solver(model).solve({ phases, nodeLimit: 1000 }).solutions).toBe(1);
    },
  );

  const covering = (n, most) => `letting D be domain int(1..${n}) find r : relation of (D * D)
    such that |r| <= ${most}, forAll i : D . |r(i, _)| >= 1 /\\ |r(_, i)| >= 1`;

  it('keeps the count when it links a cap with demands on rows and columns', () => {
    // Permutation matrices; those with one more pair; and one row of two and one column of two that do not cross.
    expect(solutions(covering(4, 5))).toHaveLength(24 + 24 * 12 + 4 * 4 * 3 * 3);
  });

  it('lets a search in order meet those demands without a pigeonhole proof', () => {
    const { model, finds } = compile(parse(covering(20, 25)), new Map());
    const phases = [{ variables: finds[0].variables, variableOrder: 'static', valueOrder: 'descending' }];
    expect(new Solver(model).solve({ phases, nodeLimit: 1000 }).solutions).toBe(1);
  });

  it('tests a condition before the generators that it does not use', () => {
    const text = 'find x : int(0..20000) such that x = sum([1 | i, j : int(1..10000), i = 1]) + 0 * x';
    expect(compile(parse(text), new Map(), { size: 200_000 }).model.domains).toEqual([[[10000, 10000]]]);
  });

  it('works out what a loop does not change only once', () => {
    const text = 'find b : bool such that b = forAll i : int(1..3000) . i <= sum([j | j : int(1..3000)])';
    expect(compile(parse(text), new Map(), { size: 200_000 }).model.domains).toEqual([[[1, 1]]]);
  });

  it("decodes a find from that find's variables alone", () => {
    const { model, finds } = compile(
      parse('find n : int(1..3) find p : partition from int(1..3) such that |parts(p)| = n, n = 3'),
      new Map(),
    );
    const { values } = new Solver(model).solve({});
    const own = values.map((value, variable) => (finds[1].variables.includes(variable) ? value : -99));
    expect(printValue(finds[1].decode(own))).toBe('partition({1}, {2}, {3})');
  });
});

describe('an attribute means the same in a condition as in a domain', () => {
  const relations = `reflexive irreflexive coreflexive symmetric antiSymmetric aSymmetric transitive total connex Euclidean
    serial rightTotal equivalence strictPartialOrder`;
  const kinds = [
    ['function # int(1..3) --> int(1..2)', 'injective surjective bijective total'],
    ['sequence (maxSize 3) # of int(1..2)', 'injective surjective bijective'],
    ['relation # of (int(1..2) * int(1..3))', relations],
    ['mset (maxSize 3) # of int(1..2)', 'minOccur:1 maxOccur:1'],
    [
      'partition # from int(1..4)',
      'numParts:2 minNumParts:3 maxNumParts:2 partSize:2 minPartSize:2 maxPartSize:2 regular',
    ],
    ['permutation # of int(1..3)', 'numMoved:2 minNumMoved:1 maxNumMoved:2'],
  ];

  it.each(kinds.flatMap(([domain, names]) => names.split(/\s+/).map((name) => [name, domain])))(
    '%s of %s',
    (name, domain) => {
      const [attribute, ...number] = name.split(':');
      const written = (attributes) =>
        `find it : matrix indexed by [int(1)] of ${domain.replace('#', attributes).replace(') (', ', ')}`;
      const condition = `${written('')} such that forAll n : int(1) . ${attribute}(${['it[n]', ...number]})`;
      const expected = bruteForce(written(`(${name.replace(':', ' ')})`));
      expect(solutions(condition)).toEqual(expected);
      expect(bruteForce(condition)).toEqual(expected);
    },
  );
});
