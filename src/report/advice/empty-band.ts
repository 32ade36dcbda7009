// What a run says when it has stopped because nothing fits its band.
import { squareDistance } from '../../racing/scale.js';
import { formatDuration } from '../../settings/units.js';
import { type Evaluation, formatConfiguration, type Run } from '../../store/index.js';
import { positionOf } from '../parameters.js';
import { forTooDifficult, forTooEasy, isBelowBand, isTooDifficult } from './band.js';
import { type Finding, LIMIT_FACTOR, newRun, timeFlag } from './remedies.js';

export function emptyBand(run: Run): Finding[] {
  if (!run.evaluations.at(-1)?.bandIsEmpty) return [];
  const { minTime, maxTime } = run.header.experiment;
  const [easy, beyond] = enclosing(run);
  if (!easy && !beyond) return [];
  const below = easy && `${formatConfiguration(easy.configuration)} took ${formatDuration(easy.seconds ?? 0)}`;
  const above = beyond && `${formatConfiguration(beyond.configuration)} was not solved in ${formatDuration(maxTime)}`;
  const band = `Nothing fits the band of ${formatDuration(minTime)} to ${formatDuration(maxTime)}`;

  if (!easy)
    return [{ fact: `${band}: everything was too difficult, and even ${above}.`, remedy: () => forTooDifficult(run) }];
  if (!beyond) return [{ fact: `${band}: everything was too easy, and even ${below}.`, remedy: () => forTooEasy(run) }];
  const [start, end] = [timeFlag((easy.seconds ?? 0) / 2), timeFlag(LIMIT_FACTOR * maxTime)];
  const action = `A band that starts at ${start} takes the first. A longer limit may reach the second, whose time is not known:`;
  return [
    {
      fact: `${band}: ${below}, and ${above}.${gapNote(run, easy, beyond)}`,
      remedy: () => newRun(run, action, '--min-time', start, '--max-time', end),
    },
  ];
}

/** Says why the configurations between two others were of no use, if any were tried. */
function gapNote({ evaluations, header }: Run, ...ends: [Evaluation, Evaluation]): string {
  const isBetween = ({ configuration }: Evaluation): boolean =>
    header.parameters.every((parameter) => {
      const [one, other] = ends.map((end) => positionOf(parameter, end.configuration[parameter.name]));
      const own = positionOf(parameter, configuration[parameter.name]);
      return (own - one) * (own - other) <= 0;
    });
  const solved = new Set(evaluations.flatMap((one) => (one.instance ? [formatConfiguration(one.configuration)] : [])));
  const barren = evaluations
    .filter(isBetween)
    .map(({ configuration }) => formatConfiguration(configuration))
    .find((configuration) => !solved.has(configuration));
  const cause = header.experiment.from ? ' A copy of a sample does not count as one.' : '';
  return barren ? ` Between them, ${barren} gave no new instance.${cause}` : '';
}

/**
 * The easy and the difficult evaluation that are nearest to each other. Of equally near easy ones it takes the slowest,
 * and without any it takes the difficult one with the smallest parameters.
 */
function enclosing({ evaluations, header }: Run): [easy?: Evaluation, hard?: Evaluation] {
  const positionsOf = ({ configuration }: Evaluation): number[] =>
    header.parameters.map((parameter) => positionOf(parameter, configuration[parameter.name]));
  const easy = evaluations.filter(isBelowBand).sort((a, b) => (b.seconds ?? 0) - (a.seconds ?? 0));
  const hard = evaluations
    .filter(isTooDifficult)
    .sort((a, b) => Math.hypot(...positionsOf(a)) - Math.hypot(...positionsOf(b)));
  let best: { pair: [Evaluation?, Evaluation?]; distance: number } = { pair: [easy[0], hard[0]], distance: Infinity };
  const hardPositions = hard.map(positionsOf);
  for (const one of easy) {
    const positions = positionsOf(one);
    for (const [at, other] of hard.entries()) {
      const distance = squareDistance(positions, hardPositions[at]);
      if (distance < best.distance) best = { pair: [one, other], distance };
    }
  }
  return best.pair;
}
