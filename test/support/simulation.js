// A deterministic generator and executor that take no time. Plain JavaScript, so child processes can load it too.
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

const cost = { seconds: 0, cpuSeconds: 0 };

/** Each configuration has `perConfiguration` candidates. Those that differ only in `twin` give the same ones. */
export function simulation({ perConfiguration = 12, size = 30, delayMs = () => 0, verdict } = {}) {
  const openGenerator = async () => ({
    space: {
      parameters: [
        { kind: 'integer', name: 'n', min: 1, max: size },
        { kind: 'integer', name: 'twin', min: 1, max: 2 },
      ],
    },
    includes: [],
    notes: [],
    async generate({ configuration: { n }, seed, history }) {
      if (n % 10 === 0) return { status: 'generator-unsat', ...cost };
      if (history.length >= perConfiguration) return { status: 'generator-exhausted', ...cost };
      const used = new Set(Array.from({ length: history.length }, (_, index) => history.fingerprint(index)));
      let serial = seed % perConfiguration;
      while (used.has(String(serial))) serial = (serial + 1) % perConfiguration;
      const text = `letting n be ${n}\nletting serial be ${serial}\n`;
      return { status: 'generated', text, fingerprint: String(serial), features: { n, serial }, ...cost };
    },
    async close() {},
  });

  const solved = [];
  const createExecutor = () => ({
    async evaluate(_key, { instancePath, seed, goal, giveUpAt }, signal) {
      const [n, serial] = readFileSync(instancePath, 'utf8').match(/\d+/g).map(Number);
      solved.push(`${n}/${serial}`);
      if (delayMs(seed) > 0) await setTimeout(delayMs(seed), undefined, { signal });
      const difficulty = (5 * n) / size - 2 + (serial % 4) / 6;
      const status = difficulty < 0 ? 'too-easy-sat' : difficulty <= 1 ? 'graded' : 'too-difficult';
      const seconds = goal.minSeconds * (goal.maxSeconds / goal.minSeconds) ** Math.min(1, difficulty);
      const run = {
        role: 'solver',
        solver: 'chuffed',
        seed,
        limitSeconds: goal.maxSeconds,
        claim: 'satisfiable',
        stop: 'exited',
      };
      if (difficulty > giveUpAt) {
        const cpuSeconds = goal.minSeconds * (goal.maxSeconds / goal.minSeconds) ** giveUpAt;
        const abandoned = { status: 'abandoned', penalty: 0, difficulty: giveUpAt, censored: true };
        return { ...abandoned, runs: [], faults: [], features: {}, cpuSeconds, ...verdict?.(n, seed) };
      }
      return {
        status,
        penalty: status === 'graded' ? -1 : 0,
        instanceType: 'sat',
        seconds,
        difficulty: Math.min(1, difficulty),
        censored: difficulty > 1,
        runs: [{ ...run, seconds, cpuSeconds: seconds, overheadCpuSeconds: 0, trace: [] }],
        faults: [],
        features: {},
        cpuSeconds: seconds,
        ...verdict?.(n, seed),
      };
    },
    forget() {},
    async close() {},
  });
  return { openGenerator, createExecutor, solved };
}
