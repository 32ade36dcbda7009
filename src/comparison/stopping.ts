import { SIDES } from '../evaluation/index.js';
import type { Evaluation, Header } from '../store/records.js';
import { standardOf, timedInstances } from './instances.js';
import { overallOf, surveyOf } from './overall.js';
import { Regions } from './regions.js';

/** With this many instances, a region that holds a tenth of them is missed less than twice in a hundred. */
const LEAST_INSTANCES = 40;
/** The answers are compared on at least this many extreme instances. */
const LEAST_EXTREMES = 60;

/** Analysing a journal gets dearer as it grows, so a long one is analysed again only when it has grown by this share. */
const LEAST_GROWTH = 0.01;

/** Whether a journal that had `before` evaluations at its last analysis is due for another. */
export function isWorthAnalysing(before: number, now: number): boolean {
  return now > before * (1 + LEAST_GROWTH);
}

/** Whether a comparison in which the sides have agreed so far has little more to learn. */
export function isClear(evaluations: readonly Evaluation[], header: Header): boolean {
  if (evaluations.filter(({ purpose }) => purpose === 'extreme').length < LEAST_EXTREMES) return false;
  const [timed, standard] = [timedInstances(evaluations), standardOf(header)];
  const survey = surveyOf(timed, header);
  if (survey.instances.length < LEAST_INSTANCES || !overallOf(survey, standard)?.isClear) return false;
  return SIDES.every((slower) => {
    const regions = new Regions(evaluations, timed, slower, standard);
    return !regions.dueForTest() && !regions.lead();
  });
}
