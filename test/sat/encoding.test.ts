import { Cadical } from 'cadical-wasm';
import { describe, expect, test } from 'vitest';
import { outputValues, outputVariables } from '../../src/formats/flatzinc/index.js';
import { EncodingTooLarge, encode, ObjectiveSearch, readForSat } from '../../src/sat/index.js';
import { Model, variablesOf } from '../../src/solver/index.js';
import { randomCall, STANDARD } from '../formats/flatzinc/definitions.js';
import { bruteForce, canonical, RandomModel } from '../solver/random-models.js';

const SEEDS = Number(process.env.SEEDS ?? 12);
const ROOM = { memoryBytes: 2 ** 30 };

/** Each forces other encodings on the same small models. */
const THRESHOLDS = Object.entries({
  usual: undefined,
  binary: { orderSize: 2, totalizerClauses: 0, clausesPerBit: 0, tableRows: 0 },
  mixed: { orderSize: 3, totalizerClauses: 1e6, tableRows: 0 },
  adders: { orderSize: 99, totalizerClauses: 0, clausesPerBit: 0, tableRows: 0 },
});

async function solverOf({ literals, variables }) {
  const solver = await Cadical.create({ quiet: true });
  solver.ensureVars(variables);
  solver.addDimacs(literals.join(' '));
  return solver;
}

/** Every solution that differs on some variables, by blocking each in turn. */
async function solutions(model, thresholds, shown = [...model.domains.keys()]) {
  const encoding = encode(model, ROOM, thresholds);
  const solver = await solverOf(encoding.cnf);
  const found = [];
  while (solver.solve() === 'satisfiable') {
    const read = [];
    const values = encoding.decode((bit) => solver.value(bit));
    for (const variable of shown)
      encoding.integers[variable].valueIn((bit) => read.push(solver.value(bit) ? -bit : bit) && solver.value(bit));
    found.push(values);
    solver.addClause(read);
  }
  solver.dispose();
  return found;
}

const REIFIABLE = ['linear', 'clause', 'xor', 'member', 'table', 'negativeTable'];
const OTHERS = [
  'product',
  'power',
  'divide',
  'modulo',
  'absolute',
  'minimum',
  'maximum',
  'element',
  'allDifferent',
  'circuit',
];

describe.each(THRESHOLDS)('with %s thresholds', (label, thresholds) => {
  async function check(kind, seeds, wrap) {
    for (let seed = 0; seed < seeds; seed++) {
      const random = new RandomModel(seed, `${label} ${kind}`, 3, 2);
      const drawn = random.constraint(kind);
      const constraint = wrap('rounding' in drawn ? { ...drawn, rounding: 'truncate' } : drawn, random);
      const { model } = random;
      model.post(constraint);
      const used = [...new Set(variablesOf(constraint))];
      const projected = (all) => canonical([...new Set(all.map((values) => String(used.map((x) => values[x]))))]);
      const found = await solutions(model, thresholds, used);
      expect(projected(found), JSON.stringify(model)).toBe(projected(bruteForce(model)));
    }
  }

  test.each([...REIFIABLE, ...OTHERS])('%s has the solutions of its definition', (kind) =>
    check(kind, kind === 'linear' ? 5 * SEEDS : SEEDS, (constraint) => constraint),
  );

  test.each(REIFIABLE)('%s has them when reified and nested', (kind) =>
    check(kind, kind === 'linear' ? 3 * SEEDS : SEEDS, (constraint, { literal, pick }) => {
      const reified = (inner) => ({ kind: pick(['reify', 'imply']), literal: literal(), constraint: inner });
      const joined = {
        kind: pick(['and', 'or']),
        constraints: [reified(constraint), { kind: 'clause', literals: [literal()] }],
      };
      return reified(pick([constraint, joined]));
    }),
  );

  test('cumulative has the solutions of its definition', async () => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const { model, integer, pick } = new RandomModel(seed, 'cumulative', 0, 0);
      const amount = (least = integer(0, 3)) => model.variable(least, least + pick([0, 0, 1]));
      const three = (make) => [make(), make(), make()];
      const starts = three(() => model.sparseVariable([[integer(-1, 1), 2], ...pick([[], [], [], [[500, 500]]])]));
      model.post({ kind: 'cumulative', starts, durations: three(amount), demands: three(amount), capacity: amount(3) });
      expect(canonical(await solutions(model, thresholds)), JSON.stringify(model)).toBe(canonical(bruteForce(model)));
    }
  });

  test('a long pseudo-Boolean sum has the solutions of its definition', async () => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const { model, booleans, integer, pick } = new RandomModel(seed, 'long sum', 0, 7);
      const unit = pick([1, 1, 7, 2 ** 47]);
      const coefficients = booleans.map(() => unit * pick([1, -1]) * integer(1, pick([1, 3, 30])));
      const constant = coefficients.reduce((sum, weight) => sum + pick([0, weight]), 0);
      model.post({ kind: 'linear', variables: booleans, coefficients, relation: pick(['<=', '=', '!=']), constant });
      expect(canonical(await solutions(model, thresholds)), JSON.stringify(model)).toBe(canonical(bruteForce(model)));
    }
  });
});

test('every standard FlatZinc predicate has the solutions of its definition', async () => {
  for (const [name, definition] of STANDARD) {
    for (let seed = 0; seed < SEEDS / 4; seed++) {
      const { text, solutions: expected } = randomCall(name, definition, seed);
      const { model, outputs } = readForSat(text, 'test.fzn');
      const found = await solutions(model, THRESHOLDS[seed % 4][1], outputVariables(outputs));
      const shown = found.map((values) => JSON.stringify(outputs.flatMap((item) => outputValues(item, values))));
      expect(shown.sort(), text).toEqual(expected);
    }
  }
});

test('a wide domain costs clauses by its digits, and large products are exact', async () => {
  const model = new Model();
  const [x, y] = [0, 0].map(() => model.variable(2, 2 ** 31 - 2));
  const [sum, product] = [46_337 + 1_000_003, 46_337 * 1_000_003].map(
    (value) => model.domains.push([[value, value]]) - 1,
  );
  model.post({ kind: 'product', left: x, right: y, result: product });
  model.post({ kind: 'linear', variables: [x, y, sum], coefficients: [1, 1, -1], relation: '=', constant: 0 });
  expect(encode(model, ROOM).cnf.clauses).toBeLessThan(50_000);
  const found = await solutions(model);
  expect(canonical(found.map((values) => [values[x], values[y]]))).toBe('1000003,46337 46337,1000003');
});

test('a formula that would not fit is refused', () => {
  const model = new Model();
  model.post({ kind: 'allDifferent', variables: Array.from({ length: 300 }, () => model.variable(1, 1e9)) });
  expect(() => encode(model, { memoryBytes: 2 ** 24 })).toThrow(EncodingTooLarge);
});

test.each(['minimize', 'maximize'])(
  'the search for a bound finds the optimum in few calls when it must %s',
  (sense) => {
    const sign = sense === 'minimize' ? 1 : -1;
    for (const optimum of [0, 1, 777, 999_999, 1_000_000]) {
      const search = new ObjectiveSearch(sense, 0);
      let [best, calls] = [1_000_000, 0];
      for (search.found(sign * best); !search.isProved; calls++) {
        const target = Math.abs(search.target);
        if (target < optimum) search.refuted(search.target);
        else {
          best = target;
          search.found(sign * best);
        }
      }
      expect([best, calls <= 42]).toEqual([optimum, true]);
    }
  },
);
