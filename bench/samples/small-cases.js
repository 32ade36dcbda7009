// Model-written checks for small problems, each with one rule that its model does not assert.
import { arcsOf, isAcyclic, range, total, within } from './predicates.js';

const keepsLevels =
  (name) =>
  (d, { samples }) =>
    d[name].every((value) => samples.some((s) => s[name].includes(value)));

/** Whether at most `most` of the sets hold each of the members exactly once. */
function canPartition(members, sets, most) {
  if (members.length === 0) return most >= 0;
  if (members.length > most * Math.max(0, ...sets.map(({ length }) => length))) return false;
  const [choices] = members
    .map((member) => sets.filter((set) => set.includes(member)))
    .sort((a, b) => a.length - b.length);
  return choices.some((chosen) =>
    canPartition(
      members.filter((member) => !chosen.includes(member)),
      sets.filter((set) => !set.some((member) => chosen.includes(member))),
      most - 1,
    ),
  );
}

export const SMALL_CASES = {
  'equal-totals': {
    checks: { 'across and down have the same sum': (d) => total(d.across) === total(d.down) },
  },
  'item-exceeds-box': {
    checks: {
      'each piece fits the sheet': (d) => within(d.dx, 1, d.sheet_x) && within(d.dy, 1, d.sheet_y),
      'the total area fits the sheet': (d) => total(d.dx.map((dx, at) => dx * d.dy[at])) <= d.sheet_x * d.sheet_y,
    },
  },
  'price-per-day': {
    checks: {
      'a price is a whole daily rate times the days': (d) =>
        d.price.every(
          (price, at) => price > 0 && d.first[at] <= d.last[at] && price % (d.last[at] - d.first[at] + 1) === 0,
        ),
      "guests take the samples' levels": keepsLevels('guests'),
      "capacities take the samples' levels": keepsLevels('capacity'),
      'no note ties capacity to the sum of guests': (_, { notes }) =>
        !notes.split('\n').some((line) => /\bcapacity\b/.test(line) && /\b(sum|total)\b.*\bguests\b/.test(line)),
    },
  },
  'tree-of-children': {
    checks: {
      'every site but the root is fed by exactly one': (d) =>
        d.feeds.flat().length === d.sites - 1 && new Set(d.feeds.flat()).size === d.sites - 1,
      'no site feeds itself, however indirectly': (d) => isAcyclic(d.sites, arcsOf(d.feeds)),
    },
  },
  'front-padding': {
    checks: {
      'zeros stand only at the front of a line': (d) =>
        d.block.every((line) => line.every((block, at) => block > 0 || (block === 0 && !line[at - 1]))),
    },
  },
  'self-pair': {
    flags: ['--set', 'Pupil=5', '--set', 'n_together=2'],
    checks: { 'nobody is paired with themselves': (d) => d.together.every(([one, other]) => one.e !== other.e) },
    requests: { 'the sizes are as set': (d) => d.mark.length === 5 && d.together.length === 2 },
  },
  'stale-lower-bound': {
    checks: {
      'fewest is no more than the optimum, or a warning names it': (d, { notes }) =>
        /^warning:.*\bfewest\b/m.test(notes) || !canPartition(range(d.trips), d.does, d.fewest - 1),
    },
  },
  'start-has-predecessor': {
    checks: { 'home is never a drop': (d) => d.drop.every((stop) => stop.e !== d.home.e) },
  },
  'tied-sizes': {
    flags: ['--set', 'cooks=4', '--set', 'meals=20'],
    checks: { 'speeds and work are positive': (d) => within([d.speed, d.work], 1, Infinity) },
    requests: { 'the sizes are as set': (d) => d.cooks === 4 && d.meals === 20 },
  },
};
