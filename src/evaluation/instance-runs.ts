import { randomSeed, seededRandom } from '../support/random.js';
import type { CheckResult, Problem, Runner, Sense, TargetSolver } from '../targets/types.js';
import { hasProof, hasSolution, refutation } from './answers.js';
import type { Criteria, Fault, InstanceRequest, Role, RunRecord } from './types.js';

const MIN_CHECK_SECONDS = 60;
const QUOTED_CHARACTERS = 200;

/** A check flattens the model again, so it gets the solver's time, and enough on a short limit. */
export function checkSeconds(solverSeconds: number): number {
  return Math.max(solverSeconds, MIN_CHECK_SECONDS);
}

/** The seed of each of a solver's runs on one instance. */
export function runSeed(seed: number, index: number): number {
  return index === 0 ? seed : randomSeed(seededRandom(seed, 'run', index));
}

/** The model that the solver in some role solves, and against which its solutions are checked. */
export function problemOf(role: string, { problem, against }: Pick<InstanceRequest, 'problem' | 'against'>): Problem {
  return role === 'second' && against ? against : problem;
}

export interface RunPlan {
  readonly role: Role;
  readonly solver: TargetSolver;
  readonly seed: number;
  readonly seconds: number;
  /** A limit of `seconds` is a cut-off of ours, shorter than the time that the solver is entitled to. */
  readonly cutShort?: boolean;
  readonly stopAtObjective?: number;
  readonly isUntimed?: boolean;
}

interface Answer {
  readonly solver: TargetSolver;
  record: RunRecord;
  readonly solution?: string;
  readonly output: string;
}

/** What the solvers said about one instance, and what was found to be wrong with it. */
export class InstanceRuns {
  readonly faults: Fault[] = [];
  readonly sense: Sense;
  features: Readonly<Record<string, number>> = {};
  cpuSeconds = 0;
  private repeating = false;
  private readonly answers: Answer[] = [];
  private readonly checks = new Map<string, CheckResult>();

  constructor(
    private readonly request: InstanceRequest,
    private readonly maxSeconds: number,
    private readonly runner: Runner,
    private readonly signal?: AbortSignal,
  ) {
    this.sense = request.problem.sense;
  }

  get faulty(): boolean {
    return this.faults.length > 0;
  }

  get hasTwoModels(): boolean {
    return this.request.against !== undefined;
  }

  all(): RunRecord[] {
    return this.answers.map(({ record }) => record);
  }

  /** Since the latest start. */
  of(role: Role): RunRecord[] {
    return this.all().filter((run) => run.role === role && (run.repeat ?? false) === this.repeating);
  }

  /** Later runs repeat the earlier ones. What those answered is still compared with them. */
  startAgain(): void {
    this.repeating = true;
  }

  /** The oracle runs once on an instance. */
  async oracle(
    oracle: NonNullable<Criteria['oracle']> & Pick<RunPlan, 'isUntimed'>,
    seed: number,
    stopAtObjective?: number,
  ): Promise<RunRecord> {
    return (
      this.all().find(({ role }) => role === 'oracle') ??
      this.solve({ role: 'oracle', ...oracle, seed, stopAtObjective })
    );
  }

  /** Whether MiniZinc placed a run's error in the model after flattening it, as it does when an output item fails. */
  failedInOutput({ role, stop, message = '', flatteningSeconds }: RunRecord): boolean {
    const { path, includes } = problemOf(role, this.request);
    const isInModel = [path, ...includes].some((file) => message.startsWith(`${file}:`));
    return stop === 'error' && flatteningSeconds !== undefined && isInModel;
  }

  /** The raw output of the first proof. */
  proofOutput(): string | undefined {
    return this.answers.find(({ record }) => hasProof(this.sense, record))?.output;
  }

