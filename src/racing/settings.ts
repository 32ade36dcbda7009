import { InputError } from '../support/errors.js';
import { TESTS, type Test } from './statistics.js';

/** How races are run. The names and defaults are irace's. */
export interface RaceSettings {
  readonly test: Test;
  readonly confidence: number;
  /** Seeds that a configuration meets before the first test. A multiple of `eachTest`. */
  readonly firstTest: number;
  /** Seeds between tests. */
  readonly eachTest: number;
  /** Unseen seeds that a race starts with. */
  readonly elitistNewInstances: number;
  /** A race ends after this many tests in a row that remove nobody. 0 never ends it. */
  readonly elitistLimit: number;
  readonly softRestart: boolean;
  /** A hard limit on the number of races. By default 2 + log2(parameters) are planned, and more follow. */
  readonly iterations?: number;
  /** A race ends with this many survivors, who become the elites. By default 2 + log2(parameters). */
  readonly minSurvivors?: number;
}

/** irace's default for both the number of iterations and the number of survivors. */
export function usualCount(dimensions: number): number {
  return Math.floor(2 + Math.log2(Math.max(1, dimensions)));
}

export function checkCount(name: string, value: number | undefined, least: number): void {
  if (value !== undefined && !(Number.isSafeInteger(value) && value >= least)) {
    throw new InputError(`${name} must be a whole number of at least ${least}, not ${value}`);
  }
}

export function resolveSettings(given: Partial<RaceSettings>): RaceSettings {
  const { test = 'friedman', confidence = 0.95, firstTest = 5, eachTest = 1, softRestart = true } = given;
  const { elitistNewInstances = 1, elitistLimit = 2, iterations, minSurvivors } = given;
  if (!TESTS.includes(test)) throw new InputError(`test must be one of ${TESTS.join(', ')}, not ${test}`);
  if (!(confidence > 0 && confidence < 1)) {
    throw new InputError(`confidence must be between 0 and 1, not ${confidence}`);
  }
  checkCount('firstTest', firstTest, 2);
  checkCount('eachTest', eachTest, 1);
  checkCount('elitistNewInstances', elitistNewInstances, 0);
  checkCount('elitistLimit', elitistLimit, 0);
  checkCount('iterations', iterations, 1);
  checkCount('minSurvivors', minSurvivors, 1);
  if (firstTest % eachTest !== 0) {
    throw new InputError(`firstTest (${firstTest}) must be a multiple of eachTest (${eachTest})`);
  }
  return {
    test,
    confidence,
    firstTest,
    eachTest,
    elitistNewInstances,
    elitistLimit,
    softRestart,
    iterations,
    minSurvivors,
  };
}
