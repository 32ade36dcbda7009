import { sampleInstances, within } from '../../bench/problems/instances.js';
import { shortestRoll } from './referees/carpet-cutting.js';
import { cheapestPlan } from './referees/lot-sizing.js';
import { leastTimeOnSite } from './referees/macc.js';
import { mostGold } from './referees/mario.js';
import { cheapestResources } from './referees/racp.js';

/** Two L-shaped rooms, which make a 2 by 3 block if one is turned half round, and a stair carpet of four steps. */
const carpets = ({ turns, minSteps, breaks, longest = 8 }) => `
  roll_wid = 3; max_roll_len = ${longest};
  n_rm = 2; rm_rec_ids = [1..2, 3..4]; rm_ori = [${turns}, ${turns}]; rm_max_len = [2, 2]; rm_max_wid = [2, 2];
  n_rm_rec = 4; rm_rec_len = [1, 1, 1, 1]; rm_rec_wid = [2, 1, 2, 1];
  rm_rec_os_x = [| 0, 0, 1, 0 | 1, 1, 0, 0 | 0, 0, 1, 0 | 1, 1, 0, 0 |];
  rm_rec_os_y = [| 0, 0, 0, 1 | 0, 1, 1, 0 | 0, 0, 0, 1 | 0, 1, 1, 0 |];
  n_st = 1; st_len = [4]; st_wid = [2]; st_no_steps = [4]; st_min_steps = [${minSteps}]; st_max_breaks = [${breaks}];`;

/** A stair carpet alone decides the length here: three runs would fit side by side. */
const stairs = ({ minSteps, breaks }) => `
  roll_wid = 4; max_roll_len = 8;
  n_rm = 1; rm_rec_ids = [{1}]; rm_ori = [{1, 2}]; rm_max_len = [1]; rm_max_wid = [2];
  n_rm_rec = 1; rm_rec_len = [1]; rm_rec_wid = [2]; rm_rec_os_x = [| 0, 0, -1, -1 |]; rm_rec_os_y = [| 0, 0, -1, -1 |];
  n_st = 1; st_len = [6]; st_wid = [1]; st_no_steps = [6]; st_min_steps = [${minSteps}]; st_max_breaks = [${breaks}];`;

const site = (robots, steps, rows) => `
  A = ${robots}; T = ${steps}; X = ${rows[0].length}; Y = ${rows.length}; Z = 3;
  building = array2d(0..${rows.length - 1}, 0..${rows[0].length - 1}, [${[...rows.join('')]}]);`;

const generated = (name, ranges) => () => sampleInstances(name, within(ranges), 3);

/** For each problem, instances small enough for its referee, which gives an infinity when there is no solution. */
export const SMALL = [
  {
    name: 'racp',
    referee: cheapestResources,
    instances: generated('racp', {
      nTasks: [6, 7],
      nResources: [2, 3],
      nLayers: [2, 3],
      maxDuration: [3, 3],
      slackPercent: [20, 60],
    }),
  },
  { name: 'mario', referee: mostGold, instances: generated('mario', { nHouses: [8, 9], fuelPercent: [70, 99] }) },
  {
    name: 'lot-sizing',
    referee: cheapestPlan,
    instances: generated('lot-sizing', { nPeriods: [7, 8], loadPercent: [60, 90] }),
  },
  {
    name: 'carpet-cutting',
    referee: shortestRoll,
    instances: async () => [
      carpets({ turns: '{1}', minSteps: 2, breaks: 1 }),
      carpets({ turns: '1..4', minSteps: 2, breaks: 1 }),
      carpets({ turns: '1..4', minSteps: 2, breaks: 1, longest: 5 }),
      stairs({ minSteps: 2, breaks: 2 }),
      stairs({ minSteps: 2, breaks: 1 }),
      stairs({ minSteps: 4, breaks: 2 }),
    ],
  },
  {
    name: 'macc',
    referee: leastTimeOnSite,
    instances: async () => [
      site(1, 14, ['0000', '0200', '0000']),
      site(1, 10, ['0000', '0200', '0000']),
      site(2, 9, ['0000', '0210', '0000']),
      site(1, 12, ['00000', '00000', '00110', '00000', '00000']),
    ],
  },
];
