// What a tuner is told of a run and of its evaluations.
import { sum } from 'simple-statistics';
import { bandStart, isAccepted, timedRun } from '../../evaluation/index.js';
import type { Outcome } from '../../racing/tuner.js';
import type { Evaluation, Header } from '../../store/records.js';

export function bandOf({ experiment: { minTime, maxTime } }: Header): { start: number; ratio: number } {
  const start = bandStart({ minSeconds: minTime, maxSeconds: maxTime });
  return { start, ratio: maxTime / start };
}

export function outcomeOf(evaluation: Evaluation, header: Header): Outcome {
  const { experiment } = header;
  const flattening = timedRun(evaluation, experiment.goal)?.flatteningSeconds;
  const { status, penalty, difficulty, censored, advantage, features, unrelated } = evaluation;
  const { instanceType, closeness, move } = evaluation;
  const looseness = loosenessOf(evaluation, experiment);
  return {
    penalty,
    accepted: isAccepted(status) || status === 'unconfirmed',
    duplicate: status === 'duplicate',
    ...(experiment.ladder && { provisional: status === 'unconfirmed' }),
    cpuSeconds: experiment.ladder ? searchCpuSeconds(evaluation) : evaluation.cpuSeconds,
    difficulty,
    // A gap counts for as much as was measured, so the models learn that one, and take it as exact.
    ...(experiment.widest && closeness !== undefined ? { advantage: closeness } : { advantage, censored }),
    preparation: flattening && flattening / bandOf(header).start,
    satisfiable: instanceType && instanceType === 'sat',
    closeness: looseness === undefined ? closeness : undefined,
    movedItem: move?.item,
    looseness,
    features,
    unrelated,
  };
}

/** Each step of a ladder has its further runs once, wherever it is found, so they are no part of a configuration's cost. */
function searchCpuSeconds({ cpuSeconds, runs }: Evaluation): number {
  const further = runs.filter(({ role }) => role === 'solver').slice(1);
  return cpuSeconds - sum(further.map((run) => run.cpuSeconds + run.overheadCpuSeconds));
}

/** A variation of samples that is refuted at once is mostly broken, so making it larger would not make it harder. */
function loosenessOf(
  { instanceType, difficulty = 0 }: Evaluation,
  { types, from }: Header['experiment'],
): Outcome['looseness'] {
  if (types === 'unsat') return instanceType === 'sat' ? 1 : undefined;
  return instanceType === 'unsat' && (types === 'sat' || (from && difficulty < 0)) ? -1 : undefined;
}
