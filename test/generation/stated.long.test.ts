// Stated rules for MiniZinc problems. The referees are predicates written here.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { generate, resumeExperiment, runExperiment } from '../../src/index.js';
import { dice, range, sum, toJson } from '../samples/support.js';
import { scratch } from '../support/scratch.js';
import { problemWith } from './stated-support.js';

const LOADS = `int: n; int: k;
array[1..n] of int: boxes; array[1..n] of int: weight;
array[1..n] of int: spare = [weight[i] - boxes[i] | i in 1..n];
array[1..n] of var 1..k: van;
predicate apart(int: i, int: j) = van[i] != van[j];
constraint apart(1, 2);
solve minimize sum(i in 1..n)(weight[i] * van[i] + boxes[i]);`;

/** The weight less 1 is a multiple of the boxes plus 1, which no inferred rule says. The boxes add up to 4 n. */
const loads = [8, 12, 16].map((n, at) => {
  const roll = dice(at);
  const boxes = range(n / 2)
    .flatMap(() => [roll(1, 7)])
    .flatMap((one) => [one, 8 - one]);
  return { n, k: 2 + at, boxes, weight: boxes.map((one) => 1 + (one + 1) * roll(5, 40)) };
});
const DIVIDES = 'constraint forall(i in 1..n)((weight[i] - 1) mod (boxes[i] + 1) = 0);';
const divides = ({ boxes, weight }) => weight.every((one, at) => (one - 1) % (boxes[at] + 1) === 0);
const rowsOf = ({ boxes, weight }) => weight.map((one, at) => `${one} ${boxes[at]}`);

const problem = await problemWith(LOADS, loads, afterAll);

