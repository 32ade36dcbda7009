import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applyFlags } from '../../src/cli/flags.js';
import { createProgram } from '../../src/cli/program.js';
import { solverList } from '../../src/cli/usage/shared.js';
import { setUpGoal } from '../../src/experiment/goal.js';
import { experimentText, portableSettings, readExperimentFile } from '../../src/settings/file.js';
import { resolveExperiment } from '../../src/settings/resolve.js';
import { scratch } from '../support/scratch.js';

function read(base: string) {
  const folder = scratch({ 'e.yaml': `problem: racp\nfavoured: chuffed\nbase:${base}\n` });
  return { folder, layer: readExperimentFile(join(folder, 'e.yaml')) };
}

const written = (base: string) => experimentText(portableSettings(resolveExperiment(read(base).layer), '/'));

test('a list of one is written as no list is', () => {
  expect(written(' [gecode]')).toBe(written(' gecode'));
  expect(written(' [gecode]')).toContain('base:\n  name: gecode\n');
});

test('a list takes names, paths and mappings, and is written as a list', () => {
  const { folder, layer } = read('\n  - gecode\n  - my.msc\n  - { name: builtin, label: ours }');
  const bases = [{ name: 'gecode' }, { name: join(folder, 'my.msc') }, { name: 'builtin', label: 'ours' }];
  expect(layer.settings).toMatchObject({ base: bases[0], base2: bases[1], base3: bases[2] });
  const settings = portableSettings(resolveExperiment(layer), folder);
  expect(settings.base).toEqual(bases);
  expect(settings).not.toHaveProperty('base2');
});

test.each([
  [' []', /e\.yaml:3: base: is empty/],
  ['\n  - gecode\n  - 7', /e\.yaml:5: base\.1: expected a solver name/],
  ['\n  - gecode\n  - name: builtin\n    flag: [x]', /e\.yaml:6: unknown key "base\.1\.flag"\. Did you mean "flags"/],
  ['\n  - builtin\n  - nosuch', /e\.yaml:5: .*nosuch/],
  ['\n  - builtin\n  - builtin', /e\.yaml:5: two solvers are builtin/],
  ['\n  - builtin\n  - { name: builtin, label: chuffed }', /e\.yaml:5: two solvers are chuffed/],
  [' builtin\nbase2: gecode', /e\.yaml:4: unknown key "base2"/],
])('a bad list is refused at its line: %j', async (base, message) => {
  await expect(async () => {
    const { layer } = read(base);
    const experiment = resolveExperiment(layer);
    await setUpGoal(experiment, experiment.problem, layer.places);
  }).rejects.toThrow(message);
});

test("--base replaces a file's whole list", () => {
  const { layer } = read(' [a, b, c]');
  const { base, base2, base3 } = applyFlags({ base: solverList('d,e') }, layer).settings;
  expect([base, base2, base3]).toEqual([{ name: 'd' }, { name: 'e' }, undefined]);
});

test.each(['discriminate a b c,d', 'run --base x --base b,c,d'])('`%s` names three base solvers', async (line) => {
  const program = createProgram();
  const words = line.split(' ');
  const command = program.commands.find((each) => each.name() === words[0]).action(() => {});
  await program.parseAsync(words, { from: 'user' });
  expect(command.opts().base ?? command.processedArgs[1]).toEqual(['b', 'c', 'd']);
});

test('commas part solvers, except in the path of a file', () => {
  const path = join(scratch({ 'a,b.msc': '{}' }), 'a,b.msc');
  expect([solverList('a,b'), solverList(path)]).toEqual([['a', 'b'], [path]]);
});

test('--base-flags is given once for each of several base solvers', () => {
  const { base, base2 } = applyFlags({ base: ['a', 'b'], baseFlags: ['', '-x 1'] }).settings;
  expect([base.flags, base2.flags]).toEqual([[], ['-x', '1']]);
  expect(() => applyFlags({ base: ['a', 'b'], baseFlags: ['-x'] })).toThrow('give --base-flags 2 times');
  expect(applyFlags({ base: ['a'], baseFlags: ['-x', '-y'] }).settings.base.flags).toEqual(['-y']);
});
