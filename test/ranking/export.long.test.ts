import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { rankSolvers } from '../../src/index.js';
import { featuresOf } from '../../src/instance/features.js';
import { readInstance } from '../../src/instance/read.js';
import { readInputs, selectInstances } from '../../src/ranking/selection.js';
import { sha256 } from '../../src/support/files.js';
import { packagePath } from '../../src/support/package.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { readAslib, readIsa } from './specifications.js';

const lines = (entries) => entries.map((entry) => `${JSON.stringify(entry)}\n`).join('');
const column = (rows, name) => rows.map((row) => row[name]);

const OPTIMAL = { claim: 'optimal', objective: 7, check: 'valid' };
const SOLUTION = { claim: 'satisfiable', objective: 9, check: 'valid' };
const TIMEOUT = { stop: 'time-limit', seconds: 10 };
const ok = (values) => ({ status: 'ok', seconds: 0.5, values });

/** A finished ranking with a limit of 10 s. It has a journal of features if its instances give any. */
function finished({
  labels = ['a', 'b'],
  problems = [{ name: 'p', sense: 'minimize' }],
  instances,
  files = {},
  seed = 1,
}) {
  const plan = {
    type: 'plan',
    format: 1,
    solvers: labels.map((label) => ({
      choice: { name: 'absent', flags: ['--x', 'y z'] },
      label,
      version: '1.0',
      build: 'native',
    })),
    problems: problems.map((problem) => ({ path: 'model.mzn', ...problem })),
    instances: instances.map(({ name, problem = 0, source }, at) => ({
      path: name ?? `${at}.dzn`,
      problem,
      source,
      seed,
    })),
    files: Object.fromEntries(Object.entries(files).map(([path, text]) => [path, sha256(text)])),
    limitSeconds: 10,
    memoryBytes: 2 ** 30,
    seed,
    preferences: { scoring: 'complete', wholeSeconds: false, jobs: 1 },
  };
  const common = {
    claim: 'unknown',
    stop: 'exited',
    seconds: 2,
    cpuSeconds: 2,
    overheadCpuSeconds: 0,
    role: 'solver',
    seed,
    limitSeconds: 10,
  };
  const results = instances.flatMap(({ runs = labels.map(() => OPTIMAL) }, instance) =>
    runs.map(({ fault, ...run }, solver) => {
      const trace = run.check ? [{ seconds: 1, objective: run.objective }] : [];
      return {
        type: 'run',
        instance,
        solver,
        fault,
        cpuSeconds: 2,
        run: { ...common, solver: labels[solver], trace, ...run },
      };
    }),
  );
  const measured = instances.flatMap(
    ({ data = ok({ 'data.n': 1 }), flatzinc = ok({ 'flatzinc.variables': 1 }) }, instance) => [
      { instance, step: 'data', ...data },
      { instance, step: 'flatzinc', ...flatzinc },
    ],
  );
  const hasFiles = Object.keys(files).length > 0;
  return scratch({
    ...files,
    'ranking.jsonl': lines([plan, ...results]),
    ...(!hasFiles && { 'features.jsonl': lines(measured) }),
  });
}

async function exported(directory, settings = {}) {
  const warnings = [];
  const write = async (format) =>
    (await rankSolvers([directory], { ...settings, export: format }, { onWarning: (text) => warnings.push(text) }))
      .exported;
  return { aslib: readAslib(await write('aslib')), isa: readIsa(await write('isa')), warnings: warnings.join('\n') };
}

const ENDINGS = [
  // The run; then its status and PAR10; then its status when solutions count.
  [OPTIMAL, 'ok', 2, 'ok'],
  [{ ...SOLUTION, ...TIMEOUT }, 'timeout', 100, 'ok'],
  [SOLUTION, 'other', 100, 'ok'],
  [TIMEOUT, 'timeout', 100, 'timeout'],
  [{ stop: 'memory-limit' }, 'memout', 100, 'memout'],
  [{ ...SOLUTION, stop: 'memory-limit' }, 'memout', 100, 'ok'],
  [{ ...SOLUTION, stop: 'error', fault: { kind: 'solver-error', reason: 'it aborted' } }, 'crash', 100, 'crash'],
  [
    { ...OPTIMAL, objective: 1, check: 'invalid', fault: { kind: 'wrong-answer', reason: 'no' } },
    'other',
    100,
    'other',
  ],
  [{ ...OPTIMAL, objective: 8 }, 'other', 100, 'other'],
  [{ claim: 'unsatisfiable' }, 'other', 100, 'other'],
  [{ claim: 'unbounded' }, 'other', 100, 'other'],
];

