import { expect, test } from 'vitest';
import { isTrue } from '../../src/samples/terms/evaluate.js';
import { printerOf } from '../../src/samples/terms/print.js';
import {
  cell,
  firstOf,
  fold,
  forAll,
  hasNumbering,
  holds,
  lastOf,
  numbering,
  operation,
  shifted,
} from '../../src/samples/terms/term.js';
import { seededRandom } from '../../src/support/random.js';
import { damaged, verdictsOn } from './referee.js';
import { dice, range, studied, sum } from './support.js';

const MINIZINC = `
enum Job; enum Side = {left, right}; int: i; int: 'the pairs'; set of int: Slot;
array[Job] of int: work; array[Job] of int: before; array[Job] of Job: next; array[Job] of opt int: due;
array[Job] of bool: urgent; array[Job, Job] of bool: clash; array[Job] of set of Job: needs;
array[Job, Side] of int: edge; array[Slot] of float: price; array[0..2 * 'the pairs'] of int: load;
array[int] of record(int: mass, tuple(int, int): at): box; array[Job] of var 1..9: clue;
solve satisfy;`;
const MINIZINC_DATA = `
Job = {a, b, c, d, e}; i = 77; 'the pairs' = 3; Slot = 1..4;
work = [3, 8, 2, 9, 4]; before = [0, 3, 11, 13, 22]; next = [b, c, d, e, a]; due = [5, <>, 7, 2, <>];
urgent = [true, false, false, true, true]; needs = [{}, {a}, {a, b}, {}, {c}];
clash = [| false, true, false, false, true | true, false, true, false, false | false, true, false, false, false
  | false, false, false, false, true | true, false, false, true, false |];
edge = [| 1, 12 | 4, 16 | 2, 19 | 7, 11 | 3, 30 |]; price = [0.1, 0.2, 0.7, 1.5];
load = array1d(0..6, [0, 14, 27, 11, -14, -27, -11]); clue = [1, _, 7, _, 3];
box = [(mass: 5, at: (1, 20)), (mass: 19, at: (3, 25)), (mass: 12, at: (2, 40))];`;

const ESSENCE = `
given Job new type enum
letting Side be new type enum {left, right}
given i : int(1..)
letting Slot be domain int(0..i)
given work, before : function (total) Job --> int(0..99)
given next : function (total) Job --> Job
given urgent : matrix indexed by [Job] of bool
given clash : function (total) (Job, Job) --> bool
given needs : matrix indexed by [Job] of set of Job
given edge : matrix indexed by [Job, Side] of int(0..99)
given price : matrix indexed by [Slot] of int(0..99)
given arcs : relation of (Slot * Slot)
given box : set of record {mass : int(0..99), at : tuple (int(0..99), int(0..99))}
given bonus : function Job --> int(0..99)
given order : sequence (maxSize 9) of int(0..99)
given teams : partition from Job
given routes : matrix indexed by [Job] of sequence (maxSize 9) of Slot
find x : bool`;
const ESSENCE_DATA = `
letting Job be new type enum {a, b, c, d, e}
letting i be 3
letting work be function(a --> 3, b --> 8, c --> 2, d --> 9, e --> 4)
letting before be function(a --> 0, b --> 3, c --> 11, d --> 13, e --> 22)
letting next be function(a --> b, b --> c, c --> d, d --> e, e --> a)
letting urgent be [true, false, false, true, true; Job]
letting clash be function(${[...'abcde'].flatMap((x, i) => [...'abcde'].map((y, j) => `(${x}, ${y}) --> ${(i + j) % 3 === 1 && i !== j}`))})
letting needs be [{}, {a}, {a, b}, {}, {c}; Job]
letting edge be [[1, 12; Side], [4, 16; Side], [2, 19; Side], [7, 11; Side], [3, 30; Side]; Job]
letting price be [10, 20, 70, 95; int(0..3)]
letting arcs be relation((0, 1), (0, 2), (1, 3))
letting box be {record {mass = 5, at = (1, 20)}, record {mass = 19, at = (3, 25)}, record {mass = 12, at = (2, 40)}}
letting bonus be function(b --> 30, d --> 50)
letting order be sequence(40, 13, 27, 13, 90, 66)
letting teams be partition({a, c}, {b, d, e})
letting routes be [sequence(1, 2), sequence(3), sequence(0, 0, 2), sequence(2), sequence(1); Job]`;

