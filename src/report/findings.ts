// The faults and the findings of a run in words, for the terminal and the HTML report.
import { ownFault } from '../evaluation/goals/faulty.js';
import { symptomOf } from '../evaluation/symptom.js';
import { membersText } from '../experiment/findings/shrinking.js';
import { type Finding, readFindings, triedBy } from '../store/findings.js';
import type { Evaluation, Run } from '../store/index.js';
import { counted } from '../support/words.js';

/** Faults of one solver with one symptom. */
export interface FaultGroup {
  readonly solver: string;
  readonly symptom: string;
  /** Relative to the run. That of the smallest FlatZinc comes first. */
  readonly folders: readonly string[];
}

/** The largest group first. */
export function faultGroups(evaluations: readonly Evaluation[]): FaultGroup[] {
  const size = ({ features }: Evaluation) => features['flatzinc.constraints'] ?? 0;
  const groups = new Map<string, FaultGroup & { folders: string[] }>();
  for (const fault of evaluations.toSorted((a, b) => size(a) - size(b)).flatMap(({ faults }) => faults)) {
    const [solver, symptom] = [fault.solver, symptomOf(fault)];
    const group = groups.get(`${solver}\n${symptom}`) ?? { solver, symptom, folders: [] };
    groups.set(`${solver}\n${symptom}`, group);
    group.folders.push(fault.folder);
  }
  return [...groups.values()].sort((a, b) => b.folders.length - a.folders.length);
}

/** The facts about a finding besides its reason, each a phrase. */
export function factsOf({ members, traits, rate, constraints, evaluations, isMinimal }: Finding): string[] {
  return [
    membersText(members),
    traits.length > 0 && `needs ${traits.join(' and ')}`,
    constraints && `${constraints.after} of ${counted(constraints.before, 'FlatZinc constraint')}`,
    rate.seen < rate.tries && `showed again in ${rate.seen} of ${counted(rate.tries, 'run')}`,
    evaluations.length > 1 && `met on ${evaluations.length} instances`,
    !isMinimal && 'not fully shrunk',
  ].flatMap((fact) => fact || []);
}

/** What kept instances from testing the solver, and the faults that are no findings. */
export function fuzzNotes(run: Run): string[] {
  const { evaluations, header } = run;
  const having = (status: Evaluation['status']) => evaluations.filter((evaluation) => evaluation.status === status);
  const [solver, referee] = [header.solvers.solver?.label, header.solvers.oracle?.label];
  const grouped = (status: Evaluation['status'], say: (group: FaultGroup, count: string) => string) =>
    faultGroups(having(status)).map(
      (group) => `${say(group, counted(group.folders.length, 'instance'))} (${group.folders[0]})`,
    );
  const [slow, undecided] = [having('too-difficult').length, having('oracle-undecided').length];
  const refused = evaluations.filter(({ cause }) => cause === 'refused').length;
  const filed = new Set(readFindings(run.directory).flatMap((finding) => finding.evaluations));
  const unfiled = having('faulty').filter(({ id, faults }) => !filed.has(id) && ownFault(faults, solver ?? '')).length;
  return [
    unfiled > 0 && `${counted(unfiled, 'faulty instance')} had not been shrunk when the run stopped.`,
    ...grouped(
      'oracle-fault',
      ({ symptom }, count) =>
        `Only the referee, ${referee}, failed on ${count}, so this is no finding against ${solver}: ${symptom}`,
    ),
    ...grouped(
      'solver-error',
      (group, count) =>
        `MiniZinc could not flatten, or print a solution of, ${count} for ${group.solver}, which is no finding: ${group.symptom}`,
    ),
    ...grouped('inconclusive', ({ symptom }, count) => `Nothing could be concluded from ${count}: ${symptom}`),
    slow > 0 && `${solver} had no answer within the time limit (--max-time) on ${counted(slow, 'instance')}.`,
    undecided > 0 && `The referee could not confirm ${counted(undecided, 'proof')} in its time (--oracle-time).`,
    refused > 0 && `The model refused ${counted(refused, 'instance')}.`,
    referee === undefined && 'There was no referee (--oracle), so no proof was tested.',
  ].flatMap((note) => note || []);
}

/** One sentence, such as "2 findings from 310 instances, which reached 9 kinds of FlatZinc constraint." */
export function fuzzOutcome(run: Run): string {
  const { instances, constraints } = triedBy(run);
  const [found, kinds] = [readFindings(run.directory).length, Object.keys(constraints).length];
  const reach = kinds > 0 ? `, which reached ${counted(kinds, 'kind')} of FlatZinc constraint` : '';
  return `${found > 0 ? counted(found, 'finding') : 'No finding'} from ${counted(instances, 'instance')}${reach}.`;
}
