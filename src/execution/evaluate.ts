// The order in which solvers run on a candidate. What their results mean is decided in `evaluation`.
import {
  baseCutoff,
  betterThan,
  type DiscriminatingGoal,
  duelVerdict,
  type EvaluationResult,
  favouredVerdict,
  type Goal,
  type GradedGoal,
  gradedVerdict,
  hasProof,
  isAccepted,
  type RunRecord,
  type Status,
  type Verdict,
} from '../evaluation/index.js';
import { InputError } from '../support/errors.js';
import { randomSeed, seededRandom } from '../support/random.js';
import type { Runner } from '../targets/types.js';
import type { CheckedRun, EvaluationRequest, RunRequest } from './executor.js';
import { Hearing } from './hearing.js';

const PROOF_OUTPUT_CHARACTERS = 4096;

/** The verdicts that rest on a solution being right. The others stand whether it is or not. */
const DECIDED_BY_SOLUTIONS: readonly Status[] = ['graded', 'discriminating', 'base-wins', 'unwanted-type'];

const ORACLE_UNDECIDED: Verdict = { status: 'oracle-undecided', penalty: 0 };

/** Runs and judges one candidate instance. A solver's failure is a verdict; only an abort or bad input rejects. */
export async function evaluateCandidate(
  request: EvaluationRequest,
  runner: Runner,
  signal?: AbortSignal,
): Promise<EvaluationResult> {
  const { goal, seed } = request;
  const hearing = new Hearing(request, goal.maxSeconds, runner, signal);
  const reached = await (goal.kind === 'graded' ? grade(hearing, goal, seed) : discriminate(hearing, goal, seed));
  const confirmed = reached && (await confirm(hearing, goal, seed, reached));
  const { faults, features, cpuSeconds } = hearing;
  const verdict = confirmed && !hearing.faulty ? confirmed : { status: faults[0].kind, penalty: 0 };
  return { ...verdict, runs: hearing.runs(), faults, features, cpuSeconds };
}

/** Runs one solver once and checks its solution. */
export async function solveAndCheck(request: RunRequest, runner: Runner, signal?: AbortSignal): Promise<CheckedRun> {
  const { solver, seed, seconds } = request;
  const hearing = new Hearing(request, seconds, runner, signal);
  await hearing.solve({ role: 'solver', solver, seed, seconds });
  await hearing.checkSolutions();
  const proofOutput = hearing.proofOutput()?.slice(-PROOF_OUTPUT_CHARACTERS);
  return { run: hearing.runs()[0], faults: hearing.faults, proofOutput, cpuSeconds: hearing.cpuSeconds };
}

/** Nothing after a fault. */
async function grade(hearing: Hearing, goal: GradedGoal, seed: number): Promise<Verdict | undefined> {
  const { solver, maxSeconds } = goal;
  let optimum: number | undefined;
  if (!solver.complete && hearing.sense !== 'satisfy') {
    if (!goal.oracle) throw new InputError(`${solver.label} cannot prove an optimum, so it needs an oracle (--oracle)`);
    const oracle = await askOracle(hearing, goal.oracle, seed);
    if (hearing.faulty) return undefined;
    if (oracle.claim === 'unsatisfiable') return { status: 'unwanted-type', penalty: 0, instanceType: 'unsat' };
    if (oracle.claim !== 'optimal') return { ...ORACLE_UNDECIDED, difficulty: 1, censored: true };
    optimum = oracle.objective;
  }
  const stopAtObjective = stopWhenUnwanted(hearing, goal) ?? optimum;
  for (let index = 0; ; index++) {
    await hearing.solve({ role: 'solver', solver, seed: runSeed(seed, index), seconds: maxSeconds, stopAtObjective });
    if (hearing.faulty) return undefined;
    const verdict = gradedVerdict(goal, hearing.sense, hearing.runs('solver'), optimum);
    if (verdict?.status === 'too-difficult') await hearing.checkSolutions('oracle');
    if (verdict) return verdict;
  }
}

/** Nothing after a fault. */
async function discriminate(hearing: Hearing, goal: DiscriminatingGoal, seed: number): Promise<Verdict | undefined> {
  const { sense } = hearing;
  const { favoured, base, maxSeconds } = goal;
  let optimum: number | undefined;
  if (goal.oracle && sense !== 'satisfy' && !(favoured.complete && base.complete)) {
    const oracle = await askOracle(hearing, goal.oracle, seed);
    if (hearing.faulty) return undefined;
    if (oracle.claim === 'optimal') optimum = oracle.objective;
  }
  const duel = () => ({ goal, sense, optimum, favoured: hearing.runs('favoured'), base: hearing.runs('base') });

  for (let index = 0; index < goal.runsPerInstance; index++) {
    const stopAtObjective = stopWhenUnwanted(hearing, goal) ?? (favoured.complete ? undefined : optimum);
    const plan = { seed: runSeed(seed, index), seconds: maxSeconds, stopAtObjective };
    await hearing.solve({ role: 'favoured', solver: favoured, ...plan });
    if (hearing.faulty) return undefined;
    const verdict = favouredVerdict(duel());
    if (verdict) return verdict;
  }
  for (let index = 0; ; index++) {
    const cutoff = baseCutoff(duel());
    const plan = { seed: runSeed(seed, index), ...cutoff, cutShort: cutoff.seconds < maxSeconds };
    await hearing.solve({ role: 'base', solver: base, ...plan });
    if (hearing.faulty) return undefined;
    const verdict = duelVerdict(duel());
    if (verdict) return verdict;
  }
}

/** Checks the solutions that a verdict rests on, and has the oracle confirm a proof before its instance is accepted. */
async function confirm(hearing: Hearing, goal: Goal, seed: number, verdict: Verdict): Promise<Verdict> {
  if (DECIDED_BY_SOLUTIONS.includes(verdict.status)) await hearing.checkSolutions();
  const proof = hearing.runs().find((run) => run.role !== 'oracle' && hasProof(hearing.sense, run));
  if (hearing.faulty || !isAccepted(verdict.status) || !goal.oracle || !proof) return verdict;
  const refuting = betterThan(hearing.sense, proof.objective);
  const oracle = hearing.runs('oracle').at(0) ?? (await askOracle(hearing, goal.oracle, seed, refuting));
  await hearing.checkSolutions('oracle');
  return hasProof(hearing.sense, oracle) ? verdict : { ...verdict, ...ORACLE_UNDECIDED };
}

function askOracle(
  hearing: Hearing,
  oracle: NonNullable<Goal['oracle']>,
  seed: number,
  stopAtObjective?: number,
): Promise<RunRecord> {
  return hearing.solve({ role: 'oracle', ...oracle, seed, stopAtObjective });
}

/** When only unsatisfiable instances are wanted, the first solution settles the verdict. */
function stopWhenUnwanted(hearing: Hearing, goal: Goal): number | undefined {
  return goal.types === 'unsat' ? betterThan(hearing.sense) : undefined;
}

function runSeed(seed: number, index: number): number {
  return index === 0 ? seed : randomSeed(seededRandom(seed, 'run', index));
}
