import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { writeReport } from '../../src/index.js';
import { logAxis } from '../../src/report/drawing/chart.js';
import { textWidth, wrapped } from '../../src/report/drawing/text.js';
import { ticksOf } from '../../src/report/drawing/ticks.js';
import { rowFigures } from '../../src/report/figures/figure.js';
import { solverLooks } from '../../src/report/figures/looks.js';
import { Gallery } from '../../src/report/gallery.js';
import { latexTable } from '../../src/report/latex.js';
import { scratch } from '../support/scratch.js';
import { syntheticRanking, syntheticRun } from './synthetic.js';

describe('the figures of runs and rankings on two problems', () => {
  const folder = scratch({}, undefined, afterAll);
  const at = (...names: string[]) => join(folder, ...names);
  const text = (name: string) => readFileSync(at('figures', name), 'utf8');
  const lines = (name: string) => text(name).trimEnd().split('\n');
  const solvers = ['quick', '=slow'];
  const times = [
    [1, 3],
    [2, 10],
    ['crash', 4],
  ];

  beforeAll(() =>
    writeReport(
      [
        syntheticRun(at('a', 'one'), { problem: 'macc', solvers: ['quick'], accepted: 3, missed: 1 }),
        syntheticRun(at('b', 'one'), { problem: 'racp', solvers: ['=slow'], accepted: 0, missed: 0 }),
        syntheticRun(at('a', 'two'), { problem: 'macc', solvers: ['=slow'], accepted: 1, missed: 0 }),
        syntheticRun(at('a', 'pair'), { problem: 'macc', solvers, accepted: 2, missed: 0 }),
        syntheticRanking(at('a', 'ranking'), { problem: 'macc', solvers, times, sources: ['one'] }),
        syntheticRanking(at('a', 'real'), { problem: 'macc', solvers, times: [[3, 1]] }),
        syntheticRanking(at('b', 'ranking'), { problem: 'racp', solvers, times: [[1, 1]], sources: ['one'] }),
      ],
      at('report.html'),
      { figures: at('figures') },
    ),
  );

  test('each has a plain name and a CSV, and the page holds exactly those SVGs', () => {
    const names = readdirSync(at('figures')).filter((name) => !name.startsWith('.'));
    const figures = names.filter((name) => name.endsWith('.svg'));
    expect(names.filter((name) => !/\.csv$|^parameter-ranges-|^instance-space-/.test(name)).sort()).toEqual([
      ...['cactus-generated.svg', 'cactus-real.svg', 'discriminating-instances.svg', 'discriminating-statuses.svg'],
      ...['graded-instances.svg', 'graded-statuses.svg', 'methods.txt', 'overall-ranking.tex'],
      ...['ranking-a-real.tex', 'ranking-a.tex', 'ranking-b.tex', 'scores-by-problem.svg'],
      ...['scores-of-the-winner.svg', 'scores.svg', 'solving-times.svg', 'times-slow-against-quick.svg'],
      'yield-over-cpu-time.svg',
    ]);
    expect(names.filter((name) => name.endsWith('.csv'))).toEqual(figures.map((name) => name.replace(/svg$/, 'csv')));
    const page = readFileSync(at('report.html'), 'utf8');
    expect(page.match(/<svg .*?<\/svg>\n/gs).sort()).toEqual(figures.map(text).sort());
    expect(page).toContain(`<h2>Methods</h2><p>${text('methods.txt').slice(0, 100)}`);
  });

  test('runs are gathered by problem, one that found nothing stays, and a name is no formula', () => {
    expect(lines('graded-instances.csv')).toEqual([
      'problem,solver,against,run,instances',
      'macc,quick,,"macc, quick",3',
      `macc,'=slow,,"macc, =slow",1`,
      `racp,'=slow,,"racp, =slow",0`,
    ]);
    expect(lines('graded-statuses.csv')).toContain('macc,quick,,"macc, quick",graded,3,0.75');
    expect(text('solving-times.svg')).toContain('>none<');
  });

  test('real and generated instances are scored apart', () => {
    const scores = (name: string) => lines(name).map((line) => line.split(',').slice(0, 6).join());
    expect(scores('scores-by-problem.csv').slice(1, 5)).toEqual([
      'macc,real,1,quick,2,0.25',
      'macc,generated,3,quick,1,1.75',
      "macc,real,1,'=slow,1,0.75",
      "macc,generated,3,'=slow,2,1.25",
    ]);
    expect(scores('scores.csv')).toContain('2 problems,generated,4,quick,1,2.25');
    expect(text('overall-ranking.tex')).toMatch(
      /1 real instance}.*\n1 & =slow & 0\.75 .*4 generated instances}.*\n1 & quick & 2\.25 & too few & 3 & 0 /s,
    );
  });

  test('a run that did not finish is left out of the cactus plot, and marked at the limit in the scatter plot', () => {
    expect(lines('cactus-generated.csv').filter((line) => line.startsWith('quick'))).toEqual([
      'quick,1,1,macc,0.dzn',
      'quick,2,1,racp,0.dzn',
      'quick,3,2,macc,1.dzn',
    ]);
    expect(lines('times-slow-against-quick.csv')).toEqual(
      expect.arrayContaining([
        "macc,1.dzn,generated,'=slow,10,timeout,quick,2,finished",
        "macc,2.dzn,generated,'=slow,4,finished,quick,10,failure",
      ]),
    );
    for (const kind of ['real', 'generated', 'generated, timeout', 'generated, failure'])
      expect(text('times-slow-against-quick.svg')).toContain(`>${kind}<`);
  });

  test('a solver has the same colour among runs as in rankings', () => {
    const fillOf = (name: string, tip: string) => new RegExp(`fill="([^"]+)"[^>]*><title>${tip}`).exec(text(name))[1];
    const colours = (solver: string) =>
      new Set([
        fillOf('graded-instances.svg', `macc, ${solver}`),
        fillOf('scores.svg', solver),
        fillOf('cactus-real.svg', solver),
      ]);
    expect(solvers.map((solver) => colours(solver).size)).toEqual([1, 1]);
    expect(colours('quick')).not.toEqual(colours('=slow'));
  });
});

