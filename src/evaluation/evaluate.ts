import type { Window } from '../racing/ladder.js';
import { randomSeed, seededRandom } from '../support/random.js';
import type { Runner, TargetSolver } from '../targets/types.js';
import { betterThan, hasProof } from './answers.js';
import { definitionOf, type Goal, isAccepted } from './goals/index.js';
import { InstanceRuns } from './instance-runs.js';
import { confirmRivals } from './rivals.js';
import type { EvaluationResult, Fault, InstanceRequest, RunRecord, Verdict } from './types.js';

const PROOF_OUTPUT_CHARACTERS = 4096;

export interface EvaluationRequest extends InstanceRequest {
  readonly goal: Goal;
  /** The machine's noise, as `Noise` has learnt it. Without it, one timing decides. */
  readonly noise?: number;
  /** The labels of several base solvers, as `RivalOrder` has learnt to order them. Without it, they run as listed. */
  readonly rivalOrder?: readonly string[];
  /** A difficulty below 1. If the first run has no answer by then, the candidate is `abandoned`. */
  readonly giveUpAt?: number;
  /**
   * The difficulties that a ladder still wants. If the first run lies elsewhere it is the only one, and a time in the band
   * is then `unconfirmed`.
   */
  readonly repeatWithin?: readonly Window[];
  /** The evaluation is a step in a search for the widest gap, so a win is `unconfirmed`. */
  readonly isSearching?: boolean;
  /** An instance that is not accepted, and whose `closeness` is above this, is timed again with another seed. */
  readonly retimeAbove?: number;
}

/** One run of one solver, whose solution is always checked. */
export interface RunRequest extends InstanceRequest {
  readonly solver: TargetSolver;
  readonly seconds: number;
}

export interface CheckedRun {
  readonly run: RunRecord;
  readonly faults: readonly Fault[];
  /** The end of the output of a proof, as evidence in case another solver refutes it. */
  readonly proofOutput?: string;
  readonly cpuSeconds: number;
}

/** Runs and judges one candidate instance. A solver's failure is a verdict; only an abort or bad input rejects. */
export async function evaluateCandidate(
  request: EvaluationRequest,
  runner: Runner,
  signal?: AbortSignal,
): Promise<EvaluationResult> {
  const { goal, seed, noise, rivalOrder, isSearching, repeatWithin, retimeAbove = Infinity } = request;
  const runs = new InstanceRuns(request, goal.maxSeconds, runner, signal);
  const definition = definitionOf(goal.kind);
  const judge = (rivals?: readonly string[], giveUpAt?: number, ownSeed = seed) =>
    definition.judge(runs, goal, ownSeed, { noise, rivals, giveUpAt, isSearching, repeatWithin });
  let reached = await judge(rivalOrder, request.giveUpAt);
  if (reached?.closeness !== undefined && reached.closeness > retimeAbove && !isAccepted(reached.status)) {
    runs.startAgain();
    const again = await judge(rivalOrder, undefined, randomSeed(seededRandom(seed, 'again')));
    // An acceptance has no shortfall, so it bears the first timing out.
    const second = again && isAccepted(again.status) ? 0 : again?.closeness;
    reached = again && {
      ...reached,
      closeness: second === undefined ? undefined : Math.min(reached.closeness, second),
    };
  } else if (reached && noise !== undefined) {
    reached = await confirmRivals(reached, noise, (rivals) => {
      runs.startAgain();
      return judge(rivals);
    });
  }
  if (reached && runs.all().some(({ starved }) => starved)) reached = { status: 'inconclusive', penalty: 0 };
  const checked = reached && (await checkAnswers(runs, goal, seed, reached));
  const verdict = checked && !runs.faulty ? checked : await definition.judgeFaults(runs.faults, goal, runs);
  const { faults, features, cpuSeconds } = runs;
  return { ...verdict, runs: runs.all(), faults, features, cpuSeconds };
}

/** Runs one solver once and checks its solution. */
export async function solveAndCheck(request: RunRequest, runner: Runner, signal?: AbortSignal): Promise<CheckedRun> {
  const { solver, seed, seconds } = request;
  const runs = new InstanceRuns(request, seconds, runner, signal);
  await runs.solve({ role: 'solver', solver, seed, seconds });
  await runs.checkSolutions();
  const proofOutput = runs.proofOutput()?.slice(-PROOF_OUTPUT_CHARACTERS);
  return { run: runs.all()[0], faults: runs.faults, proofOutput, cpuSeconds: runs.cpuSeconds };
}

/** Checks the solutions that a verdict rests on, and has the oracle repeat a proof before its instance is accepted. */
async function checkAnswers(runs: InstanceRuns, goal: Goal, seed: number, verdict: Verdict): Promise<Verdict> {
  const { sense } = runs;
  const restsOnSolutions = [goal.kind, 'unwanted-type', ...definitionOf(goal.kind).alsoRestsOnSolutions];
  if (restsOnSolutions.includes(verdict.status)) await runs.checkSolutions();
  const proof = runs.all().find((run) => run.role !== 'oracle' && hasProof(sense, run));
  if (runs.faulty || !isAccepted(verdict.status) || !goal.oracle || !proof) return verdict;
  const oracle = await runs.oracle(goal.oracle, seed, betterThan(sense, proof.objective));
  await runs.checkSolutions('oracle');
  return hasProof(sense, oracle) ? verdict : { ...verdict, status: 'oracle-undecided', penalty: 0 };
}
