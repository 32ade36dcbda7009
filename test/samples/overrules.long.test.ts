import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inferRules } from '../../src/index.js';
import { remembered } from '../../src/instance/numbers.js';
import { labelOf } from '../../src/instance/structure/structure.js';
import { analyseWithOverrules } from '../../src/samples/overrules/index.js';
import { listingOf } from '../../src/samples/overrules/listing.js';
import { summaryOf } from '../../src/samples/summary.js';
import { freedomOf } from '../../src/samples/variation/freedom.js';
import { vary } from '../../src/samples/variation/vary.js';
import { seededRandom } from '../../src/support/random.js';
import { scratch } from '../support/scratch.js';
import { dice, range, studied, sum, toJson } from './support.js';

const MODEL = `
int: n; int: crews; int: capacity; int: total; int: shifts;
array[1..n] of int: weight; array[1..n] of int: open; array[1..n] of int: close; array[1..n] of 0..900: duration;
array[1..n] of set of 1..n: after; array[1..n] of int: colour; array[1..crews] of int: wage; array[1..shifts] of int: bonus;
array[1..n] of var bool: take;
constraint sum(i in 1..n)(weight[i] * take[i]) <= capacity;
solve satisfy;`;

function sampleOf(n, crews) {
  const roll = dice(n);
  const column = (min, max) => range(n).map(() => roll(min, max));
  const [weight, open] = [column(10, 60), column(100, 400)];
  return {
    n,
    crews,
    shifts: 2 * crews + 1,
    capacity: Math.round(sum(weight) / 2),
    total: sum(weight),
    weight,
    open,
    close: open.map((time) => time + roll(5, 20)),
    duration: column(1, 4).map((level) => 70 + level),
    after: range(n).map(
      (i) =>
        new Set(
          range(2)
            .map(() => i + roll(1, 4))
            .filter((next) => next <= n),
        ),
    ),
    colour: column(1, 2),
    wage: range(crews).map(() => roll(1000, 2000)),
    bonus: range(2 * crews + 1).map(() => roll(3000, 4000)),
  };
}

const SAMPLES = [sampleOf(14, 3), sampleOf(22, 5), sampleOf(31, 4), sampleOf(40, 8)];
const studiedOnce = remembered(() => studied(MODEL, SAMPLES));

/** The analysis under a file of rules and some settings, with a way to make instances from it. */
async function overruled(text, parameters = {}) {
  const { corpus } = await studiedOnce(MODEL);
  const file = text === undefined ? undefined : join(scratch({ 'rules.mzn': text }), 'rules.mzn');
  return withInstances(analyseWithOverrules(corpus, { file, parameters }));
}

function withInstances(result) {
  const { analysis } = result;
  const freedom = freedomOf(analysis);
  const instances = (sizes = {}) =>
    range(8).map((seed) => {
      const asked = new Map(
        Object.entries(sizes).map(([name, size]) => [
          analysis.fields.find((field) => labelOf(analysis, field) === name),
          size,
        ]),
      );
      const sample = analysis.samples[seed % analysis.samples.length];
      const tables = vary(
        freedom,
        { sample, asked, firm: new Set(asked.keys()), change: 0.5, tightness: 1 },
        seededRandom(seed),
      );
      if (typeof tables === 'string') throw new Error(tables);
      return Object.fromEntries(
        analysis.fields.map((field) => [
          field.name,
          field.axes.length > 0 ? tables.cells(field) : tables.scalar(field),
        ]),
      );
    });
  return { ...result, instances, listing: listingOf(result), words: analysis.rules.map(({ text }) => text) };
}

const without = (listing, pattern) =>
  listing
    .split('\n')
    .filter((line) => !pattern.test(line))
    .join('\n');
const lineOf = (listing, pattern) => listing.split('\n').findIndex((line) => pattern.test(line)) + 1;

