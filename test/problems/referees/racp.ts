import { range, total } from '../lists.js';

/** Tries every schedule. Tasks must be numbered so that successors come later. */
export function cheapestResources({ n_tasks, t_max, dur, succ, rr, cost }) {
  const peak = (demands, starts) =>
    Math.max(
      ...starts.map((now) => total(starts.map((start, t) => (start <= now && now < start + dur[t] ? demands[t] : 0)))),
    );
  const best = (starts) => {
    const task = starts.length;
    if (task === n_tasks) return total(rr.map((demands, r) => cost[r] * peak(demands, starts)));
    const earliest = Math.max(0, ...starts.map((start, t) => (succ[t].includes(task + 1) ? start + dur[t] : 0)));
    return Math.min(...range(earliest, t_max - dur[task]).map((start) => best([...starts, start])));
  };
  return best([]);
}
