import { range } from '../lists.js';

const AWAY = -1;

/** Plays every joint action of the robots, step by step, keeping the cheapest way to each state. */
export function leastTimeOnSite({ A, T, X, Y, Z, building }) {
  const cells = range(0, X * Y - 1);
  const position = (cell) => [cell % X, Math.floor(cell / X)];
  const border = cells.filter((cell) => position(cell).some((v, axis) => v === 0 || v === [X, Y][axis] - 1));
  const near = cells.map((a) =>
    cells.filter((b) => Math.hypot(...position(a).map((v, i) => v - position(b)[i])) === 1),
  );

  function actions({ at, loaded }, heights) {
    const leave = { at: AWAY, loaded: false };
    if (at === AWAY)
      return [leave, ...border.flatMap((cell) => [true, false].map((load) => ({ at: cell, loaded: load })))];
    const moves = [at, ...near[at]].filter((to) => Math.abs(heights[to] - heights[at]) <= 1);
    const sites = near[at].filter((cell) => !border.includes(cell) && heights[cell] === heights[at] + (loaded ? 0 : 1));
    return [
      ...(border.includes(at) ? [leave] : []),
      ...moves.map((to) => ({ at: to, loaded })),
      ...sites.map((site) => ({ at, loaded: !loaded, site })),
    ];
  }

  function collides(robots, chosen) {
    const distinct = (list) => new Set(list).size === list.length;
    const onSite = (list) => list.map(({ at }) => at).filter((at) => at !== AWAY);
    const swap = (a, b) =>
      a !== b && robots[b].at !== AWAY && chosen[a].at === robots[b].at && chosen[b].at === robots[a].at;
    return (
      !distinct([...onSite(robots), ...chosen.flatMap(({ site }) => site ?? [])]) ||
      !distinct(onSite(chosen)) ||
      robots.some(({ at }, a) => at !== AWAY && robots.some((_, b) => swap(a, b)))
    );
  }

  const keyOf = (robots, heights) =>
    `${robots.map(({ at, loaded }) => 2 * at + Number(loaded)).sort()}|${heights.join('')}`;
  const allAway = range(1, A).map(() => ({ at: AWAY, loaded: false }));
  let states = new Map([['', { robots: allAway, heights: cells.map(() => 0), cost: 0 }]]);
  for (let step = 1; step < T; step++) {
    const next = new Map();
    for (const { robots, heights, cost } of states.values()) {
      const joint = robots.reduce(
        (all, robot) => all.flatMap((some) => actions(robot, heights).map((a) => [...some, a])),
        [[]],
      );
      for (const chosen of joint.filter((each) => !collides(robots, each))) {
        const after = [...heights];
        for (const { site, loaded } of chosen) if (site !== undefined) after[site] += loaded ? -1 : 1;
        const state = { robots: chosen, heights: after, cost: cost + chosen.filter(({ at }) => at !== AWAY).length };
        const key = keyOf(chosen, after);
        if (Math.max(...after) < Z && state.cost < (next.get(key)?.cost ?? Infinity)) next.set(key, state);
      }
    }
    states = next;
  }
  return states.get(keyOf(allAway, building.flat()))?.cost ?? Infinity;
}
