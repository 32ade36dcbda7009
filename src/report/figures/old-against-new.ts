import { basename } from 'node:path';
import type { Verification } from '../../verification/index.js';
import type { Figure } from './figure.js';
import { statusLooks } from './looks.js';
import { timesAgainstTimes, timesTip } from './times-against-times.js';

export function oldAgainstNew({ instances }: Verification): Figure[] {
  const pairs = instances.flatMap(({ file, before: { seconds: x }, after: { seconds: y, status } }) =>
    x && y ? [{ instance: basename(file), x, y, kind: status, tip: timesTip(basename(file), x, y) }] : [],
  );
  if (pairs.length === 0) return [];
  const kinds = statusLooks(pairs.map(({ kind }) => kind)).map(({ status, point }) => ({ label: status, look: point }));
  return [
    {
      name: 'old against new times',
      title: 'Old against new times',
      caption: 'On the line, nothing changed. A run that was cut off shows its limit.',
      chart: timesAgainstTimes(pairs, ['seconds when accepted', 'seconds now'], kinds),
      columns: ['instance', 'secondsBefore', 'secondsNow', 'statusNow'],
      numbers: pairs.map(({ instance, x, y, kind }) => [instance, x, y, kind]),
    },
  ];
}
