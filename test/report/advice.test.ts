import { symlinkSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { expect, onTestFinished, test, vi } from 'vitest';
import { applyFlags } from '../../src/cli/flags.js';
import { createProgram } from '../../src/cli/program.js';
import { isAccepted, STATUSES } from '../../src/evaluation/index.js';
import { runExperiment } from '../../src/experiment/index.js';
import { adviceFor, adviceLines } from '../../src/report/advice/advice.js';
import { missesOf } from '../../src/report/advice/misses.js';
import { readExperimentFile } from '../../src/settings/file.js';
import { resolveExperiment } from '../../src/settings/resolve.js';
import { commandLine } from '../../src/support/invocation.js';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';
import { simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

const PAIR = { solver: undefined, favoured: 'chuffed', base: { name: 'builtin', flags: ['--note', 'a b'] } };

/** A run with one evaluation for each n from 1 to 30, and a band of 1 to 10 s. `verdict` gives its outcome. */
async function runWith(verdict, { allowed, fromSamples, ...settings } = {}) {
  const { run } = await runExperiment(simulatedExperiment({ budget: 1, ...settings }), simulation());
  const evaluations = [...Array(30).keys()].map((index) => ({
    ...{ configuration: { n: index + 1 }, runs: [], faults: [], cpuSeconds: 1, elapsedSeconds: 1 },
    ...verdict(index + 1),
  }));
  const header = { ...run.header, parameters: [{ kind: 'integer', name: 'n', min: 1, max: 30, allowed }] };
  if (fromSamples) {
    header.experiment = { ...header.experiment, from: ['models/samples/a.dzn'] };
    header.lines = [{ exponents: { n: 1 }, loose: {}, tight: {} }];
  }
  return { ...run, header, evaluations, entries: evaluations, budget: 30 };
}

/** The advice as one text, with the command cut down to its subcommand and flags. The command line must accept it. */
async function advice(verdict, settings?) {
  const { command, ...rest } = adviceFor(await runWith(verdict, settings));
  if (!command) return adviceLines(rest).join('\n');
  const [name, path, ...flags] = parseArgsStringToArgv(command).slice(command.startsWith('node ') ? 2 : 1);
  const program = createProgram();
  for (const each of program.commands)
    each.action(
      (file, given) => void (name === 'run' && resolveExperiment(applyFlags(given, readExperimentFile(file)))),
    );
  await program.parseAsync([name, path, ...flags], { from: 'user' });
  return adviceLines({ ...rest, command: [name, ...flags].join(' ') }).join('\n');
}

const easy = (difficulty = -1) => ({ status: 'too-easy-sat', difficulty, seconds: 10 ** difficulty });
const hard = { status: 'too-difficult', difficulty: 1 };
const abandoned = { status: 'abandoned', difficulty: 0.25 };
const graded = (difficulty = 0.7) => ({ status: 'graded', difficulty });
const solved = { role: 'solver', solver: 'chuffed', limitSeconds: 10, claim: 'optimal', stop: 'exited', trace: [] };
const rising = (n) => easy((n - 31) / 10);

test.each([
  [
    'reaches past its end where that is allowed',
    rising,
    { allowed: [1, 50] },
    /move n up from 1\.\.30:\n {2}run --set n=16\.\.50$/,
  ],
  ['grows by its own width where any value is', rising, { allowed: [1, Infinity] }, /--set n=16\.\.59$/],
  ['keeps the half that reached the band', (n) => (n > 26 ? graded() : rising(n)), {}, /--set n=16\.\.30$/],
  ['moves down where small is hard', (n) => (n < 4 ? graded() : rising(31 - n)), {}, /move n down.*\n.*n=1\.\.16$/],
  [
    'stays when its end was searched in vain',
    rising,
    {},
    /a generator that allows larger.*\n {2}run --min-time 0\.15s$/,
  ],
  ['is opened when nothing drives difficulty', () => easy(), { allowed: [0, 90] }, /wider ranges:\n.*n=0\.\.90$/],
  ['of a size of samples grows unprompted', () => easy(), { allowed: [0, 90], fromSamples: true }, /n=16\.\.59$/],
])('when most are too easy, the range %s', async (_, verdict, settings, expected) => {
  const text = await advice(verdict, settings);
  expect(text).toMatch(/^\d+% of the evaluations were too easy\./);
  expect(text).toMatch(expected);
});

test.each([
  [
    'timeouts at large values',
    (n) => (n > 5 ? hard : graded(n / 6)),
    /too difficult.*move n down.*\n {2}run --set n=1\.\.16$/,
  ],
  ['nothing but timeouts', () => hard, /too difficult.*more time than 10s:\n {2}run --max-time 40s$/],
  ['a lack of memory', () => ({ ...hard, runs: [{ ...solved, stop: 'memory-limit' }] }), /run --memory 8GB$/],
  [
    'trivially unsatisfiable candidates',
    (n) => (n > 12 ? { status: 'too-easy-unsat' } : graded()),
    /trivially unsatisfiable.*move n down/,
  ],
  ['a healthy run', () => graded(), /^100% of the evaluations were accepted.*\n {2}resume --budget 60$/],
  ['more successes than misses', (n) => (n > 12 ? graded() : easy()), /^60% of the evaluations were accepted/],
  ['a band that is half used', (n) => graded(n / 70), /easier half of the band.*move n up/],
])('the advice on %s', async (_, verdict, expected) => {
  expect(await advice(verdict)).toMatch(expected);
});

test('abandoned runs are not too difficult, and do not turn the diagnosis round', async () => {
  const mostly = await advice((n) => (n > 5 ? abandoned : easy()));
  expect(mostly).toMatch(/^83% of the evaluations were stopped .* no verdict.*\n {2}resume --budget 60$/);
  const some = await advice((n) => (n > 18 ? abandoned : rising(n)));
  expect(some).toMatch(/^60% of the evaluations were too easy.*move n up/);
  expect(mostly + some).not.toContain('too difficult');
});

test('misses on both sides of the band get one diagnosis', async () => {
  const text = await advice((n) => (n % 2 ? hard : easy()));
  expect(text).toMatch(
    /^100% .* missed the band, 15 below it and 15 above it.*\n {2}run --min-time 0\.5s --max-time 20s$/,
  );
});

test('a second flaw is stated without a remedy that would pull the other way', async () => {
  const runs = [{ ...solved, seconds: 2, flatteningSeconds: 1.6, cpuSeconds: 2 }];
  expect(await advice(() => ({ ...graded(), runs }))).toMatch(
    /^Flattening takes 80%.*\n.*--min-time 3\.2s --max-time 13s$/,
  );
  const text = await advice((n) => (n > 6 ? hard : { ...graded(0.1), runs }));
  expect(text).toMatch(/^Flattening takes 80%.*rather than hard\.\n80% of the evaluations were too difficult/);
  expect(text).not.toMatch(/--min-time|easier half/);
});

test('solvers that shared their cores are reported first', async () => {
  const runs = [{ ...solved, seconds: 4, cpuSeconds: 1 }];
  expect(await advice(() => ({ ...graded(), runs }))).toMatch(/^Solvers typically got only 25% of a core/);
});

test('wins that rest on who was ahead at the limit are called fragile', async () => {
  const runs = ['favoured', 'base'].map((role) => ({
    ...solved,
    role,
    stop: 'time-limit',
    seconds: 10,
    cpuSeconds: 10,
  }));
  expect(await advice(() => ({ status: 'discriminating', runs }), PAIR)).toMatch(
    /^30 of the 30 wins rest on an unproved.*\n {2}run --runs-per-instance 3$/,
  );
});

test('a losing solver is sent where it does best, or else the pair is swapped with its flags', async () => {
  const lost = (advantage) => ({ status: 'base-wins', advantage });
  expect(await advice((n) => lost(n - 40), { ...PAIR, allowed: [1, 40] })).toMatch(/favour chuffed.*\n.*n=16\.\.40$/);
  const { command } = adviceFor(await runWith(() => lost(-1), PAIR));
  expect(command).toMatch(/ --favoured builtin --favoured-flags '--note '\\''a b'\\''' --base chuffed$/);
  const labelled = { ...PAIR, base: { name: 'builtin', label: 'mine' } };
  expect(await advice(() => lost(-1), labelled)).toMatch(/went to mine.*\n {2}resume/);
});

test('every status has one diagnosis with a command, and only a run from a generator hears of one', async () => {
  // A run that looks for faults, and a comparison, have words of their own for these.
  const ofOtherGoals = ['no-fault', 'oracle-fault', 'timed', 'disagreement'];
  for (const status of STATUSES.filter((each) => !isAccepted(each) && !ofOtherGoals.includes(each))) {
    const verdict = () => ({ status, seconds: 0.1 });
    const settings = { ...(status === 'base-wins' && { ...PAIR, base: 'builtin' }), allowed: [1, 99] };
    expect(
      missesOf(await runWith(verdict, settings)).filter(({ matches }) => matches(verdict())),
      status,
    ).toHaveLength(1);
    expect(await advice(verdict, settings), status).toMatch(/^100% of the evaluations .*:\n {2}(run|resume)/m);
    const ofSamples = await advice(verdict, { ...settings, allowed: undefined, fromSamples: true });
    expect(ofSamples, status).not.toMatch(/generator(?!-time)/);
  }
});

test.skipIf(process.platform === 'win32')(
  "a command starts with `autoig` only if the user's shell has this one",
  () => {
    const launcher = packagePath('bin/autoig.js');
    const root = scratch({ 'node_modules/.bin/x': '', 'own/x': '', 'other/autoig': '' });
    for (const folder of ['node_modules/.bin', 'own']) symlinkSync(launcher, join(root, folder, 'autoig'));
    onTestFinished(() => void vi.unstubAllEnvs());
    const lineWith = (...folders) => {
      vi.stubEnv('PATH', folders.map((folder) => join(root, folder)).join(delimiter));
      return commandLine(['resume', packagePath("-it's")], (path) => relative(packagePath(), path));
    };
    expect(lineWith('node_modules/.bin', 'own')).toBe(`autoig resume './-it'\\''s'`);
    expect(lineWith('node_modules/.bin')).toMatch(/^node bin\/autoig.js resume/);
    expect(lineWith('other', 'own')).toMatch(/^node bin\/autoig.js resume/);
  },
);
