// What a tuner is told of a run and of its evaluations.
import { bandStart, type Criteria, isAccepted, timedRun } from '../../evaluation/index.js';
import type { Outcome } from '../../racing/tuner.js';
import type { Evaluation, Header } from '../../store/records.js';

export function bandOf({ experiment: { minTime, maxTime } }: Header): { start: number; ratio: number } {
  const start = bandStart({ minSeconds: minTime, maxSeconds: maxTime });
  return { start, ratio: maxTime / start };
}

export function outcomeOf(evaluation: Evaluation, header: Header): Outcome {
  const { lines, experiment } = header;
  const flattening = timedRun(evaluation, experiment.goal)?.flatteningSeconds;
  const { status, penalty, cpuSeconds, difficulty, censored, advantage, features, unrelated } = evaluation;
  return {
    penalty,
    accepted: isAccepted(status),
    duplicate: status === 'duplicate',
    cpuSeconds,
    difficulty,
    censored,
    preparation: flattening && flattening / bandOf(header).start,
    advantage,
    looseness: lines && loosenessOf(evaluation, experiment.types),
    features,
    unrelated,
  };
}

/** A variation that is refuted at once is mostly broken, so making it larger would not make it harder. */
function loosenessOf({ instanceType, difficulty = 0 }: Evaluation, types: Criteria['types']): Outcome['looseness'] {
  if (types === 'unsat') return instanceType === 'sat' ? 1 : undefined;
  return instanceType === 'unsat' && (types === 'sat' || difficulty < 0) ? -1 : undefined;
}
