import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { comparisonOf } from '../../src/comparison/result.js';
import {
  rankSolvers,
  readRun,
  readStudy,
  repeatFault,
  resumeComparison,
  resumeExperiment,
  resumeStudy,
  selectInstances,
  selectLadder,
} from '../../src/index.js';
import { RANKING_FORMAT } from '../../src/ranking/records.js';
import { readFindings } from '../../src/store/findings.js';
import { FORMAT_VERSION } from '../../src/store/records.js';
import { STUDY_FORMAT } from '../../src/study/records.js';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';
import { journalOf } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

const fixtures = packagePath('test/fixtures/runs');
const formats = Array.from({ length: FORMAT_VERSION }, (_, index) => `format-${index + 1}`);

test('there is a run of every format', () => {
  expect(readdirSync(fixtures).sort()).toEqual([
    'comparison',
    'findings',
    ...formats,
    'guided-0.1.0',
    'ladder',
    'samples-0fcc4ff',
  ]);
});

test.each(formats)('a run of %s opens whole, exports its instances and resumes without a repeat', async (format) => {
  const directory = join(scratch(), 'run');
  cpSync(join(fixtures, format), directory, { recursive: true });
  const written = JSON.parse(readFileSync(join(directory, 'summary.json'), 'utf8'));
  const lines = journalOf(directory).filter(({ type }) => type === 'evaluation');

  const { evaluations, budget } = readRun(directory);
  expect(evaluations).toHaveLength(written.evaluations);
  expect(evaluations).toMatchObject(lines.map((line) => ({ ...line, penalty: Number(line.penalty) })));
  expect(selectInstances([directory], 99, join(directory, '../set')).selected).toBe(written.accepted);

  const { run, summary, report } = await resumeExperiment(directory, { budget: budget + 3 });
  expect(summary.evaluations).toBe(written.evaluations + 3);
  expect(readFileSync(join(directory, 'experiment.yaml'), 'utf8')).toMatch(/clock: wall\nconfirm: "?off/);
  expect(run.evaluations.slice(0, evaluations.length)).toEqual(evaluations);
  expect(readdirSync(join(directory, 'instances'))).toHaveLength(summary.accepted);
  expect(readFileSync(report, 'utf8')).toContain(`${summary.accepted} graded instances`);
});

test('a guided run of an earlier tuner keeps its results, and from then on replays', async () => {
  const directory = join(scratch(), 'run');
  cpSync(join(fixtures, 'guided-0.1.0'), directory, { recursive: true });
  const before = readRun(directory).evaluations;
  const warnings = [];
  const options = { ...simulation(), onEvent: ({ type, message }) => type === 'warning' && warnings.push(message) };
  await resumeExperiment(directory, { budget: 20 }, options);
  const { run } = await resumeExperiment(directory, { budget: 30 }, options);
  expect(warnings.filter((text) => text.includes('journal'))).toEqual([expect.stringContaining('from all of them')]);
  expect([run.evaluations.slice(0, 12), run.evaluations.length]).toEqual([before, 30]);
});

test('a released run from samples opens whole, and resumes without repeating an instance', async () => {
  const directory = join(scratch(), 'run');
  cpSync(join(fixtures, 'samples-0fcc4ff'), directory, { recursive: true });
  const lines = journalOf(directory).filter(({ type }) => type === 'evaluation');
  expect(readRun(directory).evaluations).toMatchObject(lines);

  const { run, summary } = await resumeExperiment(directory, { budget: 10 });
  expect(run.evaluations.slice(0, 6)).toMatchObject(lines);
  expect(summary.evaluations).toBe(10);
  expect(summary.accepted).toBeGreaterThan(6);
  expect(readdirSync(join(directory, 'instances'))).toHaveLength(summary.accepted);
});

test('a comparison of two models opens whole, gives the answer that it wrote, and resumes', async () => {
  const directory = join(scratch(), 'run');
  cpSync(join(fixtures, 'comparison'), directory, { recursive: true });
  const written = JSON.parse(readFileSync(join(directory, 'comparison.json'), 'utf8'));
  const lines = journalOf(directory).filter(({ type }) => type === 'evaluation');
  expect(readRun(directory).evaluations).toMatchObject(lines);
  expect(comparisonOf([readRun(directory)], directory)).toMatchObject(written);
  expect((await repeatFault(join(directory, written.problems[0].disagreements[0].folder))).outcome).toBe('reproduced');

  const stop = new AbortController();
  const options = { signal: stop.signal, onEvent: ({ type }) => type === 'evaluation' && stop.abort() };
  const { comparison, runs } = await resumeComparison(directory, { stopEarly: false, mixBuilds: true }, options);
  expect(comparison.verdict).toBe('disagree');
  expect(runs[0].summary.evaluations).toBeGreaterThan(lines.length);
});

test('a run with a finding opens whole, and keeps it when it resumes', async () => {
  const directory = join(scratch(), 'run');
  cpSync(join(fixtures, 'findings'), directory, { recursive: true });
  const lines = journalOf(directory).filter(({ type }) => type === 'evaluation');
  const written = JSON.parse(readFileSync(join(directory, 'findings/1-wrong-answer/finding.json'), 'utf8'));
  expect(readRun(directory).evaluations).toMatchObject(lines);

  const { summary } = await resumeExperiment(directory, { budget: lines.length + 2, mixBuilds: true });
  expect([summary.evaluations, summary.findings]).toEqual([lines.length + 2, 1]);
  expect(readFindings(directory)).toMatchObject([written]);
  // The fault was planted when the run was made, so the real solver does not have it.
  expect((await repeatFault(join(directory, 'findings/1-wrong-answer'))).outcome).toBe('gone');
});

test('a run for a ladder opens whole, and gives the ladder that it wrote', async () => {
  const directory = join(scratch(), 'run');
  cpSync(join(fixtures, 'ladder'), directory, { recursive: true });
  const out = join(scratch(), 'ladder');
  expect(await selectLadder([directory], 2, out)).toMatchObject({ filled: 2, toy: { isChecked: true } });
  for (const name of ['ladder.csv', 'all-01.param', 'all-02.param', 'all-toy.param'])
    expect(readFileSync(join(out, name), 'utf8')).toBe(readFileSync(join(directory, 'ladder', name), 'utf8'));
  expect((await resumeExperiment(directory, { budget: 9, mixBuilds: true })).ending).toBe('ladder-full');
});

test.each(Array.from({ length: STUDY_FORMAT }, (_, index) => `format-${index + 1}`))(
  'a study of %s opens whole, and goes on with a larger sample',
  async (format) => {
    const directory = join(scratch(), 'study');
    cpSync(packagePath('test/fixtures/studies', format), join(directory, '..'), { recursive: true });
    const written = readFileSync(join(directory, 'study.csv'), 'utf8').trim().split('\n').slice(1);
    const rowOf = ({ folder, problem, stage, status, instances, evaluations, seconds, reason }) =>
      [folder, problem, stage, status, instances, evaluations, seconds, reason].join();
    expect(readStudy(directory).parts.map(rowOf)).toEqual(written);

    const { study, figures } = await resumeStudy(directory, { sample: 2, mixBuilds: true });
    expect(study.parts.find(({ stage }) => stage === 'generated')).toMatchObject({ instances: 4, evaluations: 8 });
    const ofThePaper = ['graded-instances', 'graded-statuses', 'solving-times', 'scores', 'discriminating-instances'];
    const names = [...ofThePaper, 'scores-of-the-winner', 'cactus-generated', 'times-builtin-against-chuffed'];
    const files = ['overall-ranking.tex', ...names.flatMap((name) => [`${name}.svg`, `${name}.csv`])];
    expect(readdirSync(figures)).toEqual(expect.arrayContaining(files));
    const methods = readFileSync(join(figures, 'methods.txt'), 'utf8');
    expect(methods).toMatch(/stopped after 2 evaluations\. Each ranking took at most 2 instances.*The seed was 1\./);
  },
);

test.each(Array.from({ length: RANKING_FORMAT }, (_, index) => `format-${index + 1}`))(
  'a ranking of %s scores as it did, and finishes a run that it lacks',
  async (format) => {
    const directory = join(scratch(), 'ranking');
    cpSync(packagePath('test/fixtures/rankings', format), directory, { recursive: true });
    const written = JSON.parse(readFileSync(join(directory, 'ranking.json'), 'utf8'));
    expect((await rankSolvers([directory])).ranking).toMatchObject(written);

    const journal = join(directory, 'ranking.jsonl');
    writeFileSync(journal, readFileSync(journal, 'utf8').replace(/.*\n$/, ''));
    const { ranking } = await rankSolvers([directory]);
    expect(ranking.standings.map(({ proved }) => proved)).toEqual([2, 2]);
  },
);
