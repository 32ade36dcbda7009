import { type Fault, hasProof, hasSolution, type RunRecord, refutation } from '../evaluation/index.js';
import type { CheckResult, Runner, Sense, TargetSolver } from '../targets/types.js';
import type { InstanceRequest } from './executor.js';

const MIN_CHECK_SECONDS = 60;
const QUOTED_CHARACTERS = 200;

/** A check flattens the model again, so it gets the solver's time, and enough on a short limit. */
export function checkSeconds(solverSeconds: number): number {
  return Math.max(solverSeconds, MIN_CHECK_SECONDS);
}

export interface RunPlan {
  readonly role: RunRecord['role'];
  readonly solver: TargetSolver;
  readonly seed: number;
  readonly seconds: number;
  /** A limit of `seconds` is a cut-off of ours, shorter than the time that the solver is entitled to. */
  readonly cutShort?: boolean;
  readonly stopAtObjective?: number;
}

interface Testimony {
  record: RunRecord;
  readonly solution?: string;
  readonly output: string;
}

/** What the solvers said about one instance, and what was found to be wrong with it. */
export class Hearing {
  readonly faults: Fault[] = [];
  readonly sense: Sense;
  features: Readonly<Record<string, number>> = {};
  cpuSeconds = 0;
  private readonly testimonies: Testimony[] = [];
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

  runs(role?: RunRecord['role']): RunRecord[] {
    return this.testimonies.map(({ record }) => record).filter((run) => role === undefined || run.role === role);
  }

  /** The raw output of the first proof. */
  proofOutput(): string | undefined {
    return this.testimonies.find(({ record }) => hasProof(this.sense, record))?.output;
  }

  /** Runs a solver, and sets what it says against everything said before. */
  async solve({ role, solver, seed, seconds, cutShort, stopAtObjective }: RunPlan): Promise<RunRecord> {
    const { problem, instancePath, memoryBytes } = this.request;
    const { solution, output, features, ...run } = await this.runner.solve(
      {
        solver,
        problem,
        instancePath,
        seed,
        limits: { seconds, memoryBytes },
        fullSeconds: Math.max(seconds, this.maxSeconds),
        stopAtObjective,
      },
      this.signal,
    );
    const stop = cutShort && run.stop === 'time-limit' ? 'stopped' : run.stop;
    const record: RunRecord = { ...run, stop, role, solver: solver.label, seed, limitSeconds: seconds };
    const testimony: Testimony = { record, solution, output };
    this.testimonies.push(testimony);
    this.cpuSeconds += run.cpuSeconds + run.overheadCpuSeconds;
    if (role !== 'oracle') this.features = { ...features, ...this.features };

    if (run.stop === 'error') this.blame(testimony, 'solver-error', run.message ?? 'it failed without a message');
    else if (solver.complete && run.claim === 'unknown' && stop === 'exited') {
      this.blame(
        testimony,
        'solver-error',
        `it ended before its time limit with neither a solution nor a proof${lastComment(output)}`,
      );
    } else await this.compareProofs();
    return testimony.record;
  }

  /** Checks the solutions of one role, or all of them, against the model. */
  async checkSolutions(role?: RunRecord['role']): Promise<void> {
    for (const testimony of this.testimonies) {
      if (this.faulty) return;
      const { record } = testimony;
      if (hasSolution(record) && (role === undefined || record.role === role)) await this.check(testimony);
    }
  }

  /** Of a proof and a solution that contradict each other, the check of the solution says which is wrong. */
  private async compareProofs(): Promise<void> {
    for (const proof of this.testimonies) {
      for (const witness of this.testimonies) {
        const reason = refutation(this.sense, proof.record, witness.record);
        if (reason === undefined) continue;
        if (await this.check(witness)) this.blame(proof, 'wrong-answer', reason, witness.solution);
        return;
      }
    }
  }

  private async check(testimony: Testimony): Promise<boolean> {
    const { verdict, reason } = await this.checkOnce(testimony);
    testimony.record = { ...testimony.record, check: verdict };
    const detail = reason === undefined ? '' : `: ${reason}`;
    if (verdict === 'invalid') this.blame(testimony, 'wrong-answer', `its solution is not valid${detail}`);
    if (verdict === 'unchecked') this.blame(testimony, 'solver-error', `its solution could not be checked${detail}`);
    return verdict === 'valid';
  }

  private async checkOnce({ record: { objective }, solution }: Testimony): Promise<CheckResult> {
    if (solution === undefined) return { verdict: 'unchecked', reason: 'it printed no assignment', cpuSeconds: 0 };
    const key = `${objective}\n${solution}`;
    const known = this.checks.get(key);
    if (known) return known;
    const { problem, instancePath, memoryBytes } = this.request;
    const limits = { seconds: checkSeconds(this.maxSeconds), memoryBytes };
    const result = await this.runner.check({ problem, instancePath, solution, objective, limits }, this.signal);
    this.checks.set(key, result);
    this.cpuSeconds += result.cpuSeconds;
    return result;
  }

  private blame(testimony: Testimony, kind: Fault['kind'], reason: string, solution = testimony.solution): void {
    const { solver, seed, limitSeconds } = testimony.record;
    this.faults.push({ kind, solver, seed, limitSeconds, reason, output: testimony.output, solution });
  }
}

/** Some solvers, Picat among them, say in a comment why they give up. */
function lastComment(output: string): string {
  const comments = [...output.matchAll(/^% *([^%\s].*)|"comment": "% *((?:[^"\\]|\\[^n])+)/gm)];
  const said = comments.map(([, bare, wrapped]) => bare ?? wrapped).findLast((text) => text !== 'unknown');
  return said ? `, after saying "${said.slice(0, QUOTED_CHARACTERS)}"` : '';
}
