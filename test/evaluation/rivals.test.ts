import { describe, expect, test } from 'vitest';
import { evaluateCandidate, Noise, RivalOrder } from '../../src/evaluation/index.js';
import { pick, seededRandom, shuffled } from '../../src/support/random.js';
import { finds, hangs, oracle, proves, refutes, request, simulatedRunner, solver } from './simulated.js';

function judge(favoured, [base, ...otherBases], { noise, rivalOrder, sense, ...criteria } = {}) {
  const goal = { kind: 'discriminating', favoured, base, ...(otherBases.length > 0 && { otherBases }), ...criteria };
  return evaluateCandidate({ ...request(goal, sense), noise, rivalOrder }, simulatedRunner());
}

/** The favoured solver is `a`, and its rivals `b`, `c` and `d`. */
function race(timelines, options = {}) {
  const [favoured, ...bases] = timelines.map((timeline, index) => solver('abcd'[index], timeline));
  return judge(favoured, bases, options);
}

const ran = ({ runs }) => runs.map(({ solver, repeat }) => (repeat ? solver.toUpperCase() : solver)).join('');

test('an accepted instance has the verdict of the closest rival, and keeps that of each', async () => {
  const result = await race([proves(20), hangs, proves(60), proves(100)]);
  expect(result).toMatchObject({ status: 'discriminating', rival: 'c', seconds: 60, penalty: -3, censored: false });
  expect(result.rivals.map(({ solver, seconds }) => `${solver} ${seconds}`)).toEqual(['b 200', 'c 60', 'd 100']);
  expect(ran(result)).toBe('abcd');
});

test('the first rival to reject ends the evaluation, in the order asked for', async () => {
  const timelines = [proves(20), hangs, proves(15), proves(2)];
  const [listed, asked] = [await race(timelines), await race(timelines, { rivalOrder: ['d', 'b', 'c'] })];
  expect([ran(listed), listed.status, listed.rival]).toEqual(['abc', 'base-wins', 'c']);
  expect([ran(asked), asked.status, asked.rival]).toEqual(['ad', 'base-too-easy', 'd']);
});

test('a single base solver leaves no word of rivals', async () => {
  expect(Object.keys(await race([proves(20), hangs])).filter((key) => key.startsWith('rival'))).toEqual([]);
});

test("one rival's solution refutes another's proof", async () => {
  const result = await race([finds(1, 5), finds(1, 9), refutes(50)], { rivalOrder: ['b', 'c'] });
  expect(result).toMatchObject({ status: 'wrong-answer', faults: [{ solver: 'c' }] });
});

test('the oracle waits for the rival that needs it', async () => {
  const bases = (first) => [solver('b', first), solver('c', finds(80, 5), false)];
  const run = (first) => judge(solver('a', proves(20)), bases(first), { oracle: oracle(proves(30)) });
  expect(ran(await run(proves(15)))).toBe('ab');
  expect(ran(await run(hangs))).toBe('aboraclec');
});

describe('with noise', () => {
  const noise = 0.1;

  test('only the rivals in doubt are timed again', async () => {
    const result = await race([proves(20), hangs, proves(24)], { noise });
    expect([ran(result), result.status]).toEqual(['abcAC', 'discriminating']);
  });

  test('a win that is too narrow ends the evaluation', async () => {
    const result = await race([proves(20), proves(20.5), hangs], { noise });
    expect([ran(result), result.status, result.rival]).toEqual(['ab', 'inconclusive', 'b']);
  });

  test('the rival whose defeat does not repeat decides, though another came closer', async () => {
    const result = await race([proves(20), proves(23), [proves(25), proves(19)]], { noise });
    expect(result).toMatchObject({ status: 'inconclusive', rival: 'c', seconds: 25, penalty: 0 });
    expect(result.rivals.map(({ status }) => status)).toEqual(['discriminating', 'inconclusive']);
  });

  test("a second timing is compared with the same rival's first", async () => {
    const [learnt, alone] = [new Noise(), new Noise()];
    learnt.observe((await race([proves(20), proves(150), proves(24)], { noise })).runs);
    alone.observe((await race([proves(20), proves(24)], { noise })).runs);
    expect(learnt.level).toBe(alone.level);
  });
});