it('gives each ending its status, and never counts a fault or a refuted proof as solved', async () => {
  const directory = finished({ labels: ENDINGS.map((_, at) => `s${at}`), instances: [{ runs: column(ENDINGS, 0) }] });
  // The folder of a fault gets a copy of these.
  for (const name of ['model.mzn', '0.dzn']) writeFileSync(join(directory, name), '');
  const { aslib, isa } = await exported(directory);
  expect(aslib.description).toMatchObject({
    performance_measures: ['PAR10', 'complete_score'],
    maximize: [false, true],
    performance_type: ['runtime', 'solution_quality'],
    algorithm_cutoff_time: 10,
    algorithm_cutoff_memory: 1024,
  });
  expect(aslib.runs.map((run) => [run.runstatus, run.PAR10])).toEqual(ENDINGS.map((ending) => ending.slice(1, 3)));
  expect(aslib.truths).toMatchObject([{ SATUNSAT: 'SAT', OPTIMAL_VALUE: 7 }]);
  expect(aslib.readme).toContain('s8 on p/0.dzn: a wrong answer: it called the objective 8 optimal, but s0 found 7');
  expect(ENDINGS.map((_, at) => isa.rows[0][`algo_s${at}`])).toEqual(column(ENDINGS, 2));

  const byQuality = await exported(directory, { scoring: 'incomplete' });
  expect(byQuality.aslib.description.performance_measures).toEqual(['incomplete_score', 'PAR10']);
  expect(column(byQuality.aslib.runs, 'runstatus')).toEqual(column(ENDINGS, 3));
  expect(byQuality.isa.rows[0]).toMatchObject({ algo_s0: 10, algo_s6: 0, algo_s7: 0, algo_s8: 0 });
  expect(byQuality.isa.readme).toContain('perf.MaxPerf to true');
});

it('counts a solution of a decision problem as solved, and warns where PAR10 hides unproved solutions', async () => {
  const problems = [
    { name: 'decide', sense: 'satisfy' },
    { name: 'optimise', sense: 'minimize' },
  ];
  const instances = [
    { runs: [{ claim: 'satisfiable', check: 'valid' }, TIMEOUT] },
    { runs: [TIMEOUT, { claim: 'unsatisfiable' }] },
    { problem: 1, runs: [{ ...SOLUTION, ...TIMEOUT }, TIMEOUT] },
    { problem: 1, runs: [TIMEOUT, TIMEOUT] },
  ];
  const { aslib, warnings } = await exported(finished({ problems, instances }));
  expect(column(aslib.runs, 'PAR10')).toEqual([2, 100, 100, 2, 100, 100, 100, 100]);
  expect(column(aslib.truths, 'SATUNSAT')).toEqual(['SAT', 'UNSAT', 'SAT', null]);
  expect(column(aslib.truths, 'OPTIMAL_VALUE')).toEqual([null, null, null, null]);
  expect(warnings).toContain('the same PAR10 on 1 instance with solutions but no proof');
});

it('keeps labels and names as text', async () => {
  const labels = [
    'on',
    '1.50',
    '?',
    `it's "a", \\b: #%`,
    'é\n',
    '%C3%A9%0A',
    'a-b',
    'A b',
    '__proto__',
    'x'.repeat(70),
    'x'.repeat(71),
  ];
  const instances = [
    { name: `{a}, 'b' "c".dzn`, source: 'one, "two"', data: ok({ "data.'a b'": 1, 'data.a_b': 2 }) },
    { name: '数.dzn', data: ok({ "data.'a b'": 3, 'data.a_b': 4 }) },
  ];
  const { aslib, isa } = await exported(
    finished({ labels, instances, problems: [{ name: '% p', sense: 'minimize' }] }),
  );
  expect(aslib.algorithms).toEqual(labels.with(4, '%C3%A9%0A').with(5, '%C3%A9%0A_2'));
  expect(aslib.description.metainfo_algorithms.on).toMatchObject({ configuration: "--x 'y z'", version: '1.0' });
  expect(aslib.ids).toEqual([`% p/{a}, 'b' "c".dzn`, '% p/%E6%95%B0.dzn']);
  expect(isa.rows).toMatchObject([
    { instances: `% p/{a}, 'b' "c".dzn`, source: 'one, "two"', feature_data_a_b: 1, feature_data_a_b_2: 2 },
    { instances: '% p/数.dzn', source: '% p' },
  ]);
  expect(isa.columns.filter((name) => name.startsWith('algo_'))).toHaveLength(labels.length);
  expect(isa.readme).toContain('algo_A_b_2 (A b)');
});

