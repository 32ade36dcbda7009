// Nothing here depends on the machine's speed. The tutorial's runs get bands that give the same verdicts on any machine,
// and what it says about difficulty is checked by counting Chuffed's conflicts.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { parseArgsStringToArgv } from 'string-argv';
import { expect, test } from 'vitest';
import { generate } from '../../src/experiment/generate.js';
import { readRun } from '../../src/store/index.js';
import { loadProblem } from '../../src/targets/index.js';
import { autoig } from '../support/cli.js';
import { blocksOf } from '../support/docs.js';
import { scratch } from '../support/scratch.js';
import { sharedRunner } from '../targets/support.js';

/** About what the embedded Chuffed does on these knapsacks, on the machine of docs/reference/benchmarks.md. */
const CONFLICTS_PER_SECOND = 50_000;

/** By run directory. They come last, so they override the tutorial's own flags. These instances take milliseconds. */
const OVERRIDES = {
  'runs/draft': '--min-time 28 --max-time 29 --generator-time 300 --jobs 1',
  'runs/knapsack': '--min-time 0 --max-time 29 --generator-time 300 --jobs 1 --set items=5..12',
};

const { solve } = sharedRunner({ seconds: 300, memoryBytes: 2 ** 30 });

async function nominalSeconds(problem, instancePath) {
  const { claim, output } = await solve({ name: 'embedded:chuffed', flags: ['-s'] }, { problem, instancePath });
  expect(claim).toBe('optimal');
  return Number(/"failures": (\d+)/.exec(output)[1]) / CONFLICTS_PER_SECOND;
}

/** Writes the tutorial's files and runs its commands. Gives what they printed, and the last `run` as it is written. */
async function follow(cwd) {
  let printed = '';
  let lastRun = [];
  for (const { file, text } of blocksOf('docs/guides/generator.md')) {
    if (file) writeFileSync(join(cwd, file), text);
    for (const line of file ? [] : text.trim().split('\n')) {
      const [npx, name, ...words] = parseArgsStringToArgv(line);
      expect([npx, name]).toEqual(['npx', 'autoig']);
      if (words[0] === 'run') lastRun = words;
      const overrides = words[0] === 'run' ? OVERRIDES[words.at(-1)].split(' ') : [];
      const { exitCode, stdout, stderr } = await autoig(cwd, ...words, ...overrides);
      expect(exitCode, `${line}\n${stderr}`).toBe(0);
      printed += stdout;
    }
  }
  return { printed, lastRun };
}

test("the tutorial works, its instances are as hard as it says, and Debian's MiniZinc solves its benchmark set", async () => {
  const cwd = scratch();
  const { printed, lastRun } = await follow(cwd);
  expect(printed).toMatch(
    /The problem accepts[\s\S]*0 graded instances[\s\S]*too easy[\s\S]*4 graded instances[\s\S]*6 graded instances/,
  );
  expect(readFileSync(join(cwd, 'knapsack.html'), 'utf8')).toContain('Borda scores');
  expect(existsSync(join(cwd, 'benchmark/manifest.json'))).toBe(true);

  // The draft's largest candidate is far too easy for the default band, which starts at a second.
  const problem = await loadProblem(join(cwd, 'knapsack.mzn'));
  const candidates = readRun(join(cwd, 'runs/draft')).evaluations.filter(({ instance }) => instance);
  const [largest] = candidates.sort((a, b) => b.configuration.items - a.configuration.items);
  expect(await nominalSeconds(problem, join(cwd, 'runs/draft', largest.instance))).toBeLessThan(0.2);

  // The edited generator reaches the band that the tutorial asks for.
  const { instances: made } = await generate({
    generator: join(cwd, 'knapsack-generator.essence'),
    problem: problem.path,
    set: { items: 22, limits: 4, tightness: 50 },
    generatorTime: 300,
  });
  writeFileSync(join(cwd, 'middling.dzn'), made[0].text);
  const seconds = await nominalSeconds(problem, join(cwd, 'middling.dzn'));
  const flag = (name) => Number(lastRun[lastRun.indexOf(name) + 1]);
  expect(seconds).toBeGreaterThan(flag('--min-time'));
  expect(seconds).toBeLessThan(flag('--max-time'));

  const instances = readdirSync(join(cwd, 'benchmark/instances'));
  expect(instances).toHaveLength(3);
  for (const instance of instances) {
    const files = ['benchmark/model/knapsack.mzn', `benchmark/instances/${instance}`];
    const { stdout } = await execa('minizinc', ['--solver', 'gecode', ...files], { cwd });
    expect(stdout).toMatch(/take = [\s\S]*==========/);
  }
});