test('an instance is accepted exactly when each rival loses a separate evaluation', async () => {
  const statuses = new Set();
  let accepted = 0;
  for (let seed = 0; seed < 1000; seed++) {
    const random = seededRandom(seed);
    const options = {
      sense: pick(random, ['minimize', 'minimize', 'satisfy']),
      runsPerInstance: pick(random, [1, 1, 2, 3]),
      maxRatio: pick(random, [2, 10, 9999]),
      noise: pick(random, [undefined, 0.3]),
      oracle: pick(random, [undefined, oracle(proves(30)), oracle(hangs)]),
    };
    const draw = (label, scale) => {
      const complete = random() < 0.75;
      const timelines = Array.from({ length: 6 }, () => {
        const seconds = scale * 30 ** random();
        const answer = complete ? proves(seconds) : finds(seconds, 5);
        return pick(random, [answer, answer, answer, answer, finds(seconds, pick(random, [5, 6, 7])), hangs]);
      });
      return solver(label, timelines, complete);
    };
    const favoured = draw('a', 2);
    const bases = [...pick(random, ['bc', 'bcd'])].map((label) => draw(label, 7));
    const order = shuffled(random, bases);
    const result = await judge(favoured, bases, { ...options, rivalOrder: order.map(({ label }) => label) });
    const alone = await Promise.all(order.map((base) => judge(favoured, [base], options)));

    const why = `seed ${seed}`;
    const allLose = alone.every(({ status }) => status === 'discriminating');
    expect(result.status === 'discriminating', why).toBe(allLose);
    const first = result.runs.filter(({ repeat }) => !repeat);
    expect(first.filter(({ role }) => role === 'favoured').length, why).toBeLessThanOrEqual(options.runsPerInstance);
    const { status, penalty, seconds, scores, advantage } =
      alone[
        Math.max(
          0,
          order.findIndex(({ label }) => label === result.rival),
        )
      ];
    if (result.status !== 'oracle-undecided')
      expect({ scores: undefined, seconds: undefined, advantage: undefined, ...result }, why).toMatchObject({
        status,
        penalty,
        seconds,
        scores,
        advantage,
      });
    if (allLose) {
      accepted++;
      expect(result.penalty, why).toBe(Math.max(...alone.map((each) => each.penalty)));
      expect(result.margin, why).toBe(Math.min(...alone.map((each) => each.margin)));
    }
    statuses.add(result.status);
  }
  expect(accepted).toBeGreaterThan(50);
  expect([...statuses]).toEqual(
    expect.arrayContaining(['base-wins', 'base-too-easy', 'inconclusive', 'favoured-too-difficult']),
  );
});

describe('the learnt order', () => {
  /** Judges `count` instances, each given as the timelines of a, b and c. */
  async function play(count, instance, order?) {
    const results = [];
    for (let index = 0; index < count; index++) {
      results.push(await race(instance(index), { rivalOrder: order?.labels }));
      order?.observe(results[index].runs);
    }
    return results;
  }
  const seconds = (results) => results.flatMap(({ runs }) => runs).reduce((sum, run) => sum + run.seconds, 0);
  const leaders = (results) => results.map((result) => ran(result)[1]).join('');
  const share = (text, label) => (text.split(label).length - 1) / text.length;

  test('saves most of the time of a bad fixed order, and accepts the same instances', async () => {
    const instance = (index) => [proves(20), hangs, index % 5 === 0 ? hangs : proves(12)];
    const [fixed, learnt] = [await play(200, instance), await play(200, instance, new RivalOrder(['b', 'c']))];
    expect(learnt.map(({ status }) => status)).toEqual(fixed.map(({ status }) => status));
    expect(seconds(learnt)).toBeLessThan(0.5 * seconds(fixed));
  });

  test('prefers the cheaper of two rivals that reject the same instances', async () => {
    const instance = (index) => (index % 3 ? [proves(200), proves(150), proves(11)] : [proves(5), hangs, hangs]);
    expect(share(leaders(await play(200, instance, new RivalOrder(['b', 'c']))), 'c')).toBeGreaterThan(0.9);
  });

  test('comes back to a rival that started badly', async () => {
    const instance = (index) => [proves(20), proves(19), index < 10 ? hangs : proves(1)];
    const led = leaders(await play(300, instance, new RivalOrder(['b', 'c'])));
    expect(share(led.slice(0, 10), 'c')).toBeLessThan(0.5);
    expect(share(led.slice(-100), 'c')).toBeGreaterThan(0.9);
  });
});
