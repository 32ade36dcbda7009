// Solvers that follow a timeline in simulated time, so that verdicts can be tested exactly.
import { evaluateCandidate } from '../../src/evaluation/index.js';

/**
 * `steps`: [seconds, objective] of each solution. `proof`: when it proves optimality, or with no steps
 * unsatisfiability. `end`: [seconds, stop] of another way to end. `check`: what checking its solution gives.
 */
export function solver(label, timelines, complete = true) {
  const choice = { name: label };
  return { label, name: label, version: '1', build: 'native', complete, choice, warnings: [], timelines };
}

function play({ steps = [], proof, end, check = 'valid' }, { problem, limits, stopAtObjective }) {
  const sign = problem.sense === 'maximize' ? -1 : 1;
  const decisive = steps.find(
    ([, objective]) => problem.sense === 'satisfy' || sign * objective <= sign * stopAtObjective,
  );
  const [seconds, stop, proved] = [
    proof !== undefined && [proof, 'exited', true],
    decisive && [decisive[0], problem.sense === 'satisfy' ? 'exited' : 'stopped'],
    end,
    [limits.seconds, 'time-limit'],
  ]
    .filter(Boolean)
    .sort((a, b) => a[0] - b[0])[0];
  const trace = steps.filter(([at]) => at <= seconds).map(([at, objective]) => ({ seconds: at, objective }));
  const claims = trace.length > 0 ? ['satisfiable', 'optimal'] : ['unknown', 'unsatisfiable'];
  return {
    claim: claims[proved ? 1 : 0],
    stop,
    seconds,
    cpuSeconds: seconds,
    overheadCpuSeconds: 0,
    trace,
    objective: trace.at(-1)?.objective,
    solution: trace.length > 0 ? check : undefined,
    message: stop === 'error' ? 'segmentation fault' : undefined,
    output: 'raw output',
  };
}

/** Each solver plays its timelines in turn, and repeats the last. */
export function simulatedRunner() {
  const turns = new Map();
  const runner = {
    checks: 0,
    async solve(request) {
      const timelines = [request.solver.timelines].flat();
      const turn = turns.get(request.solver) ?? 0;
      turns.set(request.solver, turn + 1);
      return play(timelines[Math.min(turn, timelines.length - 1)], request);
    },
    async check({ solution }) {
      runner.checks++;
      return { verdict: solution, cpuSeconds: 0.5 };
    },
    async close() {},
  };
  return runner;
}

export function request(goal, sense = 'minimize') {
  return {
    goal: { minSeconds: 10, maxSeconds: 1000, types: 'all', runsPerInstance: 1, ...goal },
    problem: { language: 'minizinc', path: '/model.mzn', includes: [], sense, parameters: [] },
    instancePath: '/instance.dzn',
    seed: 7,
    memoryBytes: 2 ** 30,
  };
}

export async function evaluate(goal, sense?, more = {}) {
  const runner = simulatedRunner();
  return { ...(await evaluateCandidate({ ...request(goal, sense), ...more }, runner)), checks: runner.checks };
}

export const proves = (seconds, objective = 5) => ({ steps: [[seconds / 2, objective]], proof: seconds });
export const finds = (seconds, objective?) => ({ steps: [[seconds, objective]] });
export const refutes = (seconds) => ({ proof: seconds });
export const hangs = {};
export const oracle = (timeline) => ({ solver: solver('oracle', timeline), seconds: 5000 });