describe('stated rules in MiniZinc', () => {
  test('draws, neighbours and edits obey them, and the data under them gets new values', async () => {
    const plain = await (await problem.under(undefined)).several(3, { n: 20 });
    expect(plain.some(({ data }) => divides(data))).toBe(false);

    const { make, several, findings } = await problem.under(DIVIDES);
    expect(findings.notes).toEqual(['Every instance obeys 1 stated rule.']);
    const drawn = await several(3, { n: 20 });
    const known = new Set(loads.flatMap(rowsOf));
    expect(drawn.flatMap(({ data }) => rowsOf(data)).filter((row) => !known.has(row)).length).toBeGreaterThan(15);
    expect((await make({ configuration: { n: 20 } })).text).toBe(drawn[0].text);

    const { choices, data: parent } = drawn[0];
    const edit = (own) => make({ configuration: { n: 20 }, choices, edit: own });
    const neighbour = await make({ configuration: { n: 20 }, parent: { choices, change: 0.5 } });
    const set = await edit({ kind: 'set', settings: [{ field: 'weight', position: 3, value: 78 }] });
    const changed = await edit({ kind: 'change', part: { members: { entity: 'n', positions: range(8, 0) } } });
    const dropped = await edit({ kind: 'drop', members: { entity: 'n', positions: [0, 1] } });
    expect([...drawn, neighbour, set, changed, dropped].map(({ data }) => divides(data))).not.toContain(false);
    expect(neighbour.data.weight).not.toEqual(parent.weight);
    expect(set.data.weight[3]).toBe(78);
    expect(changed.data.weight.slice(8)).toEqual(parent.weight.slice(8));
    expect(dropped.data.n).toBe(18);
  });

  test('sizes at which no values obey give way to those of the sample, unless the user has set them', async () => {
    const rule = 'constraint min(boxes) >= 1 /\\ sum(boxes) <= 64;';
    const order = { configuration: { sample: 's1.json', n: 150 } };
    const { data, repaired } = await (await problem.under(rule)).make(order);
    expect([data.n, repaired.n]).toEqual([12, 12]);
    expect([Math.min(...data.boxes) >= 1, sum(data.boxes) <= 64]).toEqual([true, true]);
    expect(data.weight).not.toEqual(loads[1].weight);

    const firm = await problem.under(rule, { set: { n: 150 }, probes: false });
    expect(await firm.make(order)).toMatchObject({ status: 'generator-unsat', breaksStatedRule: true });
  });

  test('sizes move to the nearest that obey, and a total is repaired through the values', async () => {
    const rules = 'constraint length(weight) mod 4 = 0 /\\ sum(boxes) = 4 * n;\nconstraint k <= n div 4;';
    const { make } = await problem.under(rules, { set: { n: { range: [5, 30] } } });
    for (const [asked, n] of [
      [21, 20],
      [5, 8],
      [30, 28],
    ]) {
      const { data, repaired } = await make({ configuration: { n: asked, k: 6 } });
      expect([data.n, repaired.n, sum(data.boxes)]).toEqual([n, n, 4 * n]);
      expect(data.k).toBe(Math.min(6, n / 4));
    }
    const { choices } = await make({ configuration: { n: 20 } });
    const dropped = await make({ choices, edit: { kind: 'drop', members: { entity: 'n', positions: [0] } } });
    expect(dropped).toMatchObject({ status: 'generator-unsat', reason: expect.stringContaining('rules.mzn:1') });
  });

  test("they may use the model's definitions, and includes, functions and parameters of their own", async () => {
    const rules = `include "globals.mzn"; include "lib/divides.mzn";
int: one = 1;
function int: step(int: i) = let { int: own = boxes[i] } in own + one;
constraint :: "whole steps" forall(van in 1..n)(assert(divides(step(van), spare[van] + boxes[van] - one), "row \\(van)"));
constraint alldifferent([weight[i] | i in 1..2]);`;
    const beside = { 'lib/divides.mzn': 'test divides(int: a, int: b) = b mod a = 0;' };
    const { several, findings } = await problem.under(rules, { beside });
    expect(findings.notes).toEqual(['Every instance obeys 2 stated rules.']);
    for (const { data } of await several(2, { n: 20 }))
      expect([divides(data), data.weight[0] !== data.weight[1]]).toEqual([true, true]);
  });

  test('records, enumerated types, sets, columns and matrices of zeros and ones are repaired', async () => {
    const model = `enum Job; enum Kind = {Cut, Weld, Paint};
array[Job] of record(Kind: kind, int: hours, bool: rush, float: fee): job;
array[Job] of set of Kind: tools; array[Job, 1..2] of int: span; array[Job, Job] of 0..1: clash;
array[Job] of var 0..9: start; solve satisfy;`;
    const samples = [7, 9, 11].map((n, at) => {
      const roll = dice(at);
      const kinds = ['Cut', 'Weld', 'Paint'];
      const jobs = range(n).map(() => ({ kind: roll(0, 2), hours: roll(1, 30), from: roll(1, 50) }));
      return `Job = {${range(n).map((one) => `J${one}`)}};
job = [${jobs.map(({ kind, hours }) => `(kind: ${kinds[kind]}, hours: ${hours}, rush: ${hours % 3 === 0}, fee: ${roll(1, 9)}.5)`)}];
tools = [${jobs.map(({ hours }) => `{${[...new Set([kinds[hours % 3], kinds[roll(0, 2)]])]}}`)}];
span = [|${jobs.map(({ from }) => `${from}, ${from + 1 + 7 * roll(0, 9)}`).join('|')}|];
clash = [|${jobs.map((_, row) => range(n, 0).map((other) => Number(other === (row + 1) % n || other === (row + 3) % n))).join('|')}|];`;
    });
    const rules = `constraint forall(j in Job)(job[j].rush = (job[j].hours mod 3 = 0));
constraint forall(j in Job)(to_enum(Kind, job[j].hours mod 3 + 1) in tools[j]);
constraint forall(j in Job)((span[j, 2] - span[j, 1]) mod 7 = 1);
constraint forall(j in Job where j < max(Job))(clash[j, enum_next(Job, j)] = 1);
constraint card(Job) mod 2 = 1;`;
    const { several, findings } = await (await problemWith(model, samples)).under(rules);
    expect(findings.notes).toEqual(['Every instance obeys 5 stated rules.']);
    for (const { data } of await several(2, { Job: 14 })) {
      expect([13, 15]).toContain(data.Job.length);
      for (const [at, { hours, rush }] of data.job.entries()) {
        expect(rush).toBe(hours % 3 === 0);
        expect(data.tools[at]).toContain(['Cut', 'Weld', 'Paint'][hours % 3]);
        expect((data.span[at][1] - data.span[at][0]) % 7).toBe(1);
        expect(data.clash[at][at + 1] ?? 1).toBe(1);
      }
    }
  });

  test('a rule that cannot be solved is drawn again, and the user hears when that is slow or hopeless', async () => {
    const recursion = `function int: rest(int: a, int: b) = if a < b then a else rest(a - b, b) endif;\n`;
    const slow = `${recursion}constraint rest(sum(weight), 7) in {${loads.map(({ weight }) => sum(weight) % 7)}};
constraint rest(n, 4) = 0;`;
    const { several, findings } = await problem.under(slow);
    expect(findings.notes[0]).toContain('Solving cannot repair rules.mzn:2, rules.mzn:3');
    for (const { data } of await several(2, { n: 18 })) {
      expect(loads.map(({ weight }) => sum(weight) % 7)).toContain(sum(data.weight) % 7);
      expect(data.n % 4).toBe(0);
    }
    const rare = `${recursion}constraint rest(sum(weight), 19) in {${loads.map(({ weight }) => sum(weight) % 19)}};`;
    expect((await problem.under(rare, { probes: true })).findings.warnings.join()).toMatch(
      /Only \d+ of 40 draws obeyed the rule at rules.mzn:2/,
    );
    await expect(problem.under(`${recursion}constraint rest(n, 4) = 0;`, { set: { n: 9 } })).rejects.toThrow(
      /rules.mzn:2: no draw with --set n=9 obeyed this rule/,
    );
  });

  test('the length of a filtered list counts only what passes', async () => {
    const rules =
      'constraint n > 16 -> length([one | one in boxes where one > 6]) = length([i | i in 1..n where i > 8]);';
    const { make } = await problem.under(rules);
    const { data } = await make({ configuration: { n: 20 } });
    expect(data.boxes.filter((one) => one > 6)).toHaveLength(12);
  });

  test('the inferred rules, as printed, give the same instances as no file', async () => {
    const [plain, stated] = [await problem.under(undefined), await problem.under(problem.printedRules())];
    expect(stated.findings.notes[0]).toMatch(/^Every instance obeys [1-9]\d* stated rules?\.$/);
    const texts = async ({ several }) => (await several(5, { n: 20 })).map(({ text }) => text);
    expect(await texts(stated)).toEqual(await texts(plain));
  });

  test('data that is kept stays, and the rest makes room for it', async () => {
    const { several } = await problem.under(DIVIDES, { kept: ['weight'] });
    for (const { data } of await several(2, { n: 20 })) {
      expect(divides(data)).toBe(true);
      expect(loads.flatMap(({ weight }) => weight)).toEqual(expect.arrayContaining(data.weight));
    }
  });

  test('a stated rule wins over an inferred one', async () => {
    const { make } = await problem.under('constraint n > 16 -> forall(i in 1..3)(boxes[i] > weight[i]);', {
      set: { n: 20 },
    });
    const { data } = await make({ configuration: { n: 20 } });
    expect(range(3, 0).map((at) => data.boxes[at] > data.weight[at])).toEqual([true, true, true]);
  });

  test('faults and contradictions name their line', async () => {
    const cases = [
      ['\nconstraint van[1] = 1;', /rules.mzn:2.*decision variable "van"/],
      ['\n\nconstraint apart(1, 2);', /rules.mzn:3.*decision variable "van"/],
      ['constraint sum(wieght) > 0;', /rules.mzn:1.*no "wieght".*weight/],
      ['constraint n > 0;\nconstraint n > ;', /rules.mzn:2.*syntax error/],
      ['constraint n;', /rules.mzn:1.*type error/],
      ['\nsolve satisfy;', /rules.mzn:2: a file of rules has no solve item/],
      ['int: n;', /rules.mzn:1: "n" has no value/],
      ['such that n > 0', /rules.mzn:1: this is Essence/],
      ['include "none.mzn";', /rules.mzn:1.*none.mzn/],
      ['constraint n > 0;\nconstraint n != 12;', /rules.mzn:2: the sample s1.json breaks this rule/],
      ['constraint n > 0;\nconstraint assert(n < 16, "large");', /rules.mzn:2: the sample s2.json breaks this rule/],
    ];
    for (const [rules, message] of cases) await expect(problem.under(rules), rules).rejects.toThrow(message);

    await expect(
      problem.under('constraint k > 0;\nconstraint n mod 4 = 0;', { set: { n: { range: [9, 11] }, k: 3 } }),
    ).rejects.toThrow(/rules.mzn:2: no instance with --set n=9..11 can obey this rule\./);
    const together = 'constraint boxes[1] >= n - 15;\nconstraint weight[1] > 0;\nconstraint boxes[1] <= 7;';
    await expect(problem.under(together, { set: { n: 30 } })).rejects.toThrow(
      /rules.mzn:1: no instance with --set n=30 can obey this rule together with rules.mzn:3\./,
    );
  });

  test('a run keeps its own copy of the rules, which may read shared data', async () => {
    const folder = scratch({
      'm.mzn': `int: rest;\n${LOADS}`,
      'shared.dzn': 'rest = 1;',
      'rules.mzn': 'include "more/rows.mzn";',
      'rules.essence': '',
      'more/rows.mzn': 'constraint forall(i in 1..n)((weight[i] - rest) mod (boxes[i] + 1) = 0);',
      ...Object.fromEntries(loads.map((data, at) => [`data/${at}.json`, toJson(data)])),
    });
    const [model, data, from, rules, out] = ['m.mzn', 'shared.dzn', 'data', 'rules.mzn', 'run'].map((name) =>
      join(folder, name),
    );
    await expect(generate({ generator: model, rules })).rejects.toThrow('"rules" (--rules) needs samples (--from)');
    await expect(generate({ problem: model, from, rules: join(folder, 'rules.essence') })).rejects.toThrow(
      'must be in an .mzn file',
    );
    await expect(generate({ problem: model, from, rules: join(folder, 'none.mzn') })).rejects.toThrow('none.mzn');
    await expect(generate({ problem: model, data, from, keep: ['n'], set: { n: 9 } })).rejects.toThrow(
      'cannot set "n", which stays as in the samples, because it is kept',
    );

    await runExperiment({
      problem: model,
      data,
      from,
      rules,
      out,
      solver: 'chuffed',
      minTime: 0,
      maxTime: 2,
      budget: 2,
      jobs: 1,
      confirm: 'off',
    });
    for (const name of ['rules.mzn', 'more']) rmSync(join(folder, name), { recursive: true });
    await resumeExperiment(out, { budget: 4 });
    expect(existsSync(join(out, 'models/rules/more/rows.mzn'))).toBe(true);
    const files = readdirSync(join(out, 'instances')).filter((name) => name.endsWith('.dzn'));
    expect(files.length).toBeGreaterThan(2);
    for (const name of files) {
      const text = readFileSync(join(out, 'instances', name), 'utf8');
      const [boxes, weight] = ['boxes', 'weight'].map((own) => JSON.parse(new RegExp(`${own} = (.*);`).exec(text)[1]));
      expect(divides({ boxes, weight })).toBe(true);
    }
  });
});