  /** Runs a solver, and sets what it says against everything said before. */
  async solve({ role, solver, seed, seconds, cutShort, stopAtObjective, isUntimed }: RunPlan): Promise<RunRecord> {
    const { instancePath, memoryBytes, clock } = this.request;
    const { solution, output, features, ...run } = await this.runner.solve(
      {
        solver,
        problem: problemOf(role, this.request),
        instancePath,
        seed,
        limits: { seconds, memoryBytes, clock },
        fullSeconds: Math.max(seconds, this.maxSeconds),
        stopAtObjective,
        ...(isUntimed && { isUntimed }),
      },
      this.signal,
    );
    const stop = cutShort && run.stop === 'time-limit' ? 'stopped' : run.stop;
    const record: RunRecord = {
      ...run,
      stop,
      role,
      solver: solver.label,
      seed,
      limitSeconds: seconds,
      ...(this.repeating && role !== 'oracle' && { repeat: true }),
    };
    const answer: Answer = { solver, record, solution, output };
    this.answers.push(answer);
    this.cpuSeconds += run.cpuSeconds + run.overheadCpuSeconds;
    if (role !== 'oracle') this.features = { ...features, ...this.features };

    if (run.stop === 'error')
      this.addFault(answer, run.wrong ? 'wrong-answer' : 'solver-error', run.message ?? 'it failed without a message');
    else if (solver.complete && run.claim === 'unknown' && stop === 'exited') {
      this.addFault(
        answer,
        'solver-error',
        `it ended before its time limit with neither a solution nor a proof${lastComment(output)}`,
      );
    } else await this.compareProofs();
    return answer.record;
  }

  /** Checks the solutions of one role, or all of them, against the model. It stops once those runs have a fault. */
  async checkSolutions(role?: Role): Promise<void> {
    for (const answer of this.answers) {
      const { record } = answer;
      if (this.faults.some(({ solver }) => role === undefined || solver === record.solver)) continue;
      if (hasSolution(record) && (role === undefined || record.role === role)) await this.check(answer);
    }
  }

  /** Of a proof and a solution that contradict each other, the check of the solution says which is wrong. */
  private async compareProofs(): Promise<void> {
    for (const proof of this.answers) {
      for (const witness of this.answers) {
        const reason = refutation(this.sense, proof.record, witness.record);
        if (reason === undefined) continue;
        if (witness.record.unchecked) this.addDispute(proof, witness, reason);
        else if (await this.check(witness)) this.addFault(proof, 'wrong-answer', reason, witness.solution);
        return;
      }
    }
  }

  /** Without a check, either may be wrong. */
  private addDispute(proof: Answer, witness: Answer, reason: string): void {
    this.addFault(proof, 'wrong-answer', `${reason}, which could not be checked`, witness.solution);
    this.addFault(
      witness,
      'wrong-answer',
      `its solution could not be checked, and contradicts the proof of ${proof.record.solver}`,
    );
  }

  private async check(answer: Answer): Promise<boolean> {
    if (answer.record.unchecked) {
      answer.record = { ...answer.record, check: 'unchecked' };
      return false;
    }
    const { verdict, reason } = await this.checkOnce(answer);
    answer.record = { ...answer.record, check: verdict };
    const detail = reason === undefined ? '' : `: ${reason}`;
    if (verdict === 'invalid') this.addFault(answer, 'wrong-answer', `its solution is not valid${detail}`);
    if (verdict === 'unchecked') this.addFault(answer, 'solver-error', `its solution could not be checked${detail}`);
    return verdict === 'valid';
  }

  private async checkOnce({ solver, record: { role, objective }, solution }: Answer): Promise<CheckResult> {
    if (solution === undefined) return { verdict: 'unchecked', reason: 'it printed no assignment', cpuSeconds: 0 };
    const problem = problemOf(role, this.request);
    const key = `${problem.path}\n${solver.program?.file}\n${objective}\n${solution}`;
    const known = this.checks.get(key);
    if (known) return known;
    const { instancePath, memoryBytes } = this.request;
    const limits = { seconds: checkSeconds(this.maxSeconds), memoryBytes };
    const result = await this.runner.check({ solver, problem, instancePath, solution, objective, limits }, this.signal);
    this.checks.set(key, result);
    this.cpuSeconds += result.cpuSeconds;
    return result;
  }

  private addFault(answer: Answer, kind: Fault['kind'], reason: string, solution = answer.solution): void {
    const { solver, seed, limitSeconds } = answer.record;
    const search = answer.solver.choice.freeSearch === false && ({ freeSearch: false } as const);
    this.faults.push({ kind, solver, seed, limitSeconds, ...search, reason, output: answer.output, solution });
  }
}

/** Some solvers, Picat among them, say in a comment why they give up. */
function lastComment(output: string): string {
  const comments = [...output.matchAll(/^% *([^%\s].*)|"comment": "% *((?:[^"\\]|\\[^n])+)/gm)];
  const said = comments.map(([, bare, wrapped]) => bare ?? wrapped).findLast((text) => text !== 'unknown');
  return said ? `, after saying "${said.slice(0, QUOTED_CHARACTERS)}"` : '';
}