it('marks missing features as missing, and keeps constant ones from instance space analysis', async () => {
  const instances = [
    {
      data: ok({ 'data.n': 1, 'data.w.mean': 4 }),
      flatzinc: ok({ 'flatzinc.variables': 3, 'flatzinc.constraints.x': 2 }),
    },
    { flatzinc: ok({ 'flatzinc.variables': 5 }) },
    { flatzinc: { status: 'timeout' } },
    { flatzinc: { status: 'memout' }, data: { status: 'crash', reason: 'unreadable' } },
  ];
  const { aslib, isa, warnings } = await exported(finished({ instances }));
  expect(aslib.description.features_deterministic).toEqual(['data_n', 'flatzinc_constraints_x', 'flatzinc_variables']);
  expect(column(aslib.features, 'flatzinc_constraints_x')).toEqual([2, 0, null, null]);
  expect(column(aslib.statuses, 'flatzinc')).toEqual(['ok', 'ok', 'timeout', 'memout']);
  expect(aslib.readme).toMatch(/data on p\/3.dzn: the step failed: unreadable\nLeft out.*: data_w_mean\n/);
  expect(isa.columns).not.toContain('feature_data_n');
  expect(column(isa.rows, 'feature_flatzinc_variables')).toEqual([3, 5, Number.NaN, Number.NaN]);
  expect(warnings).toContain('no flatzinc features for 2 instances');
  expect(warnings).toContain('needs 3 features that vary, and these instances have 2');
});

it('exports without FlatZinc features, and refuses a scenario with no features at all', async () => {
  const failed = { status: 'crash', reason: 'no' };
  const { aslib } = await exported(finished({ instances: [{ flatzinc: failed }] }));
  expect(aslib.description.default_steps).toEqual(['data']);
  const bare = finished({ instances: [{ flatzinc: failed, data: failed }] });
  await expect(exported(bare)).rejects.toThrow(/features\.jsonl: an ASlib scenario needs a feature/);
  expect(existsSync(join(bare, 'aslib'))).toBe(false);
  appendFileSync(join(bare, 'features.jsonl'), lines([{ instance: 1, step: 'data', ...failed }]));
  await expect(exported(bare)).rejects.toThrow(/features\.jsonl:3: this line is about no instance/);
});

it('draws ten folds from the seed, each with its share of every problem', async () => {
  const problems = ['p', 'q'].map((name) => ({ name, sense: 'minimize' }));
  const instances = Array.from({ length: 30 }, (_, at) => ({ problem: at % 3 === 0 ? 1 : 0 }));
  const foldsWith = async (seed) => (await exported(finished({ problems, instances, seed }))).aslib.folds;
  const folds = await foldsWith(1);
  for (let number = 1; number <= 10; number++) {
    const members = folds.filter(({ fold }) => fold === number);
    expect(members.map((row) => row.instance_id[0]).sort()).toEqual(['p', 'p', 'q']);
  }
  expect(await foldsWith(1)).toEqual(folds);
  expect(await foldsWith(2)).not.toEqual(folds);
});