/** Terms that use every kind of part on every field. Each is compared with a constant, so some are true and some false. */
function probesOf({ fields, samples: [sample] }) {
  return fields
    .filter(({ kind, shape }) => kind !== 'other' && shape.base !== 'string')
    .flatMap((field) => {
      const { axes, kind, target } = field;
      const given = (...at) => ({ kind: 'given', cell: cell(field, ...at) });
      if (kind !== 'number') {
        const [member = 1] = sample.flat(field);
        const size = (...at) => ({ kind: 'cardinality', cell: cell(field, ...at) });
        return [
          operation('=', fold('sum', axes, size), sample.flat(field).length),
          forAll(axes, (...at) => holds(cell(field, ...at), member)),
          fold('exists', axes, (...at) => holds(cell(field, ...at), member)),
          operation(
            '=',
            fold('sum', axes, (...at) => fold('sum', [cell(field, ...at)], (k) => k)),
            sum(sample.flat(field)),
          ),
          fold('exists', axes, (...at) =>
            operation(
              '=',
              fold('max', [cell(field, ...at)], (k) => k),
              0,
            ),
          ),
        ];
      }
      const values = sample.numbers(field).filter(Number.isFinite);
      const own = (...at) => cell(field, ...at);
      if (axes.length === 0) return [operation('=', own(), values[0])];
      const [axis] = axes;
      const lists = [
        forAll(
          axes,
          (i) => operation('<=', own(i), own(shifted(i, 1))),
          (i) => operation('and', operation('<', i, lastOf(axis)), given(i), given(shifted(i, 1))),
        ),
        operation(
          'and',
          given(firstOf(axis)),
          given(lastOf(axis)),
          operation('>', operation('-', own(firstOf(axis)), operation('-', own(lastOf(axis)), 1)), 0),
        ),
        ...(target?.key === axis.key ? [forAll(axes, (i) => operation('!=', own(own(i)), i))] : []),
      ];
      return [
        operation('=', fold('sum', axes, own, given), sum(values)),
        operation('=', fold('min', axes, own, given), Math.min(...values)),
        fold(
          'exists',
          axes,
          (...at) => operation('=', operation('if', operation('>', own(...at), 1), own(...at), 0), values.at(-1)),
          given,
        ),
        ...(field.shape.base === 'int'
          ? [
              fold('allDifferent', axes, own, given),
              forAll(
                axes,
                (...at) => ({
                  kind: 'among',
                  operand: operation('mod', operation('abs', own(...at)), 4),
                  values: [0, 1, 3],
                }),
                given,
              ),
            ]
          : []),
        ...(axes.length === 1 ? lists : []),
      ];
    });
}

test.each([
  ['MiniZinc', MINIZINC, { 'a.dzn': MINIZINC_DATA }],
  ['Essence', ESSENCE, { 'a.param': ESSENCE_DATA }],
])('%s gives a printed term the value that the term has, on data of every kind', async (_, model, files) => {
  const { problem, analysis } = await studied(model, files);
  const [sample] = analysis.samples;
  const terms = [
    ...probesOf(analysis),
    ...analysis.rules.map(({ term }) => term).filter((term) => term !== undefined && !hasNumbering(term)),
  ];
  const printer = printerOf(analysis);
  const conditions = terms.map((term) => printer.print(term));
  expect(conditions).not.toContain(undefined);
  for (const instance of [sample, damaged(analysis, sample, seededRandom(1), 1)]) {
    const verdicts = await verdictsOn(problem, analysis, conditions, instance);
    expect(conditions.filter((_, at) => verdicts[at] !== isTrue(terms[at], instance))).toEqual([]);
    expect(new Set(verdicts)).toEqual(new Set([true, false]));
  }
});

