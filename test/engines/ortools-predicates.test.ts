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
