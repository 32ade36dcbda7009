import { describe, expect, test } from 'vitest';
import { CpSat } from '../../src/engines/ortools/cp-sat.js';
import { ortoolsVersion } from '../../src/engines/ortools/package.js';
import { translateForCpSat } from '../../src/engines/ortools/translate.js';
import { outputValues } from '../../src/formats/flatzinc/index.js';
import { Timer } from '../../src/processes/clock.js';
import { ORTOOLS_ONLY, randomCall, STANDARD } from '../formats/flatzinc/definitions.js';

const SEEDS = Number(process.env.SEEDS ?? 4);

const cpSat = ortoolsVersion() && (await CpSat.load('baseline'));

async function allSolutions(text) {
  const { source, proto } = translateForCpSat(text, false);
  const found = new Set();
  const response = await cpSat.solve(
    cpSat.encode(proto),
    { numWorkers: 1, cpModelProbingLevel: 0, enumerateAllSolutions: true },
    new Timer(Infinity),
    ({ solution }) => found.add(JSON.stringify(source.outputs.flatMap((item) => outputValues(item, solution)))),
  );
  expect(['OPTIMAL', 'INFEASIBLE'], `${text}\n${response.solutionInfo}`).toContain(response.status);
  return [...found].sort();
}

describe.skipIf(!ortoolsVersion())('translated for CP-SAT', () => {
  test.each([...STANDARD, ...ORTOOLS_ONLY])(
    '%s has exactly the solutions of its definition',
    async (name, definition) => {
      for (let seed = 0; seed < SEEDS; seed++) {
        const { text, solutions } = randomCall(name, definition, seed);
        expect(await allSolutions(text), text).toEqual(solutions);
      }
    },
  );
});

test.skipIf(!ortoolsVersion())(
  'after one long step, CP-SAT still searches until its limit and no further',
  async () => {
    // Twenty pigeons in nineteen holes, stated pair by pair, are beyond any search by clauses.
    const pigeons = Array.from({ length: 20 }, (_, i) => `p${i}`);
    const pairs = pigeons.flatMap((one, i) =>
      pigeons.slice(0, i).map((other) => `constraint int_ne(${one},${other});`),
    );
    const text = `${pigeons.map((name) => `var 1..19: ${name};`).join('')}${pairs.join('')}solve satisfy;`;
    const model = cpSat.encode(translateForCpSat(text, false).proto);
    const parameters = { numWorkers: 1, cpModelPresolve: false, linearizationLevel: 0, symmetryLevel: 0 };
    // Every reading takes a millisecond, but for one that takes six tenths of the limit.
    let readings = 0;
    const elapsed = () => readings / 1000 + (readings > 300 ? 1.2 : 0);
    const timer = { limitSeconds: 2, quickElapsed: () => ++readings && elapsed() };
    expect((await cpSat.solve(model, parameters, timer, () => {})).status).toBe('UNKNOWN');
    expect(elapsed()).toBeGreaterThanOrEqual(2);
    expect(elapsed()).toBeLessThan(2.5);
  },
);