/** A sample in which most data is derived. */
function derivedData(seed, n) {
  const roll = dice(seed);
  const column = (min, max) => range(n).map(() => roll(min, max));
  const [x, y, work, rate] = [column(0, 60), column(0, 60), column(1, 30), [7, 19, 11, 43]];
  const group = range(n).map((i) => (i <= 4 ? i : roll(1, 4)));
  const membersOf = (g) => range(n, 0).filter((i) => group[i] === g);
  return {
    n,
    g: 4,
    x,
    y,
    work,
    rate,
    group,
    double: work.map((value) => 2 * value + 1),
    before: work.map((_, i) => sum(work.slice(0, i))),
    total: sum(work),
    pay: group.map((g) => rate[g - 1]),
    size: range(4).map((g) => membersOf(g).length),
    load: range(4).map((g) => sum(membersOf(g).map((i) => work[i]))),
    place: group.map((g, i) => 1 + membersOf(g).indexOf(i)),
    far: x.map((_, i) => x.map((_, j) => Math.round(Math.hypot(x[i] - x[j], y[i] - y[j])))),
  };
}

const LISTS = ['x', 'y', 'work', 'double', 'before', 'pay', 'place'];
const param = (data) =>
  Object.entries(data)
    .map(([name, value]) => `letting ${name} be ${JSON.stringify(value)}`)
    .join('\n');

test.each([
  [
    'MiniZinc',
    `int: n; int: g; int: total; ${LISTS.map((name) => `array[1..n] of int: ${name};`).join(' ')} array[1..n] of 1..g: group;
    array[1..g] of int: rate; array[1..g] of int: size; array[1..g] of int: load; array[1..n, 1..n] of int: far;
    var int: z = rate[group[1]]; solve satisfy;`,
    (samples) => samples,
  ],
  [
    'Essence',
    `given n, g, total : int\ngiven ${LISTS} : matrix indexed by [int(1..n)] of int\ngiven group : matrix indexed by [int(1..n)] of int(1..g)
    given rate, size, load : matrix indexed by [int(1..g)] of int\ngiven far : matrix indexed by [int(1..n), int(1..n)] of int
    find z : bool such that z = (rate[group[1]] > 0)`,
    (samples) => Object.fromEntries(samples.map((data, at) => [`${at}.param`, param(data)])),
  ],
])(
  'a rule that is printed in %s is false of a damaged instance exactly when the rule is broken',
  async (_, model, written) => {
    const { problem, analysis } = await studied(
      model,
      written([derivedData(1, 9), derivedData(2, 12), derivedData(3, 14)]),
    );
    const derived = analysis.rules.filter(({ derivation }) => derivation);
    expect(derived.map(({ fields }) => fields[0].name)).toEqual(
      expect.arrayContaining(['before', 'total', 'pay', 'size', 'load', 'place', 'far']),
    );
    const rules = analysis.rules.filter(({ term }) => term !== undefined);
    const conditions = rules.map(({ term }) => printerOf(analysis).print(term));
    const broken = new Set();
    for (const [at, sample] of analysis.samples.entries()) {
      const instance = at === 0 ? sample : damaged(analysis, sample, seededRandom(at), 1);
      const verdicts = await verdictsOn(problem, analysis, conditions, instance);
      expect(conditions.filter((_, own) => verdicts[own] !== rules[own].holds(instance))).toEqual([]);
      for (const rule of rules) if (!rule.holds(instance)) broken.add(rule);
    }
    expect(derived.filter((rule) => !broken.has(rule)).map(({ text }) => text)).toEqual([]);
  },
);

test('a numbering is a quantified matrix in Essence, which exists for a forest and not for a cycle', async () => {
  const { problem, analysis } = await studied(
    'given n : int\ngiven up : matrix indexed by [int(1..n)] of int(1..n)\nfind x : bool',
    {
      'a.param': param({ n: 4, up: [3, 1, 3, 2] }),
    },
  );
  const up = analysis.fields.find(({ name }) => name === 'up');
  const term = numbering(up.axes[0], (level) =>
    forAll(
      up.axes,
      (i) => operation('<', level(cell(up, i)), level(i)),
      (i) => operation('!=', cell(up, i), i),
    ),
  );
  const condition = printerOf(analysis).print(term);
  expect(condition).toBe(
    'exists level : matrix indexed by [int(1..n)] of int(1..n) . forAll i : int(1..n), up[i] != i . level[up[i]] < level[i]',
  );
  const cycle = analysis.samples[0].copy();
  cycle.set(up, [3, 1, 2, 2]);
  expect(await verdictsOn(problem, analysis, [condition], analysis.samples[0])).toEqual([true]);
  expect(await verdictsOn(problem, analysis, [condition], cycle)).toEqual([false]);
});
