import { describe, expect, test } from 'vitest';
import { formatSolution, readFlatZinc } from '../../../src/formats/flatzinc/index.js';
import { MAX_VALUE, Solver } from '../../../src/solver/index.js';
import { TooLargeError } from '../../../src/support/errors.js';
import { survivesMutations } from '../mutations.js';

const read = (text) => readFlatZinc(text, 'm.fzn');

const EVERYTHING = `% a comment
predicate fzn_all_different_int(array [int] of var int: x);
array [1..2] of int: w = [1,-1];
set of int: odd = {1,3,5};
float: unused = 1.5e3;
var 0..0x9: a :: output_var;
var {1,3,5}: b :: var_is_introduced :: mzn_path("x;y");
var bool: p :: output_var;
var int: n :: is_defined_var;
var 1..4: alias :: output_var = b;
var set of 1..3: s :: output_var;
array [1..4] of var int: grid :: output_array([0..1,2..3]) = [a,b,n,-7];
array [1..0] of var bool: none :: output_array([1..2,1..0]) = [];
constraint int_lin_le(w,[a,grid[2]],-1) :: domain;
constraint set_in(b,odd);
constraint int_le_reif(2,a,p);
constraint bool2int(p,n) :: defines_var(n);
constraint set_card(s,a);
constraint set_in_reif(2,s,false);
constraint int_div(b,2,n);
constraint array_int_element(n,w,1);
constraint fzn_all_different_int([a,b]);
solve :: restart_geometric(1.5,100)
  :: seq_search([int_search([b,a],first_fail,indomain_max,complete),set_search([s],input_order,indomain_min)])
  maximize a;
`;

test('a solution prints with its names, index sets and types', () => {
  const { model, outputs } = read(EVERYTHING);
  expect(formatSolution(outputs, new Solver(model).solve().values).split('\n')).toEqual([
    'a = 2;',
    'p = true;',
    'alias = 3;',
    's = {1,3};',
    'grid = array2d(0..1, 2..3, [2, 3, 1, -7]);',
    'none = array2d(1..2, 1..0, []);',
    '',
  ]);
});

test('search annotations become phases, in order', () => {
  const { phases, restarts, outputs } = read(EVERYTHING);
  const [a, , b, set] = outputs.map((output) => output.items[0]);
  expect(restarts).toBe(true);
  expect(phases).toEqual([
    { variables: [b, a], variableOrder: 'smallestDomain', valueOrder: 'descending' },
    { variables: [...set.values()], variableOrder: 'static', valueOrder: 'descending' },
  ]);
});

test.each([
  ['var 1..3: x\nsolve satisfy;', '2:1: expected ";" but found "solve"'],
  ['var 1..3: x;', '1:13: expected a solve item but found the end of the file'],
  ['var 0.0..1.0: f;', '1:15: "f" is a float variable'],
  ['constraint float_le(1.0,2.0);solve satisfy;', '1:12: the constraint "float_le" is not supported'],
  [
    '\nconstraint int_lee(1,2);solve satisfy;',
    '2:12: the constraint "int_lee" is not supported. Did you mean "int_le"?',
  ],
  ['constraint constructor(1);solve satisfy;', '1:12: the constraint "constructor" is not supported'],
  ['constraint int_le(1,y);', '1:21: "y" is not declared'],
  ['constraint int_le(1);solve satisfy;', '1:12: int_le: expected 2 arguments but found 1'],
  ['var 0..1: x;constraint bool_not(x,true);solve satisfy;', '1:24: bool_not: argument 1 must hold Booleans'],
  ['constraint int_lin_le([1,2],[1],0);solve satisfy;', '1:12: int_lin_le: its arrays differ in length'],
  ['var bool: x;var bool: x;', '1:23: "x" is declared twice'],
  ['array [1..2] of int: w = [1];', '1:22: "w" needs an array of 2 items'],
  ['var set of int: s;', '1:17: the set variable "s" needs a finite domain'],
  ['int: n = 9007199254740993;', '1:10: this number is too large to hold exactly'],
  [`constraint int_le(${'['.repeat(100_000)}`, '1:119: this is nested more than 100 levels deep'],
  [`solve :: ${'f('.repeat(100_000)}`, '1:212: this is nested more than 100 levels deep'],
])('bad input %# is refused at its place', (text, message) => {
  expect(() => read(text)).toThrow(`m.fzn:${message}`);
});

test('a damaged file gives a model or a located error', () => {
  survivesMutations(EVERYTHING, 'm.fzn', read);
});

describe('integers without usable bounds', () => {
  test('get the bounds that a chain of constraints implies, in either order', () => {
    const chain = ['int_lin_eq([2,-1],[x,y],0)', 'int_plus(y,5,z)', 'int_max(z,7,w)'];
    for (const constraints of [chain, chain.toReversed()]) {
      const posted = constraints.map((call) => `constraint ${call};`).join('');
      const { model, truncated } = read(
        `var 0..3: x; var int: y; var int: z; var 0..9999999999: w; ${posted} solve satisfy;`,
      );
      expect(truncated).toEqual([]);
      expect(model.domains.slice(1, 4)).toEqual([[[0, 6]], [[5, 11]], [[7, 11]]]);
    }
  });

  test('are otherwise truncated, so that finding no solution proves nothing', () => {
    const { model, truncated, searchIsProof } = read(
      'var int: x; var 100000..100001: y; constraint int_times(y,y,x); solve satisfy;',
    );
    expect(truncated).toEqual(['x']);
    expect(model.domains[0]).toEqual([[-MAX_VALUE, MAX_VALUE]]);
    expect(new Solver(model).solve()).toMatchObject({ stop: 'complete', solutions: 0 });
    expect(searchIsProof()).toBe(false);
  });

  test('allow a proof of optimality only when every better solution would be within reach', () => {
    const declarations = 'var int: start; var int: end; constraint int_le(0,start); constraint int_plus(start,4,end);';
    expect(read(`${declarations} solve minimize end;`).searchIsProof(9)).toBe(true);
    expect(read(`${declarations} solve maximize end;`).searchIsProof(MAX_VALUE)).toBe(false);
  });

  test('are refused when no value is within reach', () => {
    expect(() => read('var 5000000000..5000000001: x; solve satisfy;')).toThrow(TooLargeError);
  });
});
