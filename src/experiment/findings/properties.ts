// The three things that shrinking can preserve: a fault, a gap between two solvers, and the user's own test.
import { dirname } from 'node:path';
import { type ComparedGoal, differingFault } from '../../evaluation/goals/compared.js';
import type { DiscriminatingGoal } from '../../evaluation/goals/discriminating.js';
import { type FaultyGoal, ownFault } from '../../evaluation/goals/faulty.js';
import { type Fault, Noise, SIDES, type Status } from '../../evaluation/index.js';
import { problemOf } from '../../evaluation/instance-runs.js';
import { symptomOf } from '../../evaluation/symptom.js';
import type { TestResult } from '../../generation/shrinking/shrinker.js';
import { commandOf } from '../../targets/commands.js';
import { validateInstance } from '../../targets/index.js';
import { runProgram } from '../../targets/running/program.js';
import type { FaultyRun } from './folder.js';
import type { Judge } from './judge.js';
import type { Property } from './shrinking.js';

/** A goal that can show a fault: of one solver against a referee, or of one side of a comparison. */
export type FaultFindingGoal = FaultyGoal | ComparedGoal;

/** The fault that makes an evaluation a finding, if it is one. */
export function findingFault<Listed extends Pick<Fault, 'kind' | 'solver' | 'reason'>>(
  goal: FaultFindingGoal,
  { status, faults }: { readonly status: Status; readonly faults: readonly Listed[] },
): Listed | undefined {
  if (goal.kind === 'faulty') return status === 'faulty' ? ownFault(faults, goal.solver.label) : undefined;
  return status === 'disagreement' ? differingFault(faults, goal) : undefined;
}

/** The same solver has a fault with the same symptom, under the same seed and the same kind of search. */
export class SameFault implements Property {
  readonly symptom: string;
  private readonly goal: FaultFindingGoal;
  /** By the text of each instance that showed the fault. */
  private readonly faults = new Map<string, Fault>();

  constructor(
    private readonly judge: Judge,
    goal: FaultFindingGoal,
    private readonly first: Fault,
    private readonly signal?: AbortSignal,
  ) {
    this.symptom = symptomOf(first);
    const once = { runsPerInstance: 1, symptom: this.symptom };
    if (goal.kind === 'compared') this.goal = { ...goal, ...once, purpose: 'extreme' };
    else {
      const { solver } = goal;
      const choice = solver.program ? solver.choice : { ...solver.choice, freeSearch: first.freeSearch ?? true };
      this.goal = { ...goal, ...once, solver: { ...solver, choice } };
    }
  }

  /** The fault as it was last seen on an instance, and whose it is. The first instance need not have shown it again. */
  faultOn(text: string): FaultyRun {
    const { goal, first } = this;
    const { context } = this.judge;
    const fault = this.faults.get(text) ?? first;
    if (goal.kind === 'faulty') return { fault, solver: goal.solver, problem: context.problem };
    const [own, other] = goal.first.label === first.solver ? SIDES : SIDES.toReversed();
    const otherSide = context.against && { solver: goal[other], problem: problemOf(other, context) };
    return { fault, solver: goal[own], problem: problemOf(own, context), otherSide };
  }

  async test(text: string): Promise<TestResult> {
    const { judge, goal, first, signal } = this;
    const result = await judge.evaluate(text, { goal, seed: first.seed }, signal);
    const fault = findingFault(goal, result);
    if (fault?.solver !== first.solver || symptomOf(fault) !== this.symptom)
      return result.status === 'solver-error' ? 'invalid' : 'fails';
    // Two programs read the data themselves, so no flattening has shown that the model takes it.
    if (goal.kind === 'compared' && Object.keys(result.features).length === 0) {
      const refusal = await judge.withFile(text, (file) => validateInstance(judge.context.problem, file, signal));
      if (refusal !== undefined) return 'invalid';
    }
    this.faults.set(text, fault);
    return 'holds';
  }
}

/** The favoured solver beats the base solver by some factor, and the base solver takes at least the minimum time. */
export class SameGap implements Property {
  readonly isTimed = true;
  /** By the text of each instance, what the solvers did on it. */
  readonly accounts = new Map<string, string>();

  constructor(
    private readonly judge: Judge,
    private readonly goal: DiscriminatingGoal,
    private readonly ratio: number,
    private readonly seed: number,
    private readonly signal?: AbortSignal,
  ) {}

  async test(text: string): Promise<TestResult> {
    const { goal, seed, signal } = this;
    const result = await this.judge.evaluate(text, { goal, seed, noise: new Noise().level }, signal);
    const { status, runs, faults, advantage = 0 } = result;
    const times = runs
      .filter(({ repeat, role }) => !repeat && role !== 'oracle')
      .map(
        ({ solver, seconds, stop }) =>
          `${solver} ${stop === 'exited' ? 'takes' : 'is stopped after'} ${seconds.toFixed(2)}s`,
      );
    const holds = status === 'discriminating' && advantage >= Math.log(this.ratio);
    if (holds || !this.accounts.has(text))
      this.accounts.set(
        text,
        faults.length > 0 ? `${faults[0].solver} fails: ${faults[0].reason}` : times.join(', and '),
      );
    return holds ? 'holds' : status === 'solver-error' ? 'invalid' : 'fails';
  }
}

/** The user's command exits with 0. It runs in the working directory, and only on data that the model takes. */
export class OwnTest implements Property {
  /** How the latest run that failed came to its end. */
  failure = '';

  constructor(
    private readonly judge: Judge,
    private readonly words: readonly string[],
    private readonly seconds: number,
    private readonly signal?: AbortSignal,
  ) {}

  test(text: string): Promise<TestResult> {
    const { judge, words, seconds, signal } = this;
    const { problem, memoryBytes } = judge.context;
    return judge.withFile(text, async (input) => {
      if ((await validateInstance(problem, input, signal)) !== undefined) return 'invalid';
      const { stop, message } = await runProgram({
        command: commandOf(words, process.cwd(), { input, directory: dirname(input) }),
        limits: { seconds, memoryBytes },
        transcript: { add() {}, answered: false, failed: false, reachedTarget: false },
        onLine() {},
        signal,
      });
      if (stop === 'exited') return 'holds';
      this.failure = message?.replace(/^the solver /, '') ?? `broke the ${stop.replace('-', ' ')}`;
      return 'fails';
    });
  }
}
