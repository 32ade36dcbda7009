// Facts about a run that its user should know, whatever the diagnosis. None of them asks for harder or easier instances.
import { median } from 'simple-statistics';
import { satisfiabilityWarning } from '../../experiment/run/satisfiability.js';
import { EARLIER_TIMING } from '../../settings/resolve.js';
import { acceptedOf, formatConfiguration, isUnchecked, type Run } from '../../store/index.js';
import { counted } from '../../support/words.js';
import { gapNotes } from './gaps.js';
import { rivalTallies } from './rivals.js';

/** Fewer values than this show no trend. */
export const FEW = 5;
const TIMEABLE_SECONDS = 0.5;
const WHOLE_CORE = 0.8;

export function notesOn(run: Run): string[] {
  return [gapNotes, satisfiabilityWarning, uncheckedNote, loadNote, rivalNote, faultNotes, failureNote].flatMap(
    (note) => note(run) ?? [],
  );
}

function uncheckedNote(run: Run): string[] {
  const accepted = acceptedOf(run);
  const { length } = accepted.filter(isUnchecked);
  if (length === 0) return [];
  return [
    `Of ${counted(accepted.length, 'accepted instance')}, ${length} ${length === 1 ? 'is' : 'are'} unchecked: a program has no "check" command, or was stopped before it gave a whole solution.`,
  ];
}

function loadNote(run: Run): string[] {
  const shares = run.evaluations
    .flatMap(({ runs }) => runs)
    .map(({ seconds, wallSeconds = seconds, cpuSeconds, waitSeconds = wallSeconds - cpuSeconds }) => ({
      wallSeconds,
      waitSeconds,
    }))
    .filter(({ wallSeconds, waitSeconds }) => wallSeconds >= TIMEABLE_SECONDS && waitSeconds < wallSeconds)
    .map(({ wallSeconds, waitSeconds }) => 1 - waitSeconds / wallSeconds);
  if (shares.length < FEW || median(shares) >= WHOLE_CORE) return [];
  const { clock = EARLIER_TIMING.clock } = run.header.experiment;
  const effect =
    clock === 'wall'
      ? 'so their times are too long: lower --jobs, or use a quieter machine'
      : 'and were not charged for the wait: `autoig verify` on a quiet machine shows whether the verdicts hold';
  return [`Solvers typically got only ${percent(median(shares))} of a core, ${effect}.`];
}

function rivalNote(run: Run): string[] {
  const [most] = rivalTallies(run);
  if (!most?.rejected) return [];
  return [`${most.label} blocks most: it rejected ${most.rejected} of the ${most.met} candidates that it ran on.`];
}

function faultNotes(run: Run): string[] {
  const faults = run.evaluations.flatMap((evaluation) => evaluation.faults);
  return [...new Set(faults.map(({ solver }) => solver))].map((solver) => {
    const own = faults.filter((fault) => fault.solver === solver);
    const wrong = own.filter(({ kind }) => kind === 'wrong-answer').length;
    const [first] = own[0].reason.split('\n', 1);
    return `${solver} had ${counted(own.length - wrong, 'error')} and ${counted(wrong, 'wrong answer')}; each is in faults/. The first: ${first}`;
  });
}

function failureNote({ header, evaluations }: Run): string[] {
  const failed = evaluations.filter(({ status }) => status === 'generator-error');
  if (failed.length === 0) return [];
  const [{ configuration, reason }] = failed;
  return [
    `${header.experiment.from ? 'Varying the samples' : 'The generator'} failed in ${counted(failed.length, 'evaluation')}, first with ${formatConfiguration(configuration)}: ${reason}`,
  ];
}

export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}
