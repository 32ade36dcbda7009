import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { decisions } from '../support/simulated.js';

const SUBSET_SUM = {
  'modèles à moi/sum.mzn':
    'include "parts/items.mzn";\narray[1..n] of var bool: take;\nvar int: total = sum(i in 1..n)(weight[i] * take[i]);\nconstraint total <= 3 * n;\nsolve maximize total;\n',
  'modèles à moi/parts/items.mzn': Buffer.from('\uFEFF% café\r\nint: n;\r\narray[1..n] of int: weight;\r\n', 'utf16le'),
  'modèles à moi/gen.essence':
    'given size : int(3..8)\nfind n : int(size)\nfind weight : matrix indexed by [int(1..size)] of int(1..9)\n',
  'x.yaml':
    'problem: modèles à moi/sum.mzn\ngenerator: modèles à moi/gen.essence\nsolver: Chuffed\nminTime: 0\nmaxTime: 1m\njobs: 1\n',
};

test.each(['SIGINT', 'SIGTERM', 'SIGKILL'])(
  'a real run on a model with includes resumes after %s, also without the original files',
  async (signal) => {
    const folder = scratch(SUBSET_SUM);
    const child = autoig(folder, 'run', 'x.yaml', '--out', 'run', '--budget', '100000');
    await vi.waitFor(() => expect(decisions(join(folder, 'run')).length).toBeGreaterThan(1), {
      timeout: 100_000,
      interval: 20,
    });
    child.kill(signal);
    expect((await child).exitCode).toBe(signal === 'SIGKILL' ? undefined : 130);

    rmSync(join(folder, 'modèles à moi'), { recursive: true });
    const count = readdirSync(join(folder, 'run/instances')).length + 2;
    const resumed = await autoig(folder, 'resume', 'run', '--count', String(count));
    // Other tests may well keep the machine busy, and change its speed.
    expect(resumed.stderr).not.toMatch(/warning: (?!The machine is busy|Solvers now run)/);
    expect(resumed.stdout).toContain(`${count} graded instances`);
    expect(decisions(join(folder, 'run')).map(({ id }) => id - 1)).toEqual([...decisions(join(folder, 'run')).keys()]);
  },
);

test('a run that finds nothing succeeds and says why', async () => {
  const { exitCode, stdout } = await autoig(scratch(SUBSET_SUM), 'run', 'x.yaml', '--min-time', '50', '--budget', '3');
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/^0 graded instances[\s\S]*100% of the evaluations were too easy/);
});
