import { basename } from 'node:path';
import { geometricMean } from 'simple-statistics';
import { timedInstances } from '../../comparison/instances.js';
import type { Comparison } from '../../comparison/result.js';
import { RESOLUTION_SECONDS } from '../../evaluation/band.js';
import { isCutOff } from '../../evaluation/goals/compared.js';
import { SIDES } from '../../evaluation/index.js';
import type { NamedRun } from '../sources.js';
import type { Figure } from './figure.js';
import { pairLook, timesAgainstTimes, timesTip } from './times-against-times.js';

const PURPOSES = ['overall ratio', 'search for gaps'];

/** The scatter plot of a comparison. */
export function sideAgainstSide(runs: readonly NamedRun[], comparison: Comparison): Figure[] {
  const pairs = runs.flatMap(({ problem, evaluations }) =>
    timedInstances(evaluations).map(({ evaluation: { timings = [], instance: path = '', purpose: aim } }) => {
      const [x, y] = SIDES.map((side) =>
        geometricMean(timings.map((timing) => Math.max(timing[side].seconds, RESOLUTION_SECONDS))),
      );
      const [instance, purpose, cutOff] = [basename(path), PURPOSES[Number(aim !== 'survey')], isCutOff(timings)];
      return { problem, instance, x, y, purpose, cutOff, kind: kindOf(purpose, cutOff), tip: timesTip(instance, x, y) };
    }),
  );
  if (pairs.length === 0) return [];
  const kinds = PURPOSES.flatMap((purpose, at) =>
    [false, true].map((cutOff) => ({
      label: kindOf(purpose, cutOff),
      look: pairLook(cutOff ? 'timeout' : 'finished', at > 0),
    })),
  );
  const titles = SIDES.map((side) => `seconds of ${comparison[side].label}`);
  return [
    {
      name: 'times of the two sides',
      title: 'Times of the two sides',
      caption: 'Above the line, the second side is slower. A run that was cut off shows its limit.',
      chart: timesAgainstTimes(pairs, titles, kinds),
      columns: ['problem', 'instance', 'purpose', 'firstSeconds', 'secondSeconds', 'cutOff'],
      numbers: pairs.map(({ problem, instance, purpose, x, y, cutOff }) => [problem, instance, purpose, x, y, cutOff]),
    },
  ];
}

function kindOf(purpose: string, cutOff: boolean): string {
  return cutOff ? `${purpose}, cut off` : purpose;
}