describe('the printed file', () => {
  test('changes nothing as it stands, and each of its constraints is recognised whatever its layout', async () => {
    const plain = await overruled();
    const again = await overruled(plain.listing.replaceAll(')(', ') /* a remark */\n  ('));
    expect(again.recognised.size).toBe(plain.listing.match(/^constraint /gm).length);
    expect(again.instances({ n: 18 })).toEqual(plain.instances({ n: 18 }));
    expect(again.listing).toBe(plain.listing);
  });

  test('is what the library gives for an experiment file', async () => {
    const data = Object.fromEntries(SAMPLES.map((sample, at) => [`${at}.json`, toJson(sample)]));
    const folder = scratch({ 'm.mzn': MODEL, ...data, 'run.yaml': `problem: m.mzn\nfrom: [${Object.keys(data)}]\n` });
    expect(await inferRules(join(folder, 'run.yaml'))).toBe((await overruled()).listing);
  });

  test('loses a rule whose constraint is deleted, and keeps the others', async () => {
    const plain = await overruled();
    const { instances, words, analysis } = await overruled(without(plain.listing, /^constraint total =/));
    expect(plain.instances({ n: 18 }).every(({ total, weight }) => total === sum(weight))).toBe(true);
    expect(instances({ n: 18 }).some(({ total, weight }) => total !== sum(weight))).toBe(true);
    expect(plain.words.filter((text) => !words.includes(text))).toEqual(['total is the sum of weight']);
    expect(summaryOf(analysis)).toContain('dropped: total is the sum of weight');
  });

  test("hands on an edited constraint as the user's own", async () => {
    const { listing } = await overruled();
    const edited = await overruled(listing.replace('constraint total =', 'constraint total >='));
    expect(edited.recognised.has(lineOf(listing, /^constraint total =/))).toBe(false);
    expect(edited.listing).toMatch(/Your own rules[\s\S]*constraint total >= sum/);
    expect(edited.listing).not.toContain('constraint total =');
  });

  test('works the same in Essence', async () => {
    const param = (n) =>
      `letting n be ${n}\nletting a be [${sampleOf(n, 1).weight}]\nletting total be ${sampleOf(n, 1).total}`;
    const { corpus, folder } = await studied(
      'given n, total : int\ngiven a : matrix indexed by [int(1..n)] of int\nfind x : bool',
      { 'a.param': param(9), 'b.param': param(12), 'c.param': param(20) },
    );
    const file = join(folder, 'rules.txt');
    const under = (text) => {
      writeFileSync(file, text);
      return withInstances(analyseWithOverrules(corpus, { file }));
    };
    const plain = under('');
    expect(plain.listing).toContain('such that total = sum([a[i] | i : int(1..n)])');
    expect(under(plain.listing).instances({ n: 7 })).toEqual(plain.instances({ n: 7 }));
    expect(under('$ autoig: drop total = sum([a[i]|i:int(1..n)])').words).not.toContain('total is the sum of a');
  });
});

describe('a directive', () => {
  test.each(['total is the sum of weight', 'constraint total = sum (i in 1..n) (weight[i]);'])(
    'drops %s',
    async (rule) => {
      const [plain, { words }] = [await overruled(), await overruled(`% autoig: drop ${rule}`)];
      expect(words).toEqual(plain.words.filter((text) => text !== 'total is the sum of weight'));
    },
  );

  test('frees a size whose formula is dropped', async () => {
    const { instances } = await overruled('% autoig: drop shifts = 2 * crews + 1');
    for (const { wage, bonus } of instances({ crews: 6, shifts: 5 }))
      expect([wage.length, bonus.length]).toEqual([6, 5]);
  });

  test('switches inference off', async () => {
    const { analysis } = await overruled('% autoig: infer off');
    expect(analysis.rules.filter(({ term }) => term !== undefined)).toEqual([]);
    expect(analysis.sizes.formulas.size).toBe(0);
  });

  test('makes a value a reference, which then follows its entity', async () => {
    const coloursOf = ({ instances }) => new Set(instances({ crews: 1 }).flatMap(({ colour }) => colour));
    expect(coloursOf(await overruled())).toEqual(new Set([1, 2]));
    expect(coloursOf(await overruled('% autoig: colour is a reference to crews'))).toEqual(new Set([1]));
  });

  test('says what a limit follows, or that it is none', async () => {
    const capacities = async (role) =>
      (await overruled(`% autoig: capacity is a ${role}`)).instances({ n: 120 }).map(({ capacity }) => capacity);
    const sources = range(8).map((seed) => SAMPLES[seed % SAMPLES.length]);
    expect(await capacities('value')).toEqual(sources.map(({ capacity }) => capacity));
    expect(await capacities('limit that follows n')).toEqual(
      sources.map(({ capacity, n }) => Math.ceil((capacity * 120) / n - 1e-9)),
    );
  });

  test('takes the references off a scalar that is no size', async () => {
    const { corpus, folder } = await studied(
      'int: n; int: k; array[1..n] of 1..k: at; array[1..k] of var int: x; constraint x[at[1]] > 0; solve satisfy;',
      [{ n: 6, k: 4, at: [1, 4, 2, 2, 3, 1] }],
    );
    const file = join(folder, 'rules.txt');
    writeFileSync(file, '% autoig: k is a value\n% autoig: at is a reference to k');
    expect(listingOf(analyseWithOverrules(corpus, {}))).toContain('at is a reference to k');
    expect(listingOf(analyseWithOverrules(corpus, { file }))).toMatch(
      /autoig: k is a value[\s\S]*autoig: at is a value/,
    );
  });

  test.each([
    ['infer of', 'Did you mean "infer off"?'],
    ['wieght is a value', 'Did you mean "weight"?'],
    ['weight is a vaule', 'Did you mean "value"?'],
    ['colour is a reference to crew', 'Did you mean "crews"?'],
    ['drop total is the sum of weights', 'Did you mean "total is the sum of weight"?'],
    ['capacity is a limit that follows the sum of wieght', 'Did you mean "the sum of weight"?'],
    ['weight is a reference to crews', 'and crews has 3 members there'],
    ['n is a value', 'the model declares weight with it'],
    ['weight is a size', 'a size is one whole number'],
  ])('such as "%s" is an error with its line', async (directive, message) => {
    const error = await overruled(`constraint true;\n% autoig: ${directive}`).catch((thrown) => thrown);
    expect(error.message).toContain('rules.mzn:2');
    expect(error.message).toContain(message);
  });
});

