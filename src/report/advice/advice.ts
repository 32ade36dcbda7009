import { join } from 'node:path';
import { median } from 'simple-statistics';
import { comparisonOf } from '../../comparison/result.js';
import { decidingRuns, definitionOf, isAccepted, timedRun } from '../../evaluation/index.js';
import { configurationKey } from '../../racing/space.js';
import { acceptedOf, type Run } from '../../store/index.js';
import { commandLine } from '../../support/invocation.js';
import { comparisonWords } from '../comparison-words.js';
import { fuzzNotes, fuzzOutcome } from '../findings.js';
import { difficultyEffects } from './effects.js';
import { emptyBand } from './empty-band.js';
import { ladderAdvice, ladderNotes } from './ladder.js';
import { forNothingNew, missesOf } from './misses.js';
import { FEW, notesOn, percent } from './notes.js';
import { movedRange } from './ranges.js';
import { type Finding, LIMIT_FACTOR, newRun, resumeCommand, resumedRun, timeFlag } from './remedies.js';
import { widestAdvice } from './widest.js';

/** The commonest kind of miss is the diagnosis when it has this share of the evaluations, or nothing was accepted. */
const NOTABLE = 0.3;

export interface Advice {
  /** What most holds the run back, and what to do about it. */
  readonly diagnosis: string;
  /** It does that, when pasted into a POSIX shell. Absent when only a change to the user's own files can help. */
  readonly command?: string;
  /** Further facts, none of which contradicts the diagnosis. */
  readonly notes: readonly string[];
}

/** What a run's data says about how to get more, or better, instances. `show` writes the paths of the command. */
export function adviceFor(run: Run, show?: (path: string) => string): Advice {
  if (run.header.experiment.goal === 'faulty')
    return {
      diagnosis: `${fuzzOutcome(run)} To go on:`,
      command: commandLine(resumeCommand(run), show),
      notes: fuzzNotes(run),
    };
  if (run.header.experiment.goal === 'compared') {
    const quoting = { name: (text: string) => text, path: (path: string) => join(run.directory, path) };
    const { headline, rows } = comparisonWords(comparisonOf([run], run.directory), quoting);
    return { diagnosis: headline, notes: rows.map(({ text }) => text) };
  }
  const flaws = [...mostlyFlattening(run), ...narrowWins(run)];
  const [finding] = [
    ...emptyBand(run),
    ...ladderAdvice(run),
    ...widestAdvice(run),
    ...commonestMiss(run),
    ...flaws,
    ...easierHalf(run),
    nothingAmiss(run),
  ];
  const { action, command } = finding.remedy();
  return {
    diagnosis: `${finding.fact} ${action}`,
    command: command && commandLine(command, show),
    notes: [...notesOn(run), ...ladderNotes(run), ...flaws.filter((flaw) => flaw !== finding).map(({ fact }) => fact)],
  };
}

/** As the terminal shows it. The command comes last, on a line of its own. */
export function adviceLines({ diagnosis, command, notes }: Advice): string[] {
  return [...notes, diagnosis, ...(command ? [`  ${command}`] : [])];
}

function commonestMiss(run: Run): Finding[] {
  const [{ miss, count }] = missesOf(run)
    .map((miss) => ({ miss, count: run.evaluations.filter(miss.matches).length }))
    .sort((a, b) => b.count - a.count);
  const share = count / run.evaluations.length;
  const accepted = acceptedOf(run).length;
  // A search needs misses to find the band's ends, so those that the successes outnumber are no fault.
  if (count <= accepted || (share < NOTABLE && accepted > 0)) return [];
  return [{ fact: `${percent(share)} of the evaluations ${miss.what}.`, remedy: miss.remedy }];
}

function mostlyFlattening(run: Run): Finding[] {
  const { goal, minTime, maxTime } = run.header.experiment;
  const timed = acceptedOf(run).map((evaluation) => timedRun(evaluation, goal));
  if (timed.length === 0) return [];
  const share = median(timed.map((each) => (each?.flatteningSeconds ?? 0) / (each?.seconds || 1)));
  if (share <= 0.5) return [];
  const least = 2 * Math.max(minTime, median(timed.map((each) => each?.flatteningSeconds ?? 0)));
  const end = LIMIT_FACTOR * least > maxTime ? ['--max-time', timeFlag(LIMIT_FACTOR * least)] : [];
  return [
    {
      fact: `Flattening takes ${percent(share)} of a typical accepted instance's time, so they are large rather than hard.`,
      remedy: () => newRun(run, 'Ask for more time than flattening takes:', '--min-time', timeFlag(least), ...end),
    },
  ];
}

/** Who is ahead at the very limit can change from one run to the next. */
function narrowWins(run: Run): Finding[] {
  const accepted = acceptedOf(run);
  const { length } = accepted.filter((each) => decidingRuns(each).every(({ stop }) => stop === 'time-limit'));
  const { goal, runsPerInstance } = run.header.experiment;
  if (definitionOf(goal).gradesByTime || runsPerInstance !== 1) return [];
  if (length === 0 || length < NOTABLE * accepted.length) return [];
  return [
    {
      fact: `${length} of the ${accepted.length} wins rest on an unproved solution at the time limit and may not repeat.`,
      remedy: () => newRun(run, 'Judge each candidate on three runs:', '--runs-per-instance', '3'),
    },
  ];
}

function easierHalf(run: Run): Finding[] {
  const accepted = acceptedOf(run);
  if (accepted.length < FEW || !definitionOf(run.header.experiment.goal).gradesByTime) return [];
  if (accepted.some(({ difficulty = 1 }) => difficulty >= 0.5)) return [];
  const remedy = movedRange(run, difficultyEffects(run), 'reach the rest', ({ status }) => !isAccepted(status));
  return remedy
    ? [{ fact: 'The accepted instances all lie in the easier half of the band.', remedy: () => remedy }]
    : [];
}

function nothingAmiss(run: Run): Finding {
  const { evaluations } = run;
  if (evaluations.length === 0)
    return { fact: 'No evaluation has finished yet.', remedy: () => resumedRun(run, 'Give the run more time:') };
  const accepted = `${percent(acceptedOf(run).length / evaluations.length)} of the evaluations were accepted`;
  return isUsedUp(run)
    ? { fact: `${accepted}, and no configuration has a new candidate left.`, remedy: () => forNothingNew(run) }
    : { fact: `${accepted}, and no kind of miss stands out.`, remedy: () => resumedRun(run) };
}

/** Whether every configuration that was tried has since failed to give a candidate. */
function isUsedUp({ evaluations }: Run): boolean {
  const last = new Map(evaluations.map(({ configuration, status }) => [configurationKey(configuration), status]));
  return [...last.values()].every((status) => status.startsWith('generator-'));
}