test('a folder of figures that cannot be one is refused before anything is written', async () => {
  const folder = scratch();
  const run = syntheticRun(join(folder, 'run'));
  writeFileSync(join(folder, 'file'), '');
  const out = join(folder, 'out');
  await expect(writeReport([run], out, { figures: join(folder, 'file') })).rejects.toThrow('not a directory');
  await expect(writeReport([run], out, { figures: out })).rejects.toThrow('the same path');
  await expect(writeReport([run], out, { figures: true })).rejects.toThrow('options.figures: expected string');
  expect(readdirSync(folder)).toEqual(['file', 'run']);
});

test('names that differ only in what a file name cannot hold get files of their own', () => {
  const gallery = new Gallery();
  for (const name of ['ranking ../Größe', 'ranking GRO E', 'ranking gro/e']) gallery.keep(name, 'tex', name);
  expect([...gallery.contents().keys()]).toEqual(['ranking-gro-e.tex', 'ranking-gro-e-2.tex', 'ranking-gro-e-3.tex']);
});

test('thirty solvers have thirty colours, and the first sixteen have marks of their own', () => {
  const labels = Array.from({ length: 30 }, (_, at) => `solver ${at}`);
  const looks = labels.map(solverLooks([...labels, ...labels]));
  expect(new Set(looks.map(({ colour }) => colour)).size).toBe(30);
  expect(new Set(looks.slice(0, 16).map(({ shape, isHollow }) => `${shape} ${isHollow}`)).size).toBe(16);
});

test('a figure that is too high for a page is divided between groups where it can be, and loses no row', () => {
  const rows = [30, 30, 70].flatMap((length, group) =>
    Array.from({ length }, (_, at) => ({ group: `${group}`, label: 'x', numbers: [[group, at]], marks: () => [] })),
  );
  const parts = rowFigures({ name: 'bars', title: 'Bars', caption: '', columns: [] }, { x: logAxis('x', [1]), rows });
  expect(parts.map(({ name }) => name)).toEqual(['bars', 'bars part 2', 'bars part 3']);
  expect(parts[0].numbers).toHaveLength(30);
  expect(parts.flatMap(({ numbers }) => numbers)).toEqual(rows.flatMap(({ numbers }) => numbers));
});

test.each(['chuffed --free-search > ortools', 'a_very_long_name_without_spaces', 'W'.repeat(40), '😀'.repeat(20)])(
  'wrapping keeps all of %s within the width',
  (text) => {
    const lines = wrapped(text, 80);
    expect(lines.join('').replaceAll(' ', '')).toBe(text.replaceAll(' ', ''));
    expect(lines.filter((line) => textWidth(line) > 80 || !line.isWellFormed())).toEqual([]);
  },
);

test.each([
  ['log', [0.9, 11], '1 2 5 10'],
  ['log', [0.001, 1200], '0.001 0.01 0.1 1 10 100 1000'],
  ['log', [1.05, 1.45], '1.1 1.2 1.3 1.4'],
  ['count', [0, 2], '0 1 2'],
  ['linear', [0, 0.35], '0 0.05 0.1 0.15 0.2 0.25 0.3 0.35'],
])('a %s axis over %j has the ticks %s', (kind, domain, labels) => {
  const ticks = ticksOf({ title: '', kind, domain }, 300);
  expect(ticks.map(({ label }) => label).join(' ')).toBe(labels);
});

test("LaTeX takes a solver's name as text, and has no interval from a handful of instances", () => {
  const standing = { rank: 1, solver: '\\a{&%$#_^~}\n--<', score: 1, interval: [0, 2], solved: 3, proved: 4 };
  const tableOn = (instances) => latexTable([{ heading: 'real', instances, standings: [standing] }]);
  expect(tableOn(5)).toContain('& 1.00 & too few & 3');
  expect(tableOn(6)).toContain(
    String.raw`1 & \textbackslash{}a\{\&\%\$\#\_\textasciicircum{}\textasciitilde{}\} -{}-{}\textless{} & 1.00 & 0.00--2.00 & 3 & 4 \\`,
  );
});
