// Problems whose samples all compute a bound by one formula. The model takes the bound as plain data.
import { range, total } from './predicates.js';

const fewestBins = (d) => Math.ceil(total(d.weight) / d.capacity);

/** `sample` gets a size and a function that draws an integer from a range. */
export const FORMULA_CASES = {
  'bound-is-quotient': {
    model: `int: items; int: capacity; int: fewest;
array[1..items] of int: weight;
array[1..items] of var 1..items: bin;
var fewest..items: used;
constraint forall(i in 1..items)(bin[i] <= used);
constraint forall(b in 1..items)(sum(i in 1..items)(weight[i] * (bin[i] = b)) <= capacity);
solve minimize used;
`,
    sample(items, draw) {
      const d = { items, capacity: draw(60, 100), weight: range(items).map(() => draw(10, 55)) };
      return { ...d, fewest: fewestBins(d) };
    },
    checks: { 'fewest is the total weight over the capacity, rounded up': (d) => d.fewest === fewestBins(d) },
  },
  'bound-is-sum': {
    model: `int: jobs; int: horizon;
array[1..jobs] of int: duration;
array[1..jobs] of int: penalty;
array[1..jobs] of var 0..horizon: start;
constraint forall(a, b in 1..jobs where a < b)(start[a] + duration[a] <= start[b] \\/ start[b] + duration[b] <= start[a]);
solve minimize sum(j in 1..jobs)(penalty[j] * start[j]);
`,
    sample(jobs, draw) {
      const duration = range(jobs).map(() => draw(2, 30));
      return { jobs, horizon: total(duration), duration, penalty: range(jobs).map(() => draw(1, 9)) };
    },
    checks: { 'the horizon is the sum of the durations': (d) => d.horizon === total(d.duration) },
  },
};