describe('a setting', () => {
  test('of a size wins over an inferred formula, and not over a stated one', async () => {
    const { listing, words } = await overruled();
    expect(words).toContain('shifts = 2 * crews + 1');
    const sizes = { crews: 4, shifts: 20 };
    for (const { wage, bonus } of (await overruled(undefined, sizes)).instances(sizes))
      expect([wage.length, bonus.length]).toEqual([4, 20]);
    await expect(overruled(listing, sizes)).rejects.toThrow(`rules.mzn:${lineOf(listing, /^constraint shifts =/)}`);
  });

  test('needs no formula to give way when only two small samples fit one', async () => {
    expect((await studied(MODEL, SAMPLES.slice(0, 2))).analysis.sizes.formulas.has('shifts')).toBe(false);
  });

  test('spreads an array of a few levels over its range', async () => {
    const { instances, ranged } = await overruled(undefined, { duration: { range: [1, 500] }, n: 40 });
    const values = instances({ n: 40 }).flatMap(({ duration }) => duration);
    expect(ranged).toEqual(['duration']);
    expect(values.every((value) => value >= 1 && value <= 500)).toBe(true);
    expect(new Set(values).size).toBeGreaterThan(100);
    expect(new Set(values.map((value) => Math.ceil(value / 50))).size).toBe(10);
  });

  test('takes a limit and derived data along', async () => {
    for (const { weight, capacity, total } of (
      await overruled(undefined, { weight: { range: [1000, 5000] } })
    ).instances()) {
      expect(Math.min(...weight)).toBeGreaterThanOrEqual(1000);
      expect(total).toBe(sum(weight));
      expect(capacity / total).toBeCloseTo(0.5, 1);
    }
  });

  test('drops a rule whose constant it contradicts, and hands on one that the file has', async () => {
    const narrow = { open: { range: [1, 50] }, close: { range: [500, 900] } };
    const { instances, analysis } = await overruled(undefined, narrow);
    expect(analysis.overruled).toContain('dropped for the range that you set: close <= open + 20');
    expect(instances().every(({ open, close }) => Math.max(...open) <= 50 && Math.min(...close) >= 500)).toBe(true);
    const rule = 'constraint forall(i in 1..n)(close[i] <= open[i] + 20);';
    expect([(await overruled(rule)).recognised.size, (await overruled(rule, narrow)).recognised.size]).toEqual([1, 0]);
  });

  test('keeps an order between two columns when it widens one of them', async () => {
    const made = (await overruled(undefined, { open: { range: [1, 5000] } })).instances();
    expect(made.every(({ open, close }) => open.every((time, at) => time <= close[at]))).toBe(true);
    expect(Math.max(...made.flatMap(({ open }) => open))).toBeGreaterThan(4000);
  });

  test.each([
    [{ values: [5, 50, 500] }, [5, 50, 500]],
    ['7', [7]],
  ])('gives levels, as in %j', async (setting, levels) => {
    const { instances } = await overruled(undefined, { weight: setting });
    expect(new Set(instances().flatMap(({ weight }) => weight))).toEqual(new Set(levels));
  });

  test.each([
    [{ duration: { range: [1, 1000] } }, 'declares duration to be at most 900'],
    [{ after: { range: [1, 5] } }, 'after refers to n'],
    [{ weight: { range: [0.5, 5] } }, 'weight holds whole numbers'],
    [{ weight: 'heavy' }, 'it takes a range'],
  ])('such as %j is an error', (parameters, message) =>
    expect(overruled(undefined, parameters)).rejects.toThrow(message),
  );
});
