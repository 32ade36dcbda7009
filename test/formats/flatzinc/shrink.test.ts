import { expect, test } from 'vitest';
import { readFlatZinc } from '../../../src/formats/flatzinc/index.js';
import { shrinkFlatZinc } from '../../../src/formats/flatzinc/shrink.js';
import { Solver } from '../../../src/solver/index.js';

const FLATZINC = `predicate unused(var int: x);
array [1..2] of int: ones = [1,1];
var 0..3: x:: output_var;
var 0..3: y:: output_var;
var 0..3: z:: output_var;
var 0..9: total ::var_is_introduced :: is_defined_var;
array [1..2] of var int: pair = [x,z];
constraint int_lt(x,y);
constraint int_lin_le(ones,pair,5);
constraint int_plus(y,z,total):: defines_var(total);
constraint int_le(y,total);
constraint int_ne(x,z);
constraint int_lt(total,x);
solve :: int_search(pair,input_order,indomain_min,complete) minimize total;
`;

test('it keeps only what the test needs, and every text on the way can be read', async () => {
  let smallest = FLATZINC;
  await shrinkFlatZinc(FLATZINC, async (text) => {
    const { model } = readFlatZinc(text, 'smaller.fzn');
    const holds = new Solver(model).solve().solutions === 0 && text.includes('int_le(');
    if (holds) smallest = text;
    return holds;
  });
  expect(smallest).toBe(`var 0..3: x:: output_var;
var 0..3: y:: output_var;
var 0..9: total ::var_is_introduced;
constraint int_lt(x,y);
constraint int_le(y,total);
constraint int_lt(total,x);
solve minimize total;
`);
});
