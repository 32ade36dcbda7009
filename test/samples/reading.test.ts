import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseParameters, readSpecification } from '../../src/essence/index.js';
import { essenceWriter } from '../../src/instance/essence/write.js';
import { fingerprintOf } from '../../src/instance/identity.js';
import { readCorpus } from '../../src/instance/read.js';
import { refusalOf } from '../../src/targets/refusals.js';
import { range, studied } from './support.js';

const TYPES = `
enum Tool; enum Crew; enum Lot; enum Move = Take(Tool) ++ {Wait}; enum Shift = {Early, Late};
type Job = record(Tool: tool, float: pay, opt int: due, tuple(Crew, bool): lead);
set of int: Day; int: n;
array[0..n - 1] of Job: job;
array[Crew, Shift, Day] of int: staff;
array[Lot] of set of Move: moves;
array[Tool] of string: label;
set of float: rates; tuple(int, string): stamp;
constraint Team(1) in Crew;
solve satisfy;`;
const DATA = `
Tool = {Adze, 'band saw', Clamp}; Crew = Team(1..2); Lot = anon_enum(2); Day = 0..1; n = 1 + 2;
job = array1d(0..2, [(tool: Clamp, pay: 1.5, due: <>, lead: (Team(1), true)), (tool: 'band saw', pay: 2.25, due: 4, lead: (Team(2), false)),
  (tool: Adze, pay: 4, due: 9, lead: (Team(2), true))]);
staff = array3d(Crew, Shift, Day, [3 * i mod 7 | i in 1..8]);
moves = [{Take(Adze), Wait}, {Take('band saw')}];
label = ["a \\"b\\"", "é\\n", "c"]; rates = 0.5..1.5; stamp = (7, "x");`;

test('every type of data comes back unchanged, and in other sizes that MiniZinc accepts as dzn and as JSON', async () => {
  const { folder, problem, corpus, analysis, varied, text } = await studied(TYPES, { 'a.dzn': DATA });
  const same = varied({}, { change: 0 });
  expect(analysis.valuesOf(same)).toEqual(corpus.samples[0].values);
  expect(text(same)).toContain(`Tool = {Adze, 'band saw', Clamp};\nCrew = Team(1..2);\nLot = anon_enum(2);`);
  expect(text(same)).toContain('(tool: Clamp, pay: 1.5, due: <>, lead: (Team(1), true))');
  for (const [instance, format] of [
    [same, 'dzn'],
    ...['dzn', 'json'].map((own) => [varied({ Tool: 7, Crew: 4, Lot: 5, Day: 3, n: 6 }), own]),
  ]) {
    const file = join(folder, `new.${format}`);
    writeFileSync(file, text(instance, format));
    expect(await refusalOf(problem, file, 60)).toBeUndefined();
    const [{ values }] = (await readCorpus(problem, [{ name: '', file }])).samples;
    const numbers = (all) => new Map([...all].filter(([name]) => name !== 'Lot'));
    expect(numbers(values)).toEqual(numbers(analysis.valuesOf(instance)));
  }
});

test('data that fixes part of a variable array stays a partial assignment, and a shared formula stays a formula', async () => {
  const { varied, text } = await studied('int: n; array[1..n] of int: square; array[1..n] of var 1..n: place;', {
    'a.dzn': 'n = 6; place = [_, 4, _, 1, 6, _]; square = [n * i | i in 1..n];',
  });
  for (const seed of range(20)) {
    const written = text(varied({ n: seed + 1 }, { seed }));
    const clues = /place = \[(.*)\]/
      .exec(written)[1]
      .split(', ')
      .filter((cell) => cell !== '_')
      .map(Number);
    expect(clues.length).toBeGreaterThan(0);
    expect(new Set(clues.filter((clue) => clue >= 1 && clue <= seed + 1)).size).toBe(clues.length);
    expect(written).toContain('square = [n * i | i in 1..n];');
  }
});

