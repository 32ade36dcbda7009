import { join } from 'node:path';
import { isClear, isWorthAnalysing } from '../../comparison/stopping.js';
import { isAccepted } from '../../evaluation/index.js';
import type { Experiment } from '../../settings/resolve.js';
import { ladderPlanOf, wantedBy } from '../../store/ladder.js';
import type { Evaluation } from '../../store/records.js';
import type { Run } from '../../store/run.js';
import { InputError } from '../../support/errors.js';
import { commandLine } from '../../support/invocation.js';
import type { Collector } from '../findings/collector.js';
import type { Ending } from './types.js';

/** When this many first candidates all fail alike, the fault lies with the set-up and not with the instances. */
const FIRST_CANDIDATES = 5;
const FIRST_VARIATIONS = 30;

/** Every solver run of a new experiment fails in the same way. */
export class SolverFailure extends Error {
  override readonly name = 'SolverFailure';
}

/** The rules that end a run before its budget is spent, apart from the wall time. */
export class StopRules {
  private accepted = 0;
  private cpuSeconds = 0;
  private refusals = 0;
  private hasDisagreement = false;
  /** How many evaluations a comparison had when it was last analysed. */
  private analysed = 0;
  private readonly firstSolved: Evaluation[] = [];
  /** No solver run before this start has worked. */
  private readonly neverWorked: boolean;

  /** In a run that looks for faults, the count is of findings, and shrinking uses CPU time too. */
  constructor(
    private readonly experiment: Experiment,
    private readonly run: Run,
    private readonly collector?: Pick<Collector, 'progress'>,
  ) {
    for (const evaluation of run.evaluations) this.count(evaluation);
    this.accepted -= run.lost?.size ?? 0;
    this.neverWorked = run.evaluations.every((each) => each.runs.length === 0 || wayOfFailing(each) !== undefined);
  }

  ending(): Ending | undefined {
    const ladder = ladderPlanOf(this.run);
    if (ladder && wantedBy(this.run, ladder).length === 0) return 'ladder-full';
    const { count: findings, cpuSeconds = 0 } = this.collector?.progress ?? {};
    const count = this.experiment.goal === 'faulty' ? (findings ?? 0) : this.accepted;
    // A search for the widest gap gives that many instances, and goes on to find wider ones.
    if (count >= (this.experiment.count ?? Number.POSITIVE_INFINITY) && !this.experiment.widest) return 'count';
    if (this.cpuSeconds + cpuSeconds >= (this.experiment.cpuTime ?? Number.POSITIVE_INFINITY)) return 'cpu-time';
    return this.experiment.stopEarly === 'on' && this.isDecided(findings) ? 'decided' : undefined;
  }

  /** A disagreement settles a comparison, once it has been shrunk. Only a source that cannot shrink has no `findings`. */
  private isDecided(findings = 1): boolean {
    const { header, evaluations } = this.run;
    if (this.hasDisagreement) return findings > 0;
    if (!isWorthAnalysing(this.analysed, evaluations.length)) return false;
    this.analysed = evaluations.length;
    return isClear(evaluations, header);
  }

  /** Throws a `SolverFailure` once the first candidates have all failed alike. */
  observe(evaluation: Evaluation): void {
    this.count(evaluation);
    this.watchRefusals(evaluation);
    if (!this.neverWorked || evaluation.runs.length === 0 || this.firstSolved.length === FIRST_CANDIDATES) return;
    if (this.firstSolved.push(evaluation) < FIRST_CANDIDATES) return;
    const ways = new Set(this.firstSolved.map(wayOfFailing));
    if (ways.size > 1 || ways.has(undefined)) return;
    const [{ solver, reason, folder }] = evaluation.faults;
    throw new SolverFailure(
      `${solver} failed in the same way on each of the first ${FIRST_CANDIDATES} candidates:\n\n${reason}\n\n` +
        `To see it again: ${commandLine(['repeat', join(this.run.directory, folder)])}`,
    );
  }

  /** Varied samples are refused now and then, where a written generator mostly fits always or never. */
  private watchRefusals({ cause, reason, instance }: Evaluation): void {
    const limit = this.experiment.from ? FIRST_VARIATIONS : FIRST_CANDIDATES;
    if (!this.neverWorked || this.firstSolved.length > 0 || cause !== 'refused' || ++this.refusals < limit) return;
    const advice = this.experiment.from
      ? 'Name what must not change with --keep, or narrow the sizes with --set.'
      : 'The generator does not fit the problem.';
    const file = join(this.run.directory, instance ?? '');
    throw new InputError(`${reason}\nThe model refused each of the first ${limit} candidates. ${advice}`, { file });
  }

  private count(evaluation: Evaluation): void {
    if (isAccepted(evaluation.status)) this.accepted++;
    this.cpuSeconds += evaluation.cpuSeconds;
    this.hasDisagreement ||= evaluation.status === 'disagreement';
  }
}

/** A failure's message without the numbers and file names that differ from instance to instance. */
function wayOfFailing({ status, faults: [fault] }: Evaluation): string | undefined {
  if (!fault || (status !== 'solver-error' && status !== 'wrong-answer')) return undefined;
  return [fault.solver, fault.kind, fault.reason.split('\n', 1)[0].replaceAll(/\S*[\d/\\]\S*/g, '')].join('\n');
}