it('measures MiniZinc and Essence instances, and goes on after a torn line', async () => {
  const files = {
    'model.mzn': 'include "globals.mzn"; int: n; array[1..n] of var 1..4: x; constraint n > 1 /\\ all_different(x);',
    'model.essence': 'given n : int(1..9)\nfind y : int(1..n)\nsuch that y * y > 3\n',
    'a.dzn': 'n = 3;',
    'b.json': '{"n": 4}',
    'c.dzn': 'n = 1;',
    'd.dzn': 'n = ;',
    'e.param': 'letting n be 8\n',
  };
  const problems = [
    { name: 'p', sense: 'satisfy' },
    { name: 'q', sense: 'satisfy', path: 'model.essence' },
  ];
  const names = Object.keys(files).slice(2);
  const instances = names.map((name) => ({ name, problem: Number(name === 'e.param'), runs: [TIMEOUT, TIMEOUT] }));
  const directory = finished({ problems, instances, files });
  const kept = lines([{ instance: 0, step: 'data', ...ok({ 'data.n': 33 }) }]);
  writeFileSync(join(directory, 'features.jsonl'), `${kept}{"inst`);

  const { aslib, isa, warnings } = await exported(directory);
  expect(aslib.description.default_steps).toEqual(['flatzinc']);
  expect(column(aslib.features, 'data_p_n')).toEqual([33, 4, 1, null, null]);
  expect(column(aslib.features, 'data_q_n')).toEqual([null, null, null, null, 8]);
  expect(column(aslib.statuses, 'flatzinc')).toEqual(['ok', 'ok', 'presolved', 'crash', 'ok']);
  expect(aslib.features[1]).toMatchObject({
    flatzinc_variables: 4,
    flatzinc_constraints: 1,
    flatzinc_searchSpaceBits: 8,
  });
  expect(aslib.readme).toMatch(/data_p on p\/d\.dzn: the step failed: .*d\.dzn:1/);
  expect(aslib.truths).toBeUndefined();
  expect(warnings).toContain('no run has the status ok');
  expect(isa.columns.filter((name) => name.startsWith('feature_data'))).toEqual([]);
});

it('without a model, takes statistics only of what a data file settles by itself', async () => {
  const text =
    'b = true; f = 0.5; s = [{1, 3}, 2..2]; C = {R, G}; c = [R, R, G]; t = "x"; open = 1..m; wide = 1..1000000000;';
  const features = featuresOf(await readInstance({ language: 'none' }, join(scratch({ 'a.dzn': text }), 'a.dzn')));
  expect(features).toMatchObject({
    'data.b': 1,
    'data.f': 0.5,
    'data.s.mean': 2,
    'data.s.maxSize': 2,
    'data.C.count': 2,
    'data.c.distinct': 2,
  });
  expect(Object.keys(features).filter((name) => /^data\.(t|open|wide|c\.mean)/.test(name))).toEqual([]);
});

it('exports a ranking of format 1 from the command line, running no solver', async () => {
  const cwd = scratch();
  cpSync(packagePath('test/fixtures/rankings/format-1'), join(cwd, 'old'), { recursive: true });
  const journal = () => readFileSync(join(cwd, 'old/ranking.jsonl'), 'utf8');
  const before = journal();
  const { stdout, stderr } = await autoig(cwd, 'rank', 'old', '--export', 'aslib');
  expect(stdout, stderr).toMatch(/\nThe ASlib scenario is in old.aslib$/);
  expect(journal()).toBe(before);
  const { features, runs } = readAslib(join(cwd, 'old/aslib'));
  expect(features).toMatchObject([
    { data_n: 5, data_weight_mean: 6.4, flatzinc_boolVariables: 5 },
    { data_weight_mean: 5.8 },
  ]);
  expect(runs[0]).toMatchObject({ algorithm: 'chuffed', PAR10: expect.closeTo(0.16637, 4), runstatus: 'ok' });
});

it('refuses an unknown format, and the results of the Challenge, before any work', async () => {
  const cwd = scratch();
  const [unknown, results] = await Promise.all([
    autoig(cwd, 'rank', 'data', '--export', 'arff'),
    autoig(cwd, 'rank', '--results', 'results.json', '--export', 'isa'),
  ]);
  expect(unknown).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('aslib, isa') });
  expect(results).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/--export.*--results/) });
  expect(readdirSync(cwd)).toEqual([]);
  await expect(rankSolvers(['data'], { export: 'aslb' })).rejects.toThrow(/settings\.export.*Did you mean "aslib"/);
});

it('takes the instances of a set with its model, apart from one that has changed', () => {
  const set = join(scratch(), 'set');
  cpSync(packagePath('test/fixtures/sets/format-1'), set, { recursive: true });
  appendFileSync(join(set, 'instances/sum-3a1cd1baeed5ecd4.dzn'), '% edited');
  const warnings = [];
  expect(
    selectInstances(
      readInputs([set], (text) => warnings.push(text)),
      50,
      1,
    ),
  ).toEqual([
    { path: join(set, 'instances/sum-490d9f7d1f3efe55.dzn'), problemPath: join(set, 'model/sum.mzn'), source: 'set' },
  ]);
  expect(warnings).toEqual([expect.stringContaining('is not what the manifest says')]);
});