test.each([
  [
    'b.dzn',
    'n = 2;\nsize = [1, 2];',
    /b\.dzn: this sample does not set "sizes", which the model needs\. Did you mean "size"\?/,
  ],
  ['b.dzn', 'n = 2;\nsizes = [1, 2, 3];', /b\.dzn:2:\d+: "sizes" does not fit the model: .*Index set mismatch/],
  ['b.dzn', 'n = 2;\nsizes = [1, 77];', /b\.dzn:2.*"sizes" does not fit the model/],
  ['b.json', '{"n": 2,\n"sizes": [1.5, 2]}', /b\.json:2:11: in the value of "sizes": expected int but found 1\.5/],
  ['b.dzn', 'n = 2; sizes = [1, 2];\nextra = 4;', /b\.dzn:2.*"extra" does not fit/],
  ['b.dzn', 'n = 2;\nsizes = [1, 2;', /b\.dzn:2.*syntax error/],
  ['b.dzn', 'n = 3; sizes = [1, 2, 3];', /b\.dzn.*n must be even.*m\.mzn:2/],
  ['b.dzn', 'n = 2; sizes = [1, 2]; pick = 1;', /a\.dzn: this sample does not set "pick", which b\.dzn sets/],
])('a sample that does not fit is refused with its file and name: %s %s', async (name, text, error) => {
  const model =
    'int: n; array[1..n] of 1..9: sizes; var 1..n: pick;\nconstraint assert(n mod 2 = 0, "n must be even");';
  await expect(studied(model, { 'a.dzn': 'n = 2; sizes = [3, 4];', [name]: text })).rejects.toThrow(error);
});

test('the samples of an Essence problem come back unchanged, and in other sizes within its domains', async () => {
  const model = `given n : int(1..)
given Kind new type enum
letting Node be domain int(1..n)
given kind : function (total) Node --> Kind
given cost : matrix indexed by [Node, Node] of int(0..)
given arcs : relation of (Node * Node)
given route : sequence of Node
given chosen : set of Node
find x : Node`;
  const param = `letting n be 5
letting Kind be new type enum {red, blue}
letting kind be function(1 --> red, 2 --> blue, 3 --> red, 4 --> red, 5 --> blue)
letting cost be [${range(5).map((i) => `[${range(5).map((j) => 10 * Math.abs(i * i - j * j))}]`)}]
letting arcs be relation((1, 2), (1, 3), (2, 4), (3, 4), (3, 5), (4, 5))
letting route be sequence(2, 5, 1)
letting chosen be {2, 4}`;
  const { problem, corpus, analysis, varied } = await studied(model, { 'a.param': param });
  const read = (text) => parseParameters(text, '', readSpecification(problem.path));
  const write = (instance) => essenceWriter(corpus.path)({ schema: corpus, values: analysis.valuesOf(instance) });
  expect(read(write(varied({}, { change: 0 })))).toEqual(read(param));
  for (const n of [4, 9, 14]) {
    const larger = read(write(varied({ n, Kind: 3 })));
    expect([larger.get('n'), larger.get('Kind').items.length]).toEqual([n, 3]);
    expect(larger.get('arcs').items.every(({ items: [from, to] }) => from < to)).toBe(true);
  }
  await expect(studied(model, { 'a.param': param.replace('{2, 4}', '{2, 6}') })).rejects.toThrow(
    /a\.param: .*"chosen" is outside its domain/,
  );
});

test('a renumbering has the fingerprint of its original, and no other instance has', async () => {
  const base = {
    weight: [5, 9, 5, 7, 2],
    next: [[2, 3], [4], [4, 5], [], [1]],
    arc: [
      [1, 4],
      [2, 2],
      [5, 3],
    ],
  };
  const renumbered = (order) => {
    const to = (old) => order.indexOf(old) + 1;
    return {
      weight: order.map((old) => base.weight[old - 1]),
      next: order.map((old) => base.next[old - 1].map(to)),
      arc: base.arc.map((ends) => ends.map(to)).reverse(),
    };
  };
  const others = [
    { ...base, weight: [5, 9, 5, 2, 7] },
    { ...base, next: [[2, 3], [5], [4, 5], [], [1]] },
    {
      ...base,
      arc: [
        [4, 1],
        [2, 2],
        [5, 3],
      ],
    },
  ];
  const { analysis } = await studied(
    'int: n; array[1..n] of int: weight; array[1..n] of set of 1..n: next; int: m; array[1..m, 1..2] of 1..n: arc;',
    [base, renumbered([3, 1, 5, 2, 4]), renumbered([5, 4, 3, 2, 1]), ...others].map((own) => ({
      n: 5,
      m: 3,
      ...own,
      next: own.next.map((set) => new Set(set)),
    })),
  );
  const prints = analysis.samples.map((sample) => fingerprintOf(analysis, sample));
  expect(prints.map((print) => prints.indexOf(print))).toEqual([0, 0, 0, 3, 4, 5]);
});
